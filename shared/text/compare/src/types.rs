//! What a comparison reports.

use lwd_document::UnitRef;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Every difference between two versions. The source has changed if `changes` is not empty.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct Comparison {
    /// Differences to report, in reading order.
    pub changes: Vec<TextChange>,
    /// Differences not to report, each with its reason.
    pub cosmetic: Vec<TextChange>,
    /// What happened to each unit, in reading order. Each of `changes` belongs to exactly one of these.
    pub units: Vec<UnitChange>,
}

/// What happened to a unit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Effect {
    Amended,
    Inserted,
    Repealed,
    Renumbered,
    Commenced,
    Published,
    Corrected,
    Withdrawn,
    Listed,
    Delisted,
}

impl Effect {
    /// As it follows a citation: "§ 4 amended".
    pub fn verb(self) -> &'static str {
        match self {
            Self::Amended => "amended",
            Self::Inserted => "inserted",
            Self::Repealed => "repealed",
            Self::Renumbered => "renumbered",
            Self::Commenced => "came into force",
            Self::Published => "published",
            Self::Corrected => "corrected",
            Self::Withdrawn => "withdrawn",
            Self::Listed => "listed",
            Self::Delisted => "delisted",
        }
    }
}

/// One unit that changed: the smallest that holds the whole edit.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct UnitChange {
    /// What happened to it.
    pub effect: Effect,
    /// How it is cited in the later version, or in the earlier if it is gone.
    pub unit: UnitRef,
    /// Its index among the earlier version's units. A passage has none.
    pub before_unit: Option<u32>,
    /// Its index among the later version's units.
    pub after_unit: Option<u32>,
    /// Its blocks that differ, as indices into [`Comparison::changes`]. Never empty; a passage has one.
    pub edits: Vec<usize>,
    /// The provisions whose numbers moved because of it.
    pub renumbered: Vec<Renumbering>,
    /// Of an amended row: the fields that moved.
    pub fields: Vec<FieldChange>,
    /// Whether it is the status of the whole text that changed.
    pub whole_text: bool,
}

/// A provision's citation in each version.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Renumbering {
    pub from: String,
    pub to: String,
}

/// One cell of a row, in each version.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = RowFieldChange)]
pub struct FieldChange {
    /// Its column.
    pub name: String,
    pub before: Option<String>,
    pub after: Option<String>,
}

/// How a piece of text differs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum ChangeKind {
    Added,
    Removed,
    Changed,
}

/// One block that differs.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct TextChange {
    /// How it differs.
    pub kind: ChangeKind,
    /// Its earlier text, unless it was added.
    pub before: Option<String>,
    /// Its later text, unless it was removed.
    pub after: Option<String>,
    /// The nearest heading above it.
    pub heading: Option<String>,
    /// Its page.
    pub page: Option<u32>,
    /// CSS for where its region stood.
    pub selector: Option<String>,
    /// Of a reported change: the selectors of the small regions around it, innermost first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<String>,
    /// Whether the first of those also holds an amount, a date or a duty that stayed.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub part_holds_more: bool,
    /// Whether the difference touches an amount, date, period, duty or negation.
    #[serde(default)]
    pub material: bool,
    /// Why it is not reported, as a sentence.
    pub why_cosmetic: Option<String>,
    /// Its index among the earlier version's blocks.
    pub before_block: Option<u32>,
    /// Its index among the later version's blocks.
    pub after_block: Option<u32>,
    /// If only a link differs: its words and where it now leads. In JSON, `before` and `after` say so.
    #[serde(skip)]
    pub retargeted: Option<(String, String)>,
}

/// One line of two versions shown side by side.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct DiffRow {
    /// Whether the two sides differ.
    pub changed: bool,
    /// The earlier text; empty if the line was added.
    pub before: Vec<DiffSpan>,
    /// The later text; empty if the line was removed.
    pub after: Vec<DiffSpan>,
}

/// A run of words in a [`DiffRow`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct DiffSpan {
    /// The words, with their spaces.
    pub text: String,
    /// Whether the other side lacks them.
    pub changed: bool,
}
