//! One change in one line, made of the document's own words.

use lwd_compare::{ChangeKind, Effect, TextChange, UnitChange};
use lwd_document::{BlockKind, Status, UnitKind, UnitRef};
use lwd_facts::FactChange;

use super::values::Moved;
use super::weight;
use crate::ValueChange;
use crate::edits::Edits;
use crate::excerpts::{Rewording, Room, around_difference, difference, shorten_to};

const IN_A_LINE: Room = Room { chars: 90, context_words: 3 };
/// After a citation there is less room.
const AFTER_A_CITATION: Room = Room { chars: 70, context_words: 3 };
const TITLE_CHARS: usize = 110;
/// How many words are shown on either side of a value.
const SENTENCE_WORDS: usize = 8;
const MOST_FIELDS: usize = 2;

pub(super) fn of_unit(edits: &Edits, unit: &UnitChange, moved: &[Moved]) -> String {
    let name = name(&unit.unit);
    match (unit.effect, unit.unit.kind) {
        (Effect::Repealed, _) if unit.whole_text => "Repealed".to_owned(),
        (Effect::Commenced, _) if unit.whole_text => "Came into force".to_owned(),
        _ if unit.whole_text => format!("Now {}", status(edits.after.status)),
        (_, UnitKind::Passage) => edits.of(unit).next().map(of_passage).unwrap_or_default(),
        (Effect::Amended, UnitKind::Row) => of_row(edits, unit, moved),
        (effect, UnitKind::Row | UnitKind::Entry) => format!("{}: {name}", capitalised(verb(effect))),
        (effect, _) => match detail(edits, unit, moved) {
            Some(detail) => format!("{name} {}: {detail}", verb(effect)),
            None => format!("{name} {}", verb(effect)),
        },
    }
}

/// What a unit is called. A bare number says little, so it gets its heading.
pub(super) fn name(unit: &UnitRef) -> String {
    let name = match (unit.kind, unit.label.as_deref(), unit.title.as_deref()) {
        (UnitKind::Provision, Some(label), Some(title)) if label.starts_with(char::is_numeric) && title.len() < 50 => {
            &format!("{label} ({title})")
        }
        (UnitKind::Provision, Some(label), _) => label,
        (_, label, title) => {
            title.filter(|title| !title.is_empty()).or(label).or(unit.url.as_deref()).unwrap_or("Untitled")
        }
    };
    shorten_to(name, TITLE_CHARS)
}

pub(super) fn verb(effect: Effect) -> &'static str {
    match effect {
        Effect::Amended => "amended",
        Effect::Inserted => "inserted",
        Effect::Repealed => "repealed",
        Effect::Renumbered => "renumbered",
        Effect::Commenced => "came into force",
        Effect::Published => "published",
        Effect::Corrected => "corrected",
        Effect::Withdrawn => "withdrawn",
        Effect::Listed => "listed",
        Effect::Delisted => "delisted",
    }
}

pub(super) fn capitalised(word: &str) -> String {
    word[..1].to_uppercase() + &word[1..]
}

fn status(status: Status) -> &'static str {
    match status {
        Status::InForce => "in force",
        Status::NotYetInForce => "not yet in force",
        Status::Repealed => "repealed",
    }
}

