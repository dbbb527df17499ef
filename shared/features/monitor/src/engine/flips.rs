//! Telling a value that flips back and forth from news.

use std::time::Duration;

use lwd_compare::TextChange;
use lwd_document::{Document, UnitKind};
use lwd_platform::{Time, crypto::sha256};
use serde_json::json;

use super::Baseline;

/// How long, and how many, changes are remembered.
const RECENT: Duration = Duration::from_hours(30 * 24);
const MOST_RECENT: usize = 12;

/// How a change stands to the ones before it.
#[derive(Debug, Clone)]
pub(super) struct Flip {
    pub signature: String,
    /// The signature of the change that this one would undo.
    pub undoes: String,
    /// That change was recent.
    pub reverted: bool,
    /// This very change was recent too.
    pub repeated: bool,
}

/// One side of a difference. The same words in another entry or provision, or with another status, are not the same.
fn side(document: &Document, text: &Option<String>, block: Option<u32>) -> String {
    let block = block.and_then(|block| document.blocks.get(block as usize));
    let unit = block.and_then(|block| document.ancestry(block.unit?).next()).map(|at| {
        let unit = document.unit(at);
        let entry = (unit.kind == UnitKind::Entry).then(|| (unit.entry_key(), &unit.date));
        (document.cite(at).citation, entry, document.status_of(at))
    });
    json!((text, unit, document.status)).to_string()
}

impl Baseline {
    /// Remembers a change, and tells whether it, or its opposite, has been seen lately.
    pub(super) fn remember(&mut self, [before, after]: [&Document; 2], changes: &[TextChange], now: Time) -> Flip {
        let sides =
            |it: &TextChange| (side(before, &it.before, it.before_block), side(after, &it.after, it.after_block));
        let sign = |mut pairs: Vec<(&String, &String)>| {
            pairs.sort();
            sha256(json!(pairs).to_string())[..16].to_owned()
        };
        let pairs: Vec<_> = changes.iter().map(sides).collect();
        let signature = sign(pairs.iter().map(|(old, new)| (old, new)).collect());
        let undoes = sign(pairs.iter().map(|(old, new)| (new, old)).collect());
        self.recent.retain(|(_, at)| now.since(*at) < RECENT);
        let seen = |wanted: &String| self.recent.iter().any(|(recent, _)| recent == wanted);
        // A change that reads the same both ways, such as that of a link's address, says too little to be held back.
        let reverted = signature != undoes && seen(&undoes);
        let flip = Flip { reverted, repeated: reverted && seen(&signature), signature, undoes };
        self.recent.insert(0, (flip.signature.clone(), now));
        self.recent.truncate(MOST_RECENT);
        flip
    }
}
