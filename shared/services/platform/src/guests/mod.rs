//! Guests: outsiders without an account, each invited to one thing by a link that works once and buys a session.

mod door;
mod guest;
mod invitation;
mod inviting;
mod mail;
mod pass;

pub use door::{GuestLink, GuestSession, GuestToken, Link};
pub use guest::Guest;
pub use invitation::{Invitation, Limit, Step};
pub use inviting::{MOST_INVITATIONS, MOST_WITH_ACCESS, invite, revoke};
pub use mail::News;
pub use pass::Pass;