/// What follows "§ 4 amended:".
fn detail(edits: &Edits, unit: &UnitChange, moved: &[Moved]) -> Option<String> {
    let opening = |side: usize, index: u32| {
        let own = edits.documents()[side].unit(index);
        let mut said = edits.trees[side].blocks(index).map(|(_, block)| block).filter(|it| !it.words().is_empty());
        let first = said.find(|block| block.kind != BlockKind::Heading).map(|block| block.words());
        Some(format!("“{}”", shorten_to(own.title.as_deref().or(first)?, IN_A_LINE.chars)))
    };
    match unit.effect {
        Effect::Inserted => opening(1, unit.after_unit?),
        // Nobody knows by heart what paragraph (c) said, and another may have its letter now.
        Effect::Repealed if unit.unit.number != unit.unit.citation => opening(0, unit.before_unit?),
        Effect::Renumbered => unit.renumbered.first().map(|moved| format!("{} → {}", moved.from, moved.to)),
        Effect::Amended => {
            if let Some([_, now]) = edits.statuses(unit) {
                return Some(format!("now {}", status(now)));
            }
            // Of equals `max_by_key` takes the last.
            let (gravity, edit) =
                edits.of(unit).rev().map(|edit| (weight::of_edit(edits, edit), edit)).max_by_key(|(it, _)| *it)?;
            if let Some(moved) = moved.iter().find(|moved| moved.is_replaced && moved.gravity.0 >= gravity.0) {
                return Some(arrow(&moved.value, AFTER_A_CITATION));
            }
            Some(match Rewording::of(edits.words(edit), AFTER_A_CITATION) {
                Rewording::Added(words) => format!("“{words}” added"),
                Rewording::Removed(words) => format!("“{words}” removed"),
                Rewording::Replaced([old, new]) => format!("“{old}” → “{new}”"),
            })
        }
        _ => None,
    }
}

fn of_row(edits: &Edits, unit: &UnitChange, moved: &[Moved]) -> String {
    let field = |moved: &Moved| {
        let column = moved.column.as_deref()?;
        let is_capitalised = column.is_ascii() && !column.chars().skip(1).any(|c| c.is_ascii_uppercase());
        let column = if is_capitalised { column.to_lowercase() } else { column.to_owned() };
        Some(format!("{} {}", shorten_to(&column, AFTER_A_CITATION.chars), arrow(&moved.value, AFTER_A_CITATION)))
    };
    let fields: Vec<_> = moved.iter().filter_map(field).collect();
    let said = match (moved, fields.len()) {
        // "Visa fee" has the row and the column in it already.
        ([only], _) if only.is_replaced && !only.value.name.contains(" – ") => return of_value(&only.value),
        (_, 0) => detail(edits, unit, moved).unwrap_or_default(),
        (_, 1..=MOST_FIELDS) => fields.join(", "),
        (_, count) => format!("{} (and {} more)", fields[..MOST_FIELDS].join(", "), count - MOST_FIELDS),
    };
    format!("{} amended: {said}", name(&unit.unit))
}

/// A value that came or went with a long sentence is better told by that sentence than by its name.
pub(super) fn of_fact(edit: Option<&TextChange>, fact: &FactChange, value: &ValueChange) -> String {
    let (verb, fact) = match (edit.map(|edit| edit.kind), &fact.before, &fact.after) {
        (Some(ChangeKind::Added), None, Some(new)) => ("Added", new),
        (Some(ChangeKind::Removed), Some(old), None) => ("Removed", old),
        _ => return of_value(value),
    };
    let quote = &fact.anchor.quote;
    match quote.split_once(&fact.value).filter(|_| quote.len() > IN_A_LINE.chars && !quote.contains(" | ")) {
        Some((before, after)) => {
            let [_, around] = around_difference(&format!("{before}{after}"), quote, SENTENCE_WORDS);
            format!("{verb}: “{}”", shorten_to(&around, 2 * IN_A_LINE.chars))
        }
        None => of_value(value),
    }
}

fn of_value(value: &ValueChange) -> String {
    format!("{}: {}", shorten_to(&value.name, IN_A_LINE.chars), arrow(value, IN_A_LINE))
}

fn arrow(value: &ValueChange, room: Room) -> String {
    match (&value.old_value, &value.new_value) {
        (Some(old), Some(new)) => difference(old, new, room).join(" → "),
        (Some(old), None) => format!("{} (removed)", shorten_to(old, room.chars)),
        (None, new) => format!("{} (new)", shorten_to(new.as_deref().unwrap_or_default(), room.chars)),
    }
}

pub(super) fn of_passage(edit: &TextChange) -> String {
    match Rewording::of([edit.before.as_deref(), edit.after.as_deref()], IN_A_LINE) {
        Rewording::Added(words) => format!("Added: “{words}”"),
        Rewording::Removed(words) => format!("Removed: “{words}”"),
        Rewording::Replaced([old, new]) => format!("Reworded: “{old}” → “{new}”"),
    }
}
