//! JSON, whatever the order of its keys and its spacing: publications as entries, other records as the rows of a
//! register, and each value beside them as a row that is named by its path.

mod keys;
mod publications;
mod records;
mod values;

use lwd_document::{Block, Document, Format, Unreadable, UnreadableKind};
use serde::de::IgnoredAny;
use serde_json::{Deserializer, Value};
use serde_json_path::JsonPath;

use self::records::Record;
pub(super) use self::values::{cell, join};
use self::values::{scalar, sorted};
use super::corrupt;
use super::limits::{MAX_DEPTH, too_deep};
use super::listing::Listing;
use crate::OrderedMap;
use crate::html::{base_of, fragment_blocks};

/// Whether a text, or the first part of one, is JSON. Broken JSON counts too if it is plain that it was meant to be.
pub(super) fn opens(text: &str, is_whole: bool) -> bool {
    let Some(inside) = text.strip_prefix(['{', '[']).map(str::trim_start) else { return false };
    let is_plain = inside.starts_with('"') || (text.starts_with('[') && inside.starts_with('{'));
    is_plain || serde_json::from_str::<IgnoredAny>(text).map_or_else(|e| e.is_eof() && !is_whole, |_| true)
}

pub(super) fn read(text: &str, path: Option<&str>, url: Option<&str>) -> Result<Document, Unreadable> {
    let root = parse(text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']))?;
    let mut listing = Listing::new(base_of(url, None));
    let mut contents = Contents::default();
    match path {
        Some(path) => contents.choose(&root, path)?,
        None if publications::is_feed(&root) => return publications::read_feed(&root, listing),
        None => contents.gather(String::new(), &root),
    }
    let is_empty_list = contents.is_empty_list();
    let has_stamps = path.is_none() && (is_empty_list || !contents.tables.is_empty());
    let longest = contents.tables.values().map(Vec::len).max().unwrap_or(0);
    let is_paged = contents.values.iter().any(|(path, value)| keys::is_paging(path, value));
    for (path, value) in &contents.values {
        let is_stamp = has_stamps && keys::is_stamp(path, value, is_paged, longest);
        match (scalar(value), value) {
            (Some(text), _) if is_stamp && !text.is_empty() => {
                listing.blocks.push(Block::metadata(format!("{path}: {text}")))?;
            }
            (Some(text), _) => listing.blocks.push(Block::row(vec![cell(path, text)]))?,
            (None, Value::String(html)) => listing.blocks.extend(fragment_blocks(html))?,
            _ => {}
        }
    }
    for (name, records) in contents.tables.iter().filter(|(name, _)| !(has_stamps && keys::is_about_results(name))) {
        if publications::are_publications(records, is_paged) {
            records.iter().try_for_each(|record| listing.add(publications::publication(record)))?;
        } else {
            listing.blocks.push(Block::heading(1, name.as_str()))?;
            records.iter().try_for_each(|record| listing.blocks.push(records::row(record)))?;
        }
    }
    let is_list = is_empty_list || listing.has_entries();
    let document = Document { is_list, ..listing.finish(Format::Json) };
    match path {
        Some(path) if document.blocks.is_empty() && !is_list => {
            let reason = format!("The JSON path “{path}” matches nothing in the document.");
            Err(Unreadable::new(UnreadableKind::NothingSelected, reason))
        }
        _ => Ok(document),
    }
}

/// A document's records and its other values, each under its path.
#[derive(Default)]
struct Contents<'a> {
    values: Vec<(String, &'a Value)>,
    tables: OrderedMap<String, Vec<Record<'a>>>,
}

impl<'a> Contents<'a> {
    fn choose(&mut self, root: &'a Value, path: &str) -> Result<(), Unreadable> {
        let query = JsonPath::parse(path)
            .map_err(|_| Unreadable::new(UnreadableKind::Unsupported, format!("“{path}” is not a JSON path.")))?;
        for found in query.query_located(root).iter() {
            let steps = found.location().iter().filter_map(|step| step.as_name());
            let name = steps.fold(String::new(), |at, key| join(&at, key));
            match found.node() {
                value @ Value::Object(_) if found.location().last().is_some_and(|step| step.is_index()) => {
                    self.tables.entry(name).or_default().push(Record { key: None, value });
                }
                value => self.gather(name, value),
            }
        }
        Ok(())
    }

    fn gather(&mut self, path: String, value: &'a Value) {
        match (records::of(value), value) {
            (Some(records), _) if records::are_wrappers(&records) => {
                for record in records {
                    self.gather_within(&join(&path, &records::name(&record)), record.value);
                }
            }
            (Some(records), _) => self.tables.entry(path).or_default().extend(records),
            (None, Value::Object(_)) => self.gather_within(&path, value),
            (None, Value::Array(_)) if scalar(value).is_none() => self.gather_within(&path, value),
            _ => self.values.push((path, value)),
        }
    }

    fn gather_within(&mut self, path: &str, value: &'a Value) {
        match value {
            Value::Object(object) => sorted(object).into_iter().for_each(|(key, it)| self.gather(join(path, key), it)),
            Value::Array(items) => items.iter().for_each(|item| self.gather(path.to_owned(), item)),
            _ => self.values.push((path.to_owned(), value)),
        }
    }

    /// Whether it is a page of results with none on it. Some services then leave out even the empty array.
    fn is_empty_list(&self) -> bool {
        let says_so = |(path, value): &(String, &Value)| match value {
            Value::Array(items) => items.is_empty() && keys::holds_results(path),
            _ => value.as_u64() == Some(0) && keys::counts_results(path) && self.values.len() <= 3,
        };
        self.tables.keys().all(|name| keys::is_about_results(name)) && self.values.iter().any(says_so)
    }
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
