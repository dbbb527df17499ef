//! What a check does with a reading that may not be the document.

use std::time::Duration;

use lwd_analysis::Doubt;
use lwd_document::Document;
use lwd_platform::crypto::sha256;

use super::{
    Extract,
    conclusion::{Conclusion, Later},
};
use crate::{checks::Outcome, sources::Doubted};

/// Of a text that breaks off, in bytes.
const ENDING: usize = 400;
/// Two visits agree on a loss if what they found differs by at most one unit in this many of the baseline's.
const LEEWAY: usize = 50;
/// While a source keeps failing. A page that differs at every visit must not flood anyone.
const MOST_SHOWN: usize = 3;
const SCANS_UNREAD: &str = "Scanned pages that were read before could not be now: text recognition refused them, or is \
                            no longer available.";

/// What is to happen in place of a comparison, if anything.
pub(super) fn weigh(work: &Extract, before: &Document, after: &Document) -> Option<Result<Conclusion, Later>> {
    let failed = |reason: &str| Conclusion::new(work.visited_at, Outcome::Failed, reason);
    // A page that recognition saw and could not read is compared by its hash.
    let was_missed = |page: &u32| before.recognised_pages.contains(page) && !after.recognised_pages.contains(page);
    if after.unread_pages().iter().any(was_missed) {
        return Some(Ok(failed(SCANS_UNREAD)));
    }
    // A file is what a person put there.
    if work.accepted || work.snapshot.origin.url().is_none() {
        return None;
    }
    let (doubt, reason) = match (Doubt::about(before, after)?, work.fetch.units_left) {
        (Doubt::Loss(loss), None) => return Some(Err(Later::VisitAgain(loss.left))),
        (Doubt::Loss(loss), Some(left)) if left.abs_diff(loss.left) * LEEWAY <= loss.of => return None,
        (Doubt::Loss(loss), Some(left)) => {
            let reason = format!("{loss}, while a visit just before found {left} left. So it seems to be incomplete.");
            (Doubt::CutShort, reason)
        }
        (doubt, _) => (doubt, doubt.to_string()),
    };
    let text = after.text();
    let (text, mark) = if doubt == Doubt::Unlike {
        // Block pages carry the time, and an id of the request.
        let lasting: String = text.split_whitespace().filter(|word| !word.contains(char::is_numeric)).collect();
        (text, sha256(lasting)[..16].to_owned())
    } else {
        let start = text.floor_char_boundary(text.len().saturating_sub(ENDING));
        (format!("{}{}", if start > 0 { "…" } else { "" }, &text[start..]), String::new())
    };
    let conclusion = Conclusion { passing_after: Some(Duration::ZERO), ..failed(&reason) };
    let (check, visit_key) = (work.fetch.check, work.visit_key.clone());
    let doubted = Doubted { check, visit_key, reason, text, mark, shown: Vec::new() };
    Some(Ok(Conclusion { doubted: Some(doubted), ..conclusion }))
}

impl Doubted {
    /// Notes that the watchers are shown this page, unless they have been. Gives its reason and its text.
    pub(super) fn show(&mut self) -> Option<(String, String)> {
        (!self.shown.contains(&self.mark) && self.shown.len() < MOST_SHOWN).then(|| {
            self.shown.push(self.mark.clone());
            (self.reason.clone(), self.text.clone())
        })
    }
}
