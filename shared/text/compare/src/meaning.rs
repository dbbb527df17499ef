//! Whether an edit to one block changes what it says, and how much that matters.

use std::ops::Range;

use lwd_document::{Block, BlockKind, Cell, Value, ValueKind, values_in, wording};

use super::key::key;
use super::{volatile, words};

/// Why an edit is cosmetic, if it is.
pub(super) fn why_cosmetic(old: &Block, new: &Block) -> Option<&'static str> {
    let (before, after) = (old.text.as_str(), new.text.as_str());
    if has_same_cells(old, new) {
        return Some("Only the layout of the table differs.");
    }
    if old.kind == BlockKind::Attachment {
        return is_same_file(before, after).then_some("The linked file has only moved.");
    }
    let [old_key, new_key] =
        [before, after].map(|text| key(text.trim_end_matches(['.', ':', ';', ',', ' ', '#', '¶'])));
    if old_key == new_key {
        return Some("Only the punctuation at the end differs.");
    }
    // In running text a capital can make a defined term; in a heading it is a matter of style.
    let is_styled = |block: &Block| block.kind == BlockKind::Heading || !block.text.contains(char::is_lowercase);
    if (is_styled(old) || is_styled(new)) && old_key.to_lowercase() == new_key.to_lowercase() {
        return Some("Only the letter case differs.");
    }
    if is_respelled(before, after) {
        return Some("The same value is spelled differently.");
    }
    if wording::is_copyright_line(before) && wording::is_copyright_line(after) {
        return Some("Only the copyright line differs.");
    }
    if old.cells.is_empty() { volatile::explain(before, after) } else { why_cells_differ(old, new) }
}

/// In a row, each cell that differs has to be a stamp, taken with its header: "Updated: 2 days ago".
fn why_cells_differ(old: &Block, new: &Block) -> Option<&'static str> {
    let headed = |cell: &Cell| Some(format!("{}: {}", cell.header.as_ref()?, cell.text));
    let mut reason = None;
    for (old, new) in old.cells.iter().zip(&new.cells).filter(|(old, new)| old != new) {
        reason = Some(volatile::explain(&headed(old)?, &headed(new)?)?);
    }
    reason.filter(|_| old.cells.len() == new.cells.len())
}

/// The same values under the same headers, in any order and letter case, or with the headers newly marked as such.
fn has_same_cells(old: &Block, new: &Block) -> bool {
    if old.cells.is_empty() || old.cells.len() != new.cells.len() {
        return false;
    }
    let is_headed = |block: &Block| block.cells.iter().any(|cell| cell.header.is_some());
    if is_headed(old) != is_headed(new) {
        return old.cells.iter().zip(&new.cells).all(|(old, new)| key(&old.text) == key(&new.text));
    }
    let sorted = |block: &Block| {
        let is_header_row = block.kind == BlockKind::TableHeader;
        let label = |cell: &Cell| key(if is_header_row { &cell.text } else { cell.header.as_deref().unwrap_or("") });
        let value = |cell: &Cell| if is_header_row { String::new() } else { key(&cell.text) };
        let mut cells: Vec<_> = block.cells.iter().map(|cell| (label(cell).to_lowercase(), value(cell))).collect();
        cells.sort_by(|a, b| a.0.cmp(&b.0));
        cells
    };
    (is_headed(old) || old.kind == BlockKind::TableHeader) && sorted(old) == sorted(new)
}

/// A file that keeps its name is another edition if a folder's number or hash differs.
fn is_same_file(before: &str, after: &str) -> bool {
    let telling = |path: &str| {
        let (folders, name) = path.rsplit_once(['/', ':']).unwrap_or(("", path));
        let numbered = folders.split('/').filter(|folder| wording::has_digit(folder));
        numbered.chain([name.trim()]).collect::<Vec<_>>().join("/")
    };
    telling(before) == telling(after)
}

/// Whether the texts differ only in how their values are written: 1200 and 1,200.00.
fn is_respelled(before: &str, after: &str) -> bool {
    let shape =
        |text: &str| text.bytes().map(|byte| if byte.is_ascii_digit() { b'0' } else { byte }).collect::<Vec<_>>();
    if shape(before) == shape(after) {
        return false;
    }
    let (old, new) = (values_in(before), values_in(after));
    type Found = (Range<usize>, Value);
    let is_same = |((old_span, old), (new_span, new)): (&Found, &Found)| {
        let (old_text, new_text) = (&before[old_span.clone()], &after[new_span.clone()]);
        old.same_as(new) && (old.kind() != ValueKind::Number || figure(old_text) == figure(new_text))
    };
    !old.is_empty()
        && old.len() == new.len()
        && old.iter().zip(&new).all(is_same)
        && frame(before, &old) == frame(after, &new)
}

/// A bare number may name a clause, and 1.1 is not 1.10. Only separators and a fraction of zeros may differ.
fn figure(number: &str) -> String {
    let whole = [".00", ",00", ".0", ",0"].iter().find_map(|zeros| number.strip_suffix(zeros)).unwrap_or(number);
    whole.chars().filter(|character| character.is_alphanumeric()).collect()
}

fn frame(text: &str, values: &[(Range<usize>, Value)]) -> Vec<String> {
    let starts = std::iter::once(0).chain(values.iter().map(|(span, _)| span.end));
    let ends = values.iter().map(|(span, _)| span.start).chain([text.len()]);
    starts.zip(ends).map(|(start, end)| key(&text[start..end])).collect()
}

/// Whether an edit touches an amount, a date, a period, a duty or a negation.
pub(super) fn is_material_edit(old: &Block, new: &Block) -> bool {
    let [old_parts, new_parts] = words::differences(&old.text, &new.text);
    touches_a_rule(new, &new_parts) || touches_a_rule(old, &old_parts)
}

/// Whether a block holds any of those.
pub(super) fn is_material(block: &Block) -> bool {
    touches_a_rule(block, std::slice::from_ref(&(0..block.text.len())))
}

fn touches_a_rule(block: &Block, parts: &[Range<usize>]) -> bool {
    let text = block.text.as_str();
    if parts.is_empty() {
        return false;
    }
    let differing = parts.iter().map(|part| &text[part.clone()]).collect::<Vec<_>>().join(" ");
    let is_touched = |span: &Range<usize>| {
        parts.get(parts.partition_point(|part| part.end <= span.start)).is_some_and(|part| part.start < span.end)
    };
    // A bare number is an amount in a table, on a line of its own, or in a sentence that sets a rule.
    let counts_numbers = || {
        !block.cells.is_empty()
            || !text.contains(char::is_alphabetic)
            || wording::states_a_rule(text)
            || wording::names_a_limit(text)
    };
    (wording::has_digit(&differing) && counts_numbers())
        || wording::bears_on_a_duty(&differing)
        || differing.contains("struck out")
        || values_in(text).iter().any(|(span, value)| value.kind() != ValueKind::Number && is_touched(span))
}
