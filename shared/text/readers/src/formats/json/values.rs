//! JSON values as text, and the paths that name them.

use lwd_document::Cell;
use serde_json::{Map, Value};

use crate::formats::listing::day_of;
use crate::formats::{has_markup, one_line};
use crate::html::fragment_blocks;

const MAX_PATH_BYTES: usize = 200;

/// A path that grows too long keeps its end.
pub(in crate::formats) fn join(path: &str, key: &str) -> String {
    let key = one_line(key).replace('_', " ");
    let joined = if path.is_empty() { key } else { format!("{path} › {key}") };
    joined[joined.ceil_char_boundary(joined.len().saturating_sub(MAX_PATH_BYTES))..].trim_start().to_owned()
}

pub(in crate::formats) fn cell(path: &str, text: String) -> Cell {
    Cell::new((!path.is_empty()).then(|| path.to_owned()), text)
}

pub(super) fn sorted(object: &Map<String, Value>) -> Vec<(&String, &Value)> {
    let mut entries: Vec<_> = object.iter().collect();
    entries.sort_by_key(|(key, _)| *key);
    entries
}

/// The text of a value that fits in one cell. A short list does, and so keeps its order.
pub(super) fn scalar(value: &Value) -> Option<String> {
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

/// Calls `visit` with each value within objects that is no object itself, and its path.
pub(super) fn for_each_leaf<'a>(path: &str, value: &'a Value, visit: &mut impl FnMut(&str, &'a Value)) {
    match value {
        Value::Object(object) => {
            sorted(object).into_iter().for_each(|(key, it)| for_each_leaf(&join(path, key), it, visit))
        }
        _ => visit(path, value),
    }
}

/// Any value of a record on one line, without the fields that `is_wanted` refuses. The order of names or of nested
/// records says nothing, so they are sorted.
pub(super) fn flat(value: &Value, is_wanted: fn(&str, &Value) -> bool) -> String {
    match value {
        Value::Array(items) => {
            let mut texts: Vec<String> = items.iter().map(|item| flat(item, is_wanted)).collect();
            texts.retain(|text| !text.is_empty());
            if !items.iter().any(Value::is_number) {
                texts.sort_unstable();
            }
            texts.join("; ")
        }
        Value::Object(_) => {
            let mut fields = Vec::new();
            for_each_leaf("", value, &mut |path, leaf| {
                let text = if is_wanted(path, leaf) { flat(leaf, is_wanted) } else { String::new() };
                match leaf {
                    _ if text.is_empty() => {}
                    Value::Array(_) => fields.push(format!("{path}: ({text})")),
                    _ => fields.push(format!("{path}: {text}")),
                }
            });
            fields.join(", ")
        }
        Value::String(html) if has_markup(html) => {
            fragment_blocks(html).into_iter().map(|block| block.text).collect::<Vec<_>>().join(" ")
        }
        _ => scalar(value).unwrap_or_default(),
    }
}

pub(super) fn day(value: &Value) -> Option<String> {
    value.as_str().filter(|text| text.len() <= 40).and_then(day_of)
}
