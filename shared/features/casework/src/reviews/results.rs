//! What a run leaves behind, and what each finding rests on.

use std::collections::BTreeMap;

use lwd_analysis::checklist::{Requirement, Status};
use lwd_platform::{DocumentId, crypto::sha256};
use serde::{Deserialize, Serialize};

use crate::{
    matters::documents::{Citation, Document},
    reviews::comparing::Comparison,
};

/// Documents, each with the edition that was seen.
pub(crate) type Editions = BTreeMap<DocumentId, u64>;

pub(crate) fn editions<'a>(documents: impl IntoIterator<Item = &'a Document>) -> Editions {
    documents.into_iter().map(|document| (document.id, document.edition)).collect()
}

/// What a finding or a person's judgement was derived from.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Basis {
    wording: String,
    documents: Editions,
}

impl Basis {
    pub(crate) fn new(requirement: &Requirement, documents: Editions) -> Self {
        Self { wording: sha256(requirement.query())[..16].to_owned(), documents }
    }

    /// Why what was derived from this no longer stands.
    pub(crate) fn outdated_by(&self, now: &Self) -> Option<&'static str> {
        if self.wording != now.wording {
            Some("The requirement has been reworded.")
        } else if !self.documents.keys().eq(now.documents.keys()) {
            Some("Other documents bear on it now.")
        } else {
            (self.documents != now.documents).then_some("One of its documents has changed.")
        }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Found {
    pub proposed: Vec<DocumentId>,
    pub basis: Basis,
    /// Names all that the matter held.
    pub shelf: String,
    pub status: Status,
    pub confidence: Option<f32>,
    pub reason: String,
    pub evidence: Vec<Citation>,
    pub model: Option<String>,
}

pub(crate) fn shelf_tag(editions: &Editions) -> String {
    sha256(format!("{editions:?}"))[..16].to_owned()
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Results {
    pub documents: Editions,
    /// By requirement.
    pub lines: BTreeMap<String, Found>,
    pub checks: Vec<Comparison>,
}
