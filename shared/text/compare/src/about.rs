//! What is said about an act, a list or a register is not the document: its date of making, and its counts.

use lwd_document::{Block, BlockKind, Format, UnitKind, ValueKind, values_in, wording};

use crate::key::key;
use crate::pairing::{NEW, OLD, Pairing};

const MAX_BYTES: usize = 400;
const LABEL_BYTES: usize = 80;
const STAMP_BYTES: usize = 20;

pub(crate) struct About {
    is_made_of_units: bool,
    is_act: bool,
    is_list: bool,
    /// A file of data, and not a page with notices of its own.
    is_export: bool,
    has_turnover: bool,
    /// Whether each version is without entries and rows.
    is_empty: [bool; 2],
}

impl About {
    pub fn of(pairing: &Pairing) -> Self {
        let natures = pairing.documents.map(|document| document.nature());
        Self {
            is_made_of_units: !natures.contains(&UnitKind::Passage),
            is_act: pairing.documents[NEW].is_act(),
            is_list: natures.contains(&UnitKind::Row) || pairing.documents.iter().any(|document| document.is_list),
            is_export: matches!(pairing.documents[NEW].format, Format::Csv | Format::Xlsx | Format::Xls | Format::Ods),
            has_turnover: pairing.has_turnover(),
            is_empty: pairing.documents.map(|it| it.count(UnitKind::Entry) + it.count(UnitKind::Row) == 0),
        }
    }

    /// Why a difference in a passage is no change, if it only describes the units around it.
    pub fn explain(&self, blocks: [Option<&Block>; 2]) -> Option<&'static str> {
        let is_remark = |block: &&Block| {
            block.unit.is_none()
                && block.kind != BlockKind::Attachment
                && block.text.len() <= MAX_BYTES
                && !wording::states_a_duty(&block.text)
                && !wording::has_amount(&block.text)
        };
        if !(self.is_made_of_units || self.is_list) || !blocks.iter().flatten().all(is_remark) {
            return None;
        }
        let states_a_term =
            || blocks.iter().flatten().any(|it| wording::states_a_term(&it.text) || wording::names_a_limit(&it.text));
        match blocks {
            // Terms that say that they were revised may have been, in a part that is not on this page.
            [Some(old), Some(new)]
                if (self.is_act || self.is_list || wording::dates_a_copy(&new.text))
                    && is_redated(&old.text, &new.text) =>
            {
                Some("Only the date of this edition differs.")
            }
            _ if !self.is_list || states_a_term() => None,
            [Some(old), Some(new)] if self.is_export && is_stamp(&old.text, &new.text) => {
                Some("Only the date of this edition differs.")
            }
            [Some(old), Some(new)] => {
                let ((before, _), (after, figures)) =
                    (masked(&old.text, ValueKind::Number), masked(&new.text, ValueKind::Number));
                let is_day = is_date(&old.text) && is_date(&new.text) && self.has_turnover;
                (before == after && (self.has_turnover || figures > 1) || is_day)
                    .then_some("Only the list's count or span differs.")
            }
            [Some(alone), None] | [None, Some(alone)] if self.has_turnover => {
                let side = if blocks[OLD].is_some() { OLD } else { NEW };
                let is_stand_in = self.is_empty[side] && alone.text.len() <= LABEL_BYTES;
                let is_header = self.is_empty[1 - side] && alone.kind == BlockKind::TableHeader;
                (is_stand_in || is_header || is_date(&alone.text))
                    .then_some("It only heads entries, or says that there are none.")
            }
            _ => None,
        }
    }
}

/// The text with each value of this kind blanked, and how many there are.
fn masked(text: &str, kind: ValueKind) -> (String, usize) {
    let (mut rest, mut count) = (text.to_owned(), 0);
    for (span, _) in values_in(text).into_iter().rev().filter(|(_, value)| value.kind() == kind) {
        rest.replace_range(span, "#");
        count += 1;
    }
    (key(&rest), count)
}

/// A date or a year, with at most a day's name beside it.
fn is_date(text: &str) -> bool {
    let (rest, dates) = masked(text, ValueKind::Date);
    dates > 0 && rest.len() <= 14 || text.len() == 4 && wording::is_history(text)
}

/// The text without its dates and its times of day, and how many dates it has.
fn undated(text: &str) -> (String, usize) {
    let is_time = |word: &&str| word.contains(':') && word.starts_with(|first: char| first.is_ascii_digit());
    masked(&text.split(' ').filter(|word| !is_time(word)).collect::<Vec<_>>().join(" "), ValueKind::Date)
}

/// A word or two and a date, of which only the date moved: "Exported: 2026-05-01 09:00".
fn is_stamp(before: &str, after: &str) -> bool {
    let (old, new) = (undated(before), undated(after));
    old == new && old.1 == 1 && old.0.len() <= STAMP_BYTES
}

/// "Current to 24 July" with another date, or "Consolidated text of 5 May" giving way to "Consolidated on 4 August".
fn is_redated(before: &str, after: &str) -> bool {
    let ((old, old_dates), (new, new_dates)) = (undated(before), undated(after));
    let is_bare = |text: &str| text.len() <= LABEL_BYTES && !wording::states_a_term(text);
    let is_reworded = is_bare(before) && is_bare(after) && old_dates + new_dates == 2 && old.get(..4) == new.get(..4);
    old_dates > 0 && new_dates > 0 && wording::dates_an_edition(after) && (old == new || is_reworded)
}
