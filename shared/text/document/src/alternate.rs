//! The structured versions that a page names of itself.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// What a structured version is, best first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum AlternateKind {
    /// Legal XML, whose provisions carry their publisher's ids.
    AkomaNtoso,
    /// RSS, Atom or JSON Feed.
    Feed,
    /// Any other XML.
    Xml,
}

/// The same content in a form that is made for programs, named by `rel="alternate"`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Alternate {
    /// What it is.
    pub kind: AlternateKind,
    /// Its whole address.
    pub url: String,
    /// What the page calls it.
    pub title: Option<String>,
}
