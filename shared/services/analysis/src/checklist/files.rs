//! A checklist from CSV, XLSX or JSON, as people save them. Each error is a sentence.

use std::collections::HashSet;

use lwd_readers::{Sheet, SheetRow, decode_file, one_line};
use serde_json::Value;

use super::Requirement;

pub const MOST_REQUIREMENTS: usize = 200;
const LARGEST_JSON: usize = 250_000;
const LONGEST: [(&str, usize); 4] = [("id", 60), ("text", 2_000), ("category", 100), ("guidance", 2_000)];
/// What people call the id, the text, the category and the guidance, the likeliest first.
const HEADERS: [&[&str]; 4] = [
    &[
        "id",
        "requirementid",
        "reqid",
        "itemid",
        "ref",
        "reference",
        "no",
        "nr",
        "number",
        "itemno",
        "sno",
        "srno",
        "slno",
        "code",
        "#",
    ],
    &[
        "text",
        "requirement",
        "requirementtext",
        "requirements",
        "question",
        "criterion",
        "check",
        "checklistitem",
        "description",
        "item",
        "title",
    ],
    &["category", "section", "group", "topic", "area", "type"],
    &["guidance", "guidancenotes", "notes", "note", "hint", "help", "details", "comment", "comments", "description"],
];

/// Which of these names stands for each part.
fn columns<'a, K: PartialEq + Copy>(names: impl Iterator<Item = (K, &'a str)>) -> [Option<K>; 4] {
    let bare = |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric() && c != '#', "");
    let (names, mut found) = (names.map(|(key, name)| (key, bare(name))).collect::<Vec<_>>(), [None; 4]);
    for (part, known) in HEADERS.iter().enumerate() {
        let free = |wanted: &&str| {
            names.iter().find(|(key, name)| name == wanted && !found.contains(&Some(*key))).map(|(key, _)| *key)
        };
        found[part] = known.iter().find_map(free);
    }
    found
}

fn from_sheet(sheet: &Sheet) -> Option<Vec<Requirement>> {
    let header = |row: &SheetRow| columns(row.cells.iter().map(|(column, cell)| (*column, cell.text.as_str())));
    // The row that names most columns is the header even if it lacks the text's, or a cell like "Title" would pass for one.
    let unnamed =
        |places: [Option<usize>; 4]| (places.iter().filter(|column| column.is_none()).count(), places[1].is_none());
    let (at, row) = sheet.rows.iter().take(20).enumerate().min_by_key(|(_, row)| unnamed(header(row)))?;
    let (places, rows) = (Some(header(row)).filter(|places| places[1].is_some())?, &sheet.rows[at + 1..]);
    let requirement = |row: &SheetRow| {
        let [id, text, category, guidance] = places.map(|place| {
            place.and_then(|column| row.cells.get(&column)).map(|cell| cell.text.clone()).unwrap_or_default()
        });
        // A row without a text is a section's title, a total or a note. A header may be repeated on each page.
        (!text.is_empty() && (row.cells.len() < 2 || header(row) != places)).then_some(Requirement {
            id,
            text,
            category,
            guidance,
        })
    };
    Some(rows.iter().filter_map(requirement).collect())
}

fn from_json(text: &str) -> Result<Vec<Requirement>, String> {
    let values: Result<Vec<Value>, _> = serde_json::Deserializer::from_str(text).into_iter().collect();
    let values = values.map_err(|error| format!("This is not valid JSON: {error}."))?;
    let lists = |object: &serde_json::Map<String, Value>| {
        object.values().filter_map(Value::as_array).cloned().collect::<Vec<_>>()
    };
    let items = match &values[..] {
        [Value::Array(items)] => items.clone(),
        [Value::Object(object)] if lists(object).len() > 1 => {
            return Err("This file holds several lists. Keep one.".to_owned());
        }
        [Value::Object(object)] => lists(object).pop().unwrap_or(values),
        _ => values,
    };
    let requirement = |(item, number): (&Value, usize)| {
        let fields = item.as_object().into_iter().flatten();
        let shown = |value: &Value| {
            value
                .as_str()
                .map_or_else(|| if value.is_null() { String::new() } else { value.to_string() }, str::to_owned)
        };
        let [id, text, category, guidance] = columns(
            fields
                .map(|(name, value)| (value, name.as_str()))
                .enumerate()
                .map(|(place, (value, name))| ((place, value), name)),
        )
        .map(|found| found.map(|(_, value)| shown(value)).unwrap_or_default());
        match item.as_str().map_or(text, str::to_owned) {
            text if text.is_empty() => Err(format!("Entry {number} has no “text”.")),
            text => Ok(Requirement { id, text, category, guidance }),
        }
    };
    items.iter().zip(1..).map(requirement).collect()
}

/// Cleans a checklist, and numbers the requirements that have no id.
pub fn checked(list: Vec<Requirement>) -> Result<Vec<Requirement>, String> {
    if !(1..=MOST_REQUIREMENTS).contains(&list.len()) {
        return Err(format!(
            "A checklist has from 1 to {MOST_REQUIREMENTS} requirements, and this has {}.",
            list.len()
        ));
    }
    let (given, mut taken) = (list.iter().map(|it| one_line(&it.id)).collect::<HashSet<_>>(), HashSet::new());
    let mut clean = Vec::new();
    for (Requirement { id, text, category, guidance }, number) in list.into_iter().zip(1..) {
        let mut parts = [id, text, category, guidance].map(|part| one_line(&part));
        if parts[0].is_empty() {
            parts[0] = (number..)
                .map(|free: usize| free.to_string())
                .find(|id| !given.contains(id) && !taken.contains(id))
                .unwrap_or_default();
        }
        if let Some((_, (name, most))) =
            parts.iter().zip(LONGEST).find(|(part, (_, most))| part.chars().count() > *most)
        {
            return Err(format!("The {name} of requirement {number} is longer than {most} characters."));
        }
        let [id, text, category, guidance] = parts;
        if text.is_empty() {
            return Err(format!("Requirement {number} has no text."));
        } else if !taken.insert(id.clone()) {
            return Err(format!("Two requirements have the id “{id}”."));
        }
        clean.push(Requirement { id, text, category, guidance });
    }
    let is_small = serde_json::to_vec(&clean).is_ok_and(|json| json.len() <= LARGEST_JSON);
    if is_small { Ok(clean) } else { Err("A checklist can hold at most 250 KB of text.".to_owned()) }
}

/// The format is told from the bytes.
pub fn read(bytes: &[u8]) -> Result<Vec<Requirement>, String> {
    let sheets = if bytes.starts_with(b"PK") || bytes.starts_with(b"\xd0\xcf") {
        Sheet::workbook(bytes).map_err(|failure| failure.reason)?
    } else {
        let text = decode_file(bytes, None).0;
        // JSON that was copied from a chat or an editor brings a fence or comments along.
        let lines = text.trim_start_matches('\u{feff}').lines().map(str::trim);
        let bare =
            lines.filter(|line| !line.starts_with("```") && !line.starts_with("//")).collect::<Vec<_>>().join("\n");
        if bare.trim_start().starts_with(['[', '{']) {
            return checked(from_json(&bare)?);
        }
        vec![Sheet::delimited(&text).map_err(|failure| failure.reason)?]
    };
    let lists: Vec<_> = sheets.iter().filter(|sheet| !sheet.hidden).filter_map(from_sheet).collect();
    if lists.is_empty() {
        return Err(
            "No column is headed “text” or “requirement”. Add a first row with id, text, category and guidance."
                .to_owned(),
        );
    }
    checked(lists.concat())
}
