//! One change in one line, made of the document's own words.

use lwd_compare::{Effect, TextChange, UnitChange};
use lwd_document::{BlockKind, UnitKind, UnitRef};

use super::values::Moved;
use super::weight::{self, Weight};
use crate::ValueChange;
use crate::edits::Edits;
use crate::excerpts::{Rewording, Room, difference, shorten_to};

const IN_A_LINE: Room = Room { chars: 90, context_words: 3 };
/// After a citation there is less room.
const AFTER_A_CITATION: Room = Room { chars: 70, context_words: 3 };
const TITLE_CHARS: usize = 110;
const PLAIN_BYTES: usize = 60;
const MOST_FIELDS: usize = 2;

pub(super) fn of_unit(edits: &Edits, unit: &UnitChange, moved: &[Moved]) -> String {
    let name = name(&unit.unit);
    match (unit.effect, unit.unit.kind) {
        (Effect::Repealed, _) if unit.whole_text => "Repealed".to_owned(),
        (Effect::Commenced, _) if unit.whole_text => "Came into force".to_owned(),
        _ if unit.whole_text => format!("Now {}", edits.after.status.words()),
        (_, UnitKind::Passage) => match (moved, edits.of(unit).next()) {
            // A short line with one amount or period says no more than its fact.
            ([only], Some(edit)) if unit.edits.len() == 1 && only.gravity.1 == Weight::Term && is_short(edit) => {
                of_value(&only.value)
            }
            (_, edit) => edit.map(|edit| of_passage(edits, edit)).unwrap_or_default(),
        },
        (Effect::Amended, UnitKind::Row) => of_row(edits, unit, moved),
        (Effect::Corrected, _) if let Some(moved) = moved.iter().find(|moved| moved.is_replaced) => {
            format!("Corrected: {name} ({})", arrow(&moved.value, AFTER_A_CITATION))
        }
        (Effect::Corrected, _) if let Some(edit) = edits.of(unit).find(|edit| weight::turns_a_status(edit)) => {
            format!("Corrected: {name} ({})", of_passage(edits, edit))
        }
        (effect, UnitKind::Row | UnitKind::Entry) => format!("{}: {name}", capitalised(effect.verb())),
        (effect, _) => match detail(edits, unit, moved) {
            Some(detail) => format!("{name} {}: {detail}", effect.verb()),
            None => format!("{name} {}", effect.verb()),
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

pub(super) fn capitalised(word: &str) -> String {
    word[..1].to_uppercase() + &word[1..]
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
                return Some(format!("now {}", now.words()));
            }
            // Of equals `max_by_key` takes the last.
            let (gravity, mut edit) =
                edits.of(unit).rev().map(|edit| (weight::of_edit(edits, edit), edit)).max_by_key(|(it, _)| *it)?;
            if let Some(moved) = moved.iter().find(|moved| moved.is_replaced && moved.gravity.0 >= gravity.0) {
                if moved.gravity.1 != Weight::Number {
                    return Some(arrow(&moved.value, AFTER_A_CITATION));
                }
                // A bare number needs the words around it.
                let figure = moved.value.new_value.as_deref()?;
                edit = edits
                    .of(unit)
                    .find(|it| it.after.as_ref().is_some_and(|text| text.contains(figure)))
                    .unwrap_or(edit);
            }
            unworded(edits, edit).or(Some(match Rewording::of(edits.words(edit), AFTER_A_CITATION) {
                Rewording::Added(words) => format!("“{words}” added"),
                Rewording::Removed(words) => format!("“{words}” removed"),
                Rewording::Replaced([old, new]) => format!("“{old}” → “{new}”"),
            }))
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

pub(super) fn of_value(value: &ValueChange) -> String {
    format!("{}: {}", shorten_to(&value.name, IN_A_LINE.chars), arrow(value, IN_A_LINE))
}

fn arrow(value: &ValueChange, room: Room) -> String {
    match (&value.old_value, &value.new_value) {
        (Some(old), Some(new)) => difference(old, new, room).join(" → "),
        (Some(old), None) => format!("{} (removed)", shorten_to(old, room.chars)),
        (None, new) => format!("{} (new)", shorten_to(new.as_deref().unwrap_or_default(), room.chars)),
    }
}

fn is_short(edit: &TextChange) -> bool {
    edit.after.iter().chain(&edit.before).all(|text| text.len() <= PLAIN_BYTES)
}

/// What happened to a block whose words are no guide: a file that cannot be read, or a link that leads elsewhere.
fn unworded(edits: &Edits, edit: &TextChange) -> Option<String> {
    if edits.is_hash(edit) {
        let what = edit.page.map_or_else(|| "The file".to_owned(), |page| format!("Page {page}"));
        let did = if edit.after.is_some() { "changed" } else { "is gone" };
        return Some(format!("{what} {did}. It cannot be read, so it was compared by its hash"));
    }
    let (words, address) = edit.retargeted.as_ref()?;
    Some(format!("“{}” now links to {}", shorten_to(words, IN_A_LINE.chars), shorten_to(address, 2 * IN_A_LINE.chars)))
}

pub(super) fn of_passage(edits: &Edits, edit: &TextChange) -> String {
    if let Some(said) = unworded(edits, edit) {
        return said;
    }
    if let Some(struck) = edit.after.as_ref().and_then(|text| text.strip_prefix("[struck out: ")?.strip_suffix(']'))
        && edit.before.as_deref() == Some(struck)
    {
        return format!("Struck out: “{}”", shorten_to(struck, IN_A_LINE.chars));
    }
    match Rewording::of([edit.before.as_deref(), edit.after.as_deref()], IN_A_LINE) {
        Rewording::Added(words) => format!("Added: “{words}”"),
        Rewording::Removed(words) => format!("Removed: “{words}”"),
        Rewording::Replaced([old, new]) => format!("Reworded: “{old}” → “{new}”"),
    }
}
