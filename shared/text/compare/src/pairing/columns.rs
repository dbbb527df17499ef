//! The columns of two versions of a table, and the fields in which two of their rows differ.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use lwd_document::{Block, Cell, Table};

use super::{NEW, OLD};
use crate::key::key;
use crate::{FieldChange, meaning};

/// Letters and digits in lower case: how a key or a name is spelled does not tell two rows apart.
pub(super) fn plain(text: &str) -> String {
    let letters = key(text).replace(|it: char| it.is_ascii_punctuation() && !"<>=+%".contains(it), "").to_lowercase();
    if letters.is_empty() { text.to_owned() } else { letters }
}

/// Gives both tables the later one's columns, and after them those that only the earlier has. Gives those renamed.
pub(super) fn share_columns(old: &mut Table, new: &mut Table) -> Vec<FieldChange> {
    let known: HashMap<String, usize> = new.columns.iter().enumerate().rev().map(|(at, it)| (plain(it), at)).collect();
    let same = |(at, name): (usize, &String)| {
        if new.columns.get(at) == Some(name) { Some(at) } else { known.get(&plain(name)).copied() }
    };
    let mut places: Vec<Option<usize>> = old.columns.iter().enumerate().map(same).collect();
    let (kept, mut renamed): (HashSet<usize>, _) = (places.iter().flatten().copied().collect(), Vec::new());
    // A header is renamed if the column in its place is new, and both are filled in most rows.
    let is_filled = |table: &Table, column: usize| {
        table.rows.iter().filter(|row| row.iter().any(|it| it.0 == column)).count() * 2 > table.rows.len()
    };
    let width = new.columns.len();
    for (at, place) in places.iter_mut().enumerate().filter(|(_, place)| place.is_none()) {
        if at < width.min(200) && !kept.contains(&at) && is_filled(old, at) && is_filled(new, at) {
            let (before, after) = (Some(old.columns[at].clone()), Some(new.columns[at].clone()));
            let is_unnamed = [&before, &after].into_iter().flatten().any(|name| *name == format!("Column {}", at + 1));
            renamed.extend((!is_unnamed).then(|| FieldChange {
                name: format!("Name of column {}", at + 1),
                before,
                after,
            }));
            *place = Some(at);
        } else {
            new.columns.push(old.columns[at].clone());
            *place = Some(new.columns.len() - 1);
        }
    }
    old.rows.iter_mut().flatten().for_each(|(column, _)| *column = places[*column].unwrap_or_default());
    old.columns.clone_from(&new.columns);
    renamed
}

pub(super) fn fields(rows: [usize; 2], tables: [&Table; 2], ignored: &[usize]) -> Vec<FieldChange> {
    // A header can stand over several columns.
    let mut values: BTreeMap<usize, [Vec<&str>; 2]> = Default::default();
    for side in [OLD, NEW] {
        tables[side].rows[rows[side]]
            .iter()
            .for_each(|(column, text)| values.entry(*column).or_default()[side].push(text));
    }
    let moved = |(column, texts): (usize, [Vec<&str>; 2])| {
        let name = &tables[NEW].columns[column];
        let [before, after] = texts.map(|texts| (!texts.is_empty()).then(|| texts.join(" | ")));
        let row = |text: &String| Block::row(vec![Cell::new(Some(name.clone()), text.clone())]);
        let is_same = before
            .as_ref()
            .zip(after.as_ref())
            .is_some_and(|(old, new)| old == new || meaning::why_cosmetic(&row(old), &row(new)).is_some());
        (!is_same && !ignored.contains(&column)).then(|| FieldChange { name: name.clone(), before, after })
    };
    values.into_iter().filter_map(moved).collect()
}
