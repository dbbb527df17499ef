//! Tickets: one change, and what the team does about it.

mod edit;
mod list;
mod opening;
mod record;
mod routes;
mod view;

pub(crate) use opening::{Draft, open};
pub(crate) use record::checked_labels;
pub use record::{Resolution, Status, Ticket};
pub(crate) use routes::routes;
