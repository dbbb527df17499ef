//! Outbound HTTP behind the address guard.
//!
//! [`Guard`] decides which addresses may be dialled, for every part of the product. [`Fetcher`] visits a source
//! through it. Pacing hosts and retrying are the caller's job.

mod address;
mod cookies;
mod failure;
mod fetcher;
mod guard;
mod home_page;
mod robots;
mod status;
mod transport;
mod visit;

pub use failure::{Failure, FailureKind, Refusal, SetupError};
pub use fetcher::{Fetcher, Limits};
pub use guard::Guard;
pub use home_page::check_landing;
pub use status::retry_after;
pub use transport::{Request, Response};
pub use visit::{Fetched, Page, Visit, check_header};

/// The name to which a site's robots.txt can address rules.
pub const ROBOT_NAME: &str = "LegalWatchDog";

/// How the product introduces itself to every server.
pub const USER_AGENT: &str =
    concat!("Mozilla/5.0 (compatible; LegalWatchDog/", env!("CARGO_PKG_VERSION"), "; legal change monitor)");
