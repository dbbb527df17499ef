//! Records: the objects in an array, or those of an object that is keyed by id. Each is one row.

use lwd_document::{Block, Cell};
use serde_json::{Map, Value};

use super::values::{cell, flat, for_each_leaf, sorted};
use crate::formats::one_line;

/// Keys whose value says which record this is, best first.
const NAMING_KEYS: [&str; 8] = ["name", "title", "label", "code", "key", "slug", "id", "type"];
/// A record with more records than this within it may be a list's wrapper.
const MAX_NESTED: usize = 50;

pub(super) struct Record<'a> {
    /// Its key, in an object that is keyed by id.
    pub key: Option<&'a str>,
    pub value: &'a Value,
}

/// The records that a value consists of, if it does.
pub(super) fn of(value: &Value) -> Option<Vec<Record<'_>>> {
    match value {
        Value::Array(items) if items.iter().any(Value::is_object) || items.iter().any(is_tuple) => {
            Some(items.iter().map(|value| Record { key: None, value }).collect())
        }
        Value::Object(object) if is_keyed(object) => {
            Some(sorted(object).into_iter().map(|(key, value)| Record { key: Some(key), value }).collect())
        }
        _ => None,
    }
}

fn is_tuple(value: &Value) -> bool {
    value.as_array().is_some_and(|items| items.len() > 1 && !items.iter().all(Value::is_object))
}

/// Whether an object's members are all objects of one kind. With only one or two, their keys must look like ids.
fn is_keyed(object: &Map<String, Value>) -> bool {
    let members = || object.values().filter_map(Value::as_object);
    let Some(model) = members().min_by_key(|member| member.len().wrapping_sub(1)) else { return false };
    let is_alike =
        |other: &&Map<String, Value>| model.keys().filter(|key| other.contains_key(*key)).count() * 2 >= model.len();
    members().count() == object.len()
        && members().filter(is_alike).count() * 10 >= object.len() * 8
        && (object.len() > 2 || object.keys().all(|key| key.contains(char::is_numeric)))
}

/// Whether a few records only wrap the lists that matter, as in `[{"programme": …, "persons": […]}]`.
pub(super) fn are_wrappers(records: &[Record]) -> bool {
    let is_list = |value: &Value| match value {
        Value::Array(items) => items.len() > MAX_NESTED.max(records.len()) && items[0].is_object(),
        Value::Object(members) => members.len() > MAX_NESTED.max(records.len()) && is_keyed(members),
        _ => false,
    };
    let wraps = |record: &&Record| {
        is_list(record.value) || record.value.as_object().is_some_and(|object| object.values().any(is_list))
    };
    records.iter().filter(wraps).count() * 3 >= records.len()
}

/// What tells a record from the others.
pub(super) fn name(record: &Record) -> String {
    let named =
        || NAMING_KEYS.iter().filter_map(|key| record.value.get(key)).find(|it| it.is_string() || it.is_number());
    record.key.map(one_line).or_else(|| named().map(|name| flat(name, |_, _| true))).unwrap_or_default()
}

/// A record's row, led by its name.
pub(super) fn row(record: &Record) -> Block {
    let text = |value| flat(value, |_, _| true);
    if let Value::Array(items) = record.value {
        return Block::row(items.iter().map(|item| Cell::new(None, text(item))).collect());
    }
    let header = if record.value.get("id").is_some() { "key" } else { "id" };
    let mut cells: Vec<Cell> = record.key.map(|key| cell(header, one_line(key))).into_iter().collect();
    for_each_leaf("", record.value, &mut |path, leaf| cells.push(cell(path, text(leaf))));
    cells.retain(|cell| !cell.text.is_empty());
    if let Some(naming) = naming(&cells) {
        cells[..=naming].rotate_right(1);
    }
    Block::row(cells)
}

fn naming(cells: &[Cell]) -> Option<usize> {
    let has_key = |cell: &Cell, key: &str| cell.header.as_ref().is_some_and(|header| header.eq_ignore_ascii_case(key));
    let is_words = |cell: &Cell| {
        cell.text.len() <= 80 && !matches!(&*cell.text, "true" | "false") && cell.text.starts_with(char::is_alphabetic)
    };
    let naming = NAMING_KEYS.iter().find_map(|key| cells.iter().position(|cell| has_key(cell, key)));
    naming.or_else(|| cells.iter().position(is_words))
}
