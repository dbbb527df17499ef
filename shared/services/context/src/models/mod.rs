//! Which models read an organisation's text, and how many tokens they may spend.

mod choice;
mod record;
mod routes;
mod spend;

pub use choice::Models;
pub use routes::routes;
pub use spend::{MonthOfTokens, token_budget, tokens_by_month};
