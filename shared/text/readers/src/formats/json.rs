//! JSON: a row for each value or record, named by its path, whatever the order of keys and the spacing.

use lwd_document::{Block, Cell, Document, Format, Unreadable, UnreadableKind};
use serde::de::IgnoredAny;
use serde_json::{Deserializer, Map, Value};
use serde_json_path::JsonPath;

use super::limits::{Blocks, MAX_DEPTH, too_deep};
use super::{corrupt, has_markup, one_line};
use crate::html::fragment_blocks;

/// Keys whose value says which record this is, best first.
const NAMING_KEYS: [&str; 8] = ["name", "title", "label", "code", "key", "slug", "id", "type"];
const MAX_PATH_BYTES: usize = 200;

/// Whether a text, or the first part of one, is JSON. Broken JSON counts too if it is plain that it was meant to be.
pub(super) fn opens(text: &str, is_whole: bool) -> bool {
    let Some(inside) = text.strip_prefix(['{', '[']).map(str::trim_start) else { return false };
    let is_plain = inside.starts_with('"') || (text.starts_with('[') && inside.starts_with('{'));
    is_plain || serde_json::from_str::<IgnoredAny>(text).map_or_else(|e| e.is_eof() && !is_whole, |_| true)
}

pub(super) fn read(text: &str, path: Option<&str>) -> Result<Document, Unreadable> {
    let root = parse(text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']))?;
    let mut blocks = Blocks::default();
    let Some(path) = path else {
        walk("", &root, &mut blocks)?;
        return Ok(Document::new(Format::Json, blocks.list));
    };
    let query = JsonPath::parse(path)
        .map_err(|_| Unreadable::new(UnreadableKind::Unsupported, format!("“{path}” is not a JSON path.")))?;
    for found in query.query_located(&root).iter() {
        let name =
            found.location().iter().filter_map(|step| step.as_name()).fold(String::new(), |at, key| join(&at, key));
        match found.node() {
            Value::Object(record) if found.location().last().is_some_and(|step| step.is_index()) => {
                walk_record(&name, record, &mut blocks)?;
            }
            value => walk(&name, value, &mut blocks)?,
        }
    }
    if blocks.list.is_empty() {
        let reason = format!("The JSON path “{path}” matches nothing in the document.");
        return Err(Unreadable::new(UnreadableKind::NothingSelected, reason));
    }
    Ok(Document::new(Format::Json, blocks.list))
}

/// One value, or one on each line.
fn parse(text: &str) -> Result<Value, Unreadable> {
    check_depth(text)?;
    let values: Result<Vec<Value>, _> = Deserializer::from_str(text).into_iter().collect();
    let mut values = values.map_err(|error| match error.is_eof() {
        true => corrupt("The JSON document breaks off before its end."),
        false => corrupt(format!("The JSON document is not valid: {error}.")),
    })?;
    Ok(if values.len() == 1 { values.remove(0) } else { Value::Array(values) })
}

fn check_depth(text: &str) -> Result<(), Unreadable> {
    let (mut depth, mut in_string) = (0usize, false);
    let mut bytes = text.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' => _ = bytes.next(),
            b'[' | b'{' if !in_string && depth == MAX_DEPTH => return Err(too_deep()),
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

/// A path that grows too long keeps its end.
pub(super) fn join(path: &str, key: &str) -> String {
    let key = one_line(key).replace('_', " ");
    let joined = if path.is_empty() { key } else { format!("{path} › {key}") };
    joined[joined.ceil_char_boundary(joined.len().saturating_sub(MAX_PATH_BYTES))..].trim_start().to_owned()
}

pub(super) fn cell(path: &str, text: String) -> Cell {
    Cell::new((!path.is_empty()).then(|| path.to_owned()), text)
}

fn sorted(object: &Map<String, Value>) -> Vec<(&String, &Value)> {
    let mut entries: Vec<_> = object.iter().collect();
    entries.sort_by_key(|(key, _)| *key);
    entries
}

/// The text of a value that fits in one cell. A short list does, and so keeps its order.
fn scalar(value: &Value) -> Option<String> {
    match value {
        Value::Null => Some(String::new()),
        Value::Bool(value) => Some(value.to_string()),
        Value::Number(number) if number.is_f64() => number.as_f64().map(|number| number.to_string()),
        Value::Number(number) => Some(number.to_string()),
        Value::String(html) if has_markup(html) => match fragment_blocks(html).as_slice() {
            [only] => Some(only.text.clone()),
            _ => None,
        },
        Value::String(text) => Some(one_line(text)),
        Value::Array(items) if items.len() <= 20 && !items.iter().any(|item| item.is_array()) => {
            items.iter().map(scalar).collect::<Option<Vec<_>>>().map(|items| items.join("; "))
        }
        Value::Array(_) | Value::Object(_) => None,
    }
}

fn walk(path: &str, value: &Value, blocks: &mut Blocks) -> Result<(), Unreadable> {
    if let Some(text) = scalar(value) {
        return blocks.push(Block::row(vec![cell(path, text)]));
    }
    match value {
        Value::Object(object) => {
            sorted(object).into_iter().try_for_each(|(key, value)| walk(&join(path, key), value, blocks))
        }
        Value::Array(items) => items.iter().try_for_each(|item| match item {
            Value::Object(record) => walk_record(path, record, blocks),
            _ => walk(path, item, blocks),
        }),
        Value::String(html) => blocks.extend(fragment_blocks(html)),
        _ => Ok(()),
    }
}

/// An object in a list is one row, led by its name, so that its place in the list does not matter.
fn walk_record(path: &str, record: &Map<String, Value>, blocks: &mut Blocks) -> Result<(), Unreadable> {
    let (mut cells, mut nested) = (Vec::new(), Vec::new());
    flatten("", record, &mut cells, &mut nested);
    push_record(path, cells, blocks)
        .and_then(|own| nested.into_iter().try_for_each(|(key, value)| walk(&join(&own, &key), value, blocks)))
}

fn flatten<'a>(at: &str, object: &'a Map<String, Value>, cells: &mut Vec<Cell>, nested: &mut Vec<(String, &'a Value)>) {
    for (key, value) in sorted(object) {
        match (scalar(value), value) {
            (Some(text), _) => cells.extend((!text.is_empty()).then(|| cell(&join(at, key), text))),
            (None, Value::Object(inner)) => flatten(&join(at, key), inner, cells, nested),
            (None, _) => nested.push((join(at, key), value)),
        }
    }
}

/// Adds a record's row, and gives the path of what the record holds.
pub(super) fn push_record(path: &str, mut cells: Vec<Cell>, blocks: &mut Blocks) -> Result<String, Unreadable> {
    let has_key = |cell: &Cell, key: &str| cell.header.as_ref().is_some_and(|header| header.eq_ignore_ascii_case(key));
    let is_words = |cell: &Cell| {
        cell.text.len() <= 80 && !matches!(&*cell.text, "true" | "false") && cell.text.starts_with(char::is_alphabetic)
    };
    let naming = NAMING_KEYS.iter().find_map(|key| cells.iter().position(|cell| has_key(cell, key)));
    let naming = naming.or_else(|| cells.iter().position(is_words));
    let own = naming.map_or_else(|| path.to_owned(), |at| join(path, &cells[at].text));
    if !cells.is_empty() {
        cells[..=naming.unwrap_or(0)].rotate_right(1);
        cells[0].header = Some(join(path, cells[0].header.as_deref().unwrap_or_default()));
    }
    blocks.push(Block::row(cells)).map(|()| own)
}
