//! A changedetection.io backup: a folder for each watch and tag, or in older ones a single `url-watches.json`.

mod matching;
mod watch;

use std::collections::HashMap;

use lwd_readers::Archive;
use regex::Regex;
use serde_json::Value;

use super::{
    Entry, Format, Reading, Refusal, base_name, json_part,
    values::{fields, is_set, levels, text},
};
use crate::imports::tree::Folder;

const SETTINGS: &str = "changedetection.json";
const OLD_STORE: &str = "url-watches.json";
const WATCH: &str = "watch.json";
const TAG: &str = "tag.json";

/// What watches share.
struct Shared<'a> {
    settings: &'a Value,
    /// By their ids.
    tags: HashMap<String, Value>,
    /// The ids of those that apply to every address that matches, in lower case.
    patterns: Vec<(String, Regex)>,
}

pub(super) fn is_part(path: &str) -> bool {
    [SETTINGS, OLD_STORE, WATCH].contains(&base_name(path))
}

/// The id of a watch or tag is the name of its folder.
fn id_of(path: &str) -> &str {
    path.rsplit(['/', '\\']).nth(1).unwrap_or_default()
}

fn begin(settings: &Value) -> (Reading, Shared<'_>) {
    let mut reading = Reading::new(Format::Changedetection);
    let mut leaves = |what: &str| reading.notes.push(format!("Not carried over: {what}."));
    leaves("earlier snapshots. Each source starts from what its first check finds");
    if is_set(&settings["application"]["notification_urls"]) {
        leaves("where alerts were sent. Choose that for the project, under Notifications or Integrations");
    }
    if is_set(&settings["headers"]) {
        leaves("the headers that were sent to every site");
    }
    if is_set(&settings["requests"]["proxy"]) {
        leaves("the proxy");
    }
    let tags = fields(&settings["application"]["tags"]).map(|(id, tag)| (id.clone(), tag.clone())).collect();
    (reading, Shared { settings, tags, patterns: Vec::new() })
}

/// Adds the watches, which come with their ids, oldest first.
fn finish(
    mut reading: Reading,
    mut shared: Shared,
    watches: impl Iterator<Item = Result<(String, Result<Value, Refusal>), Refusal>>,
) -> Result<Reading, Refusal> {
    shared.patterns = matching::patterns(&shared.tags, &mut reading.notes)?;
    let mut ages = Vec::new();
    for found in watches {
        let (id, settings) = found?;
        let entry = Entry::at(format!("Watch {}", id.chars().take(8).collect::<String>()));
        ages.push(settings.as_ref().ok().and_then(|settings| settings["date_created"].as_u64()));
        reading.push(match settings {
            Ok(settings) => watch::read(entry, &settings, &shared),
            Err(why) => entry.refused(why),
        })?;
    }
    let mut aged: Vec<_> = ages.into_iter().zip(reading.entries).collect();
    aged.sort_by_key(|(age, _)| *age);
    reading.entries = aged.into_iter().map(|(_, entry)| entry).collect();
    // What a tag says to look for is its jurisdiction's prompt.
    for tag in shared.tags.values() {
        if let Some((title, prompt)) = text(&tag["title"]).zip(text(&tag["llm_intent"])) {
            reading.folders.push(Folder { path: levels(&title), prompt: Some(prompt), paused: false });
        }
    }
    reading.folders.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(reading)
}

pub(super) fn read_store(store: &Value) -> Result<Reading, Refusal> {
    let (reading, shared) = begin(&store["settings"]);
    finish(reading, shared, fields(&store["watching"]).map(|(id, watch)| Ok((id.clone(), Ok(watch.clone())))))
}

pub(super) fn read_backup(archive: &mut Archive, names: &[String]) -> Result<Reading, Refusal> {
    let named = |file: &'static str| names.iter().filter(move |name| base_name(name) == file);
    // An installation that was upgraded keeps its old file, which is then out of date.
    let store = match named(SETTINGS).chain(named(OLD_STORE)).next() {
        Some(name) => json_part(archive, name)?.map_err(|why| format!("{} cannot be read. {why}", base_name(name)))?,
        None => Value::Null,
    };
    if named(WATCH).next().is_none() {
        return read_store(&store);
    }
    let (mut reading, mut shared) = begin(&store["settings"]);
    for name in named(TAG) {
        match json_part(archive, name)? {
            Ok(tag) => drop(shared.tags.insert(id_of(name).to_owned(), tag)),
            Err(_) => reading.notes.push(format!("The tag in {name} cannot be read.")),
        }
    }
    if names.iter().any(|name| base_name(name) == "headers.txt") {
        reading.notes.push("Not carried over: headers in headers.txt files.".to_owned());
    }
    finish(reading, shared, named(WATCH).map(|name| Ok((id_of(name).to_owned(), json_part(archive, name)?))))
}
