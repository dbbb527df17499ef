//! Reading a site, one page after another and within a budget.
//!
//! [`Crawler`] makes the visits, and whoever uses it chooses their order: [`Discovery`] to find what is worth
//! watching, [`Section`] to find new pages, and a knowledge base to gather text.

mod address;
mod crawler;
mod discovery;
mod page;
mod section;
mod sitemaps;

pub use crawler::{Budget, Crawler, Miss, MissKind};
pub use discovery::{Candidate, Discovery, Found};
pub use page::Read;
pub use section::{Round, Section};
