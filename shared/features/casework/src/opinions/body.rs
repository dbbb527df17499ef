//! An opinion's words: sections of paragraphs of runs. It is never markup, so nothing in it needs cleaning.

use std::collections::BTreeMap;

use lwd_platform::{Result, crypto::sha256};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::matters::documents::Citation;

pub(crate) const MOST_SECTIONS: usize = 50;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Recommendation {
    Positive,
    Conditional,
    Negative,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = SectionRole)]
pub enum Role {
    /// The instructions and the parties, from the matter itself. It needs no citation.
    Background,
    /// Each statement needs a citation.
    Facts,
    /// Only a statement with a figure or a date does.
    Summary,
    Conditions,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = OpinionRun)]
pub struct Run {
    pub text: String,
    #[serde(default)]
    pub bold: bool,
    #[serde(default)]
    pub italic: bool,
    /// It marks something that is yet to be filled in.
    #[serde(default)]
    pub gap: bool,
    /// A key of `citations`.
    pub citation: Option<String>,
}

impl Run {
    pub fn plain(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    pub fn gap(what: &str) -> Self {
        Self { gap: true, ..Self::plain(format!("[{what}]")) }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = OpinionParagraph)]
pub struct Paragraph {
    #[serde(default)]
    pub bullet: bool,
    /// It is the author's own view, and so needs no citation.
    #[serde(default)]
    pub judgement: bool,
    pub runs: Vec<Run>,
}

impl Paragraph {
    pub fn text(&self) -> String {
        self.runs.iter().map(|run| run.text.as_str()).collect()
    }

    /// Each run with its bytes in [`Paragraph::text`].
    pub fn spans(&self) -> impl Iterator<Item = (std::ops::Range<usize>, &Run)> {
        self.runs.iter().scan(0, |end, run| {
            *end += run.text.len();
            Some((*end - run.text.len()..*end, run))
        })
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = OpinionSection)]
pub struct Section {
    pub heading: String,
    pub role: Role,
    pub paragraphs: Vec<Paragraph>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = OpinionBody)]
pub struct Body {
    pub sections: Vec<Section>,
    pub recommendation: Option<Recommendation>,
    pub citations: BTreeMap<String, Citation>,
}

impl Body {
    pub fn runs(&self) -> impl Iterator<Item = &Run> {
        self.sections.iter().flat_map(|section| &section.paragraphs).flat_map(|paragraph| &paragraph.runs)
    }

    /// Keeps a citation under the hash that its blob would have, and gives that key.
    pub fn cite(&mut self, citation: Citation) -> Result<String> {
        let key = sha256(serde_json::to_vec(&citation)?);
        self.citations.insert(key.clone(), citation);
        Ok(key)
    }

    pub fn without_unused_citations(mut self) -> Self {
        let used: std::collections::BTreeSet<_> = self.runs().filter_map(|run| run.citation.clone()).collect();
        self.citations.retain(|key, _| used.contains(key));
        self
    }
}
