//! Masking identity numbers in evidence that was not cut from a masked text: fields, a review's findings, and records.

use std::collections::BTreeSet;

use lwd_casework::matters::{IdentityNumbers, ReviewId, documents::Document};
use lwd_facts::Anchor;
use lwd_platform::{DocumentId, MatterId, Platform, Result, access::Tenant, crypto::sha256, retention::lingering};

use super::{Evidence, EvidenceKind};

impl Evidence {
    /// It is of a watched source, or of a page on the web.
    fn is_public(&self) -> bool {
        match self.kind {
            EvidenceKind::Source | EvidenceKind::Change => true,
            EvidenceKind::Knowledge => self.url.is_some(),
            EvidenceKind::Record => self.ids.contains_key("source_id") && !self.ids.contains_key("ticket_id"),
            EvidenceKind::Document => false,
        }
    }

    fn mask(&mut self, numbers: &IdentityNumbers) {
        (self.title, self.note) = (numbers.mask(&self.title), self.note.as_deref().map(|note| numbers.mask(note)));
        let quote = numbers.mask(&self.anchor.quote);
        // The words around a quote are cut anywhere, also inside a number.
        let (prefix, suffix) = Default::default();
        let anchor = Anchor { quote_sha256: sha256(&quote), quote, prefix, suffix, ..self.anchor.clone() };
        if let Some((path, _)) = self.link.split_once("?quote=") {
            self.link = Self::quoting(self.kind, "", path, anchor.clone()).link;
        }
        self.anchor = anchor;
    }
}

/// Masks the numbers that the evidence shows, and those of the documents and matters that it is of. Gives them all.
pub(crate) async fn mask(platform: &Platform, tenant: &Tenant, evidence: &mut [Evidence]) -> Result<IdentityNumbers> {
    let mut numbers = IdentityNumbers::default();
    let (mut documents, mut matters) = (BTreeSet::<DocumentId>::new(), BTreeSet::<MatterId>::new());
    for it in evidence.iter().filter(|it| !it.is_public()) {
        let Anchor { prefix, quote, suffix, .. } = &it.anchor;
        numbers = numbers.with_text(&it.words()).with_text(&format!("{prefix}{quote}{suffix}"));
        documents.extend(it.ids.get("document_id").and_then(|id| id.parse::<DocumentId>().ok()));
        matters.extend(it.ids.get("matter_id").and_then(|id| id.parse::<MatterId>().ok()));
        matters.extend(it.ids.get("review_id").and_then(|id| ReviewId::try_from(id.clone()).ok()).map(|id| id.matter));
    }
    for id in documents {
        if let Some((document, _)) = lingering::<Document>(platform, tenant, &id).await? {
            numbers = document.with_identity_numbers(platform, tenant, numbers).await?.1;
        }
    }
    for id in matters {
        numbers = numbers.with_parties(platform, tenant, id).await?;
    }
    if !numbers.is_empty() {
        evidence.iter_mut().filter(|it| !it.is_public()).for_each(|it| it.mask(&numbers));
    }
    Ok(numbers)
}
