//! Open Terms Archive's declarations. A service becomes a jurisdiction, and each page of its terms a source.

use lwd_readers::{Archive, one_line};
use serde_json::Value;

use super::{
    Entry, Format, Reading, Refusal, base_name, json_part,
    values::{fields, is_set, items, text, texts},
};
use crate::sources::RenderMode;

/// Older declarations call them `documents`.
fn terms(declaration: &Value) -> &Value {
    declaration.get("terms").unwrap_or(&declaration["documents"])
}

pub(super) fn is_declaration(value: &Value) -> bool {
    terms(value).is_object()
}

fn begin() -> Reading {
    let mut reading = Reading::new(Format::OpenTermsArchive);
    reading.notes.push("Declarations have no schedule, so each source is checked daily.".to_owned());
    reading
}

pub(super) fn read(declarations: &[Value]) -> Result<Reading, Refusal> {
    let mut reading = begin();
    for (number, declaration) in (1..).zip(declarations) {
        service(&mut reading, declaration, &format!("Declaration {number}"))?;
    }
    Ok(reading)
}

/// A zip of a `declarations` folder, or of a whole collection.
pub(super) fn read_folder(archive: &mut Archive, names: &[String]) -> Result<Reading, Refusal> {
    let mut reading = begin();
    let in_folder = |name: &String| name.split(['/', '\\']).any(|folder| folder == "declarations");
    let has_folder = names.iter().any(in_folder);
    for name in names.iter().filter(|name| name.ends_with(".json") && (in_folder(name) || !has_folder)) {
        if name.ends_with(".history.json") {
            reading.notes.push("Not carried over: earlier declarations, in the .history.json files.".to_owned());
            continue;
        }
        match json_part(archive, name)? {
            Ok(value) if has_folder || is_declaration(&value) => service(&mut reading, &value, base_name(name))?,
            Ok(_) => {}
            Err(why) => reading.push(Entry::at(base_name(name)).refused(why))?,
        }
    }
    Ok(reading)
}

fn service(reading: &mut Reading, declaration: &Value, position: &str) -> Result<(), Refusal> {
    if fields(terms(declaration)).next().is_none() {
        return reading.push(Entry::at(position).refused("It declares no terms."));
    }
    let service = text(&declaration["name"]).map(|name| one_line(&name));
    for (kind, shared) in fields(terms(declaration)) {
        let pages = if is_set(&shared["combine"]) { items(&shared["combine"]) } else { std::slice::from_ref(shared) };
        for (number, own) in (1..).zip(pages) {
            let mut entry = Entry::at(position);
            let mut name = service.iter().fold(kind.clone(), |kind, service| format!("{service}: {kind}"));
            if pages.len() > 1 {
                name += &format!(" ({number} of {})", pages.len());
            }
            (entry.draft.name, entry.draft.place) = (Some(name), service.iter().cloned().collect());
            page(&mut entry, |setting| own.get(setting).unwrap_or(&shared[setting]));
            reading.push(entry)?;
        }
    }
    Ok(())
}

fn page<'a>(entry: &mut Entry, setting: impl Fn(&str) -> &'a Value) {
    entry.address(&text(setting("fetch")).unwrap_or_default());
    if is_set(setting("executeClientScripts")) {
        entry.draft.options.rendering.mode = RenderMode::Always;
    }
    let has_range = |name| items(setting(name)).iter().any(Value::is_object);
    if has_range("select") {
        entry.cannot_select("selecting from one element to another");
    } else {
        entry.select(&texts(setting("select")));
    }
    entry.remove(&texts(setting("remove")));
    if has_range("remove") {
        entry.leaves("leaving out everything from one element to another");
    }
    for filter in items(setting("filter")) {
        let name = text(filter).or_else(|| fields(filter).next().map(|(name, _)| name.clone()));
        entry.leaves(&format!("the filter “{}”, which is JavaScript and is never run", name.unwrap_or_default()));
    }
}
