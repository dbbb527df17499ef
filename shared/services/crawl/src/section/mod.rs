//! The pages under an address, as they are known from one round of visits to the next.
//!
//! A round may not reach every page, so nothing follows from a page's absence. One is gone only if the site says so. One
//! is new only if it is named by a page or a sitemap that was read before, and did not name it then.

mod round;

use std::{collections::BTreeSet, time::Duration};

pub use round::Round;
use serde::{Deserialize, Serialize};
use url::Url;

use crate::Budget;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Standing {
    /// It has not answered yet.
    Unvisited,
    Listed,
    /// Another address of a page, or a later page or another order of a list. It only leads to pages.
    View,
    Gone,
    /// Visitors have been kept out of it so far.
    Closed,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Page {
    url: Url,
    /// The text of the link to it, until it is listed under its own title. That then stays.
    title: String,
    standing: Standing,
    /// It is to be reported once it answers.
    is_news: bool,
    /// Its links are known.
    was_read: bool,
    /// It leads to other pages of the section.
    is_hub: bool,
    /// It is no web page, and is fetched only once.
    is_file: bool,
    /// The heading and the title of the page of which, by its address, it may be only a view.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    view_of: Option<[String; 2]>,
    /// Stands for its text, if its address has a query: that may be a token, and be another at each visit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    text: Option<String>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Section {
    /// What the keys of its pages begin with.
    scope: String,
    /// In the order in which they were found. The first is the section's own.
    pages: Vec<Page>,
    /// The sitemaps that have been read, and whether all of them ever were in one round.
    sitemaps: BTreeSet<Url>,
    was_mapped: bool,
}

impl Section {
    /// Of one round.
    pub const BUDGET: Budget = Budget { pages: 100, time: Duration::from_mins(3) };

    /// Each page's address and title. The last to be found comes first, and the section's own page last.
    pub fn pages(&self) -> impl Iterator<Item = (&Url, &str)> {
        let listed = self.pages.iter().rev().filter(|page| page.standing == Standing::Listed);
        listed.map(|page| (&page.url, page.title.as_str()))
    }
}
