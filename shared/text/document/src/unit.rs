//! A unit: something that a lawyer would cite, with a key that survives edits around it.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// The kinds of unit.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum UnitKind {
    /// A section, article, rule or schedule, or a numbered part of one.
    Provision,
    /// A publication in a feed or a list.
    Entry,
    /// A row of a register or a table, or a name in a list.
    Row,
    /// Any other text. A document holds no units of this kind: it is what its other units leave over.
    #[default]
    Passage,
}

/// Whether a provision, or a whole text, is law.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = LegalStatus)]
pub enum Status {
    #[default]
    InForce,
    NotYetInForce,
    Repealed,
}

impl Status {
    /// Whether it is the status that needs no mention.
    pub fn is_in_force(&self) -> bool {
        *self == Self::InForce
    }

    /// As people say it.
    pub fn words(self) -> &'static str {
        match self {
            Self::InForce => "in force",
            Self::NotYetInForce => "not yet in force",
            Self::Repealed => "repealed",
        }
    }
}

/// One node of a document's tree. Its text is that of the blocks that name it, or a unit below it, as their `unit`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
#[schema(as = ReadUnit)]
pub struct Unit {
    /// What it is.
    pub kind: UnitKind,
    /// The index of the unit around it, which comes before it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parent: Option<u32>,
    /// The publisher's id, only where it outlasts an edit and a renumbering.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// Of a provision: the number of its section, without the word (`5a`). A schedule keeps its words.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub number: Option<String>,
    /// Of a provision: `number`, and each lower level in brackets.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub citation: Option<String>,
    /// Of a provision: the citation in the document's own style, such as `§ 5a(2)`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    /// A provision's heading, an entry's title, or the value that names a row.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    /// Its own status. That of a unit around it overrules "in force".
    #[serde(skip_serializing_if = "Status::is_in_force")]
    pub status: Status,
    /// `YYYY-MM-DD`: when an entry was published, or from when a provision's present wording or status applies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub date: Option<String>,
    /// Where an entry leads.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub url: Option<String>,
    /// Every address in an entry, `url` first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub links: Vec<String>,
    /// Of a row with cells: an index into the document's registers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub register: Option<u32>,
}

impl Unit {
    /// A provision that is cited by its own number: "§ 5a" and `5a`, or "Schedule 1" and `Schedule 1`.
    pub fn section(label: impl Into<String>, number: impl Into<String>) -> Self {
        let number = Some(number.into());
        Self {
            kind: UnitKind::Provision,
            citation: number.clone(),
            number,
            label: Some(label.into()),
            ..Self::default()
        }
    }

    /// The provision marked "(a)", "a)" or "a." within this one, which has the index `at`.
    pub fn below(&self, at: u32, marker: &str) -> Self {
        let own = marker.trim_matches(|c: char| c.is_whitespace() || "().[]-—–°º".contains(c));
        let longer = |above: &Option<String>| Some(format!("{}({own})", above.as_deref().unwrap_or_default()));
        Self {
            kind: UnitKind::Provision,
            parent: Some(at),
            number: self.number.clone(),
            citation: longer(&self.citation),
            label: longer(&self.label),
            ..Self::default()
        }
    }

    /// A publication.
    pub fn entry(title: impl Into<String>, links: Vec<String>, date: Option<String>) -> Self {
        let url = links.first().cloned();
        Self { kind: UnitKind::Entry, title: Some(title.into()), url, links, date, ..Self::default() }
    }

    /// A row, of this register or of a plain list.
    pub fn row(register: Option<u32>) -> Self {
        Self { kind: UnitKind::Row, register, ..Self::default() }
    }

    /// Whether it is a provision that is cited by its own number, and is not a subsection or an item of one.
    pub fn is_section(&self) -> bool {
        self.kind == UnitKind::Provision && self.number == self.citation
    }

    /// What an entry is known by from one version of its list to the next: its id, its link, or its title and date.
    pub fn entry_key(&self) -> String {
        let named = || format!("{} {}", self.title.as_deref().unwrap_or(""), self.date.as_deref().unwrap_or(""));
        self.id.as_ref().or(self.url.as_ref()).map_or_else(named, |address| link_key(address))
    }
}

/// A table of rows.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct Register {
    /// Its sheet, heading or path, if the document has several.
    pub name: Option<String>,
    /// Its columns' headers, in order. One with no header is "Column 3".
    pub columns: Vec<String>,
    /// The columns that together tell a row from every other. Empty if none do.
    pub key_columns: Vec<String>,
    /// Whether a person chose them.
    pub key_is_chosen: bool,
}

/// How a change, a fact or a quote says where it stands.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct UnitRef {
    /// What it is.
    #[schema(required)]
    pub kind: UnitKind,
    /// The number of the section, article or rule that it is or stands in, without its word.
    pub number: Option<String>,
    /// `number`, and each lower level in brackets: `2(1)(a)`.
    pub citation: Option<String>,
    /// For people, in the document's own style: "Section 2(2)".
    pub label: Option<String>,
    /// A provision's heading, an entry's title, the value that names a row, or the heading above a passage.
    pub title: Option<String>,
    /// Where an entry leads.
    pub url: Option<String>,
    /// When an entry was published, as `YYYY-MM-DD`.
    pub date: Option<String>,
}

/// An address without what differs between two visits to the same page: scheme, `www`, session and campaign.
pub fn link_key(address: &str) -> String {
    let address = address.trim();
    let bare = address.split_once("://").map_or(address, |(_, rest)| rest);
    let (bare, fragment) = bare.split_once('#').unwrap_or((bare, ""));
    let (path, query) = bare.split_once('?').unwrap_or((bare, ""));
    let path = path.split(';').next().unwrap_or(path).trim_start_matches("www.").trim_end_matches('/');
    let is_passing = |pair: &&str| {
        let name = pair.split('=').next().unwrap_or_default().to_ascii_lowercase();
        name.is_empty()
            || ["utm_", "mc_", "pk_", "mtm_"].iter().any(|campaign| name.starts_with(campaign))
            || ["sessid", "sessionid", "clid"].iter().any(|ending| name.ends_with(ending))
    };
    let mut pairs: Vec<&str> = query.split('&').filter(|pair| !is_passing(pair)).collect();
    pairs.sort_unstable();
    let mut key = path.replace("%20", " ");
    for (sign, part) in [('?', pairs.join("&").as_str()), ('#', fragment)] {
        if !part.is_empty() {
            key = format!("{key}{sign}{part}");
        }
    }
    key
}

/// Whether two citations are the same, whatever their case and spacing.
pub fn same_citation(a: &str, b: &str) -> bool {
    fn plain(text: &str) -> impl Iterator<Item = char> {
        text.trim_end_matches('.').chars().filter(|c| !c.is_whitespace()).flat_map(char::to_lowercase)
    }
    plain(a).eq(plain(b))
}
