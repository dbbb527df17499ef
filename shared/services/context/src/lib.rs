//! What a handler is given when the platform alone is not enough: a way to the web, to models and to text recognition.

mod clients;
mod context;
mod letterhead;
mod models;
mod scans;
mod settings;

pub use context::{Context, host_of};
pub use letterhead::letterhead;
pub use models::{Models, MonthOfTokens, routes, token_budget, tokens_by_month};
pub use scans::Scanned;
pub use settings::Settings;
