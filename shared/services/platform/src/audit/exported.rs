//! An exported trail against a checkpoint, with no help from the deployment that wrote both.

use std::{
    collections::HashMap,
    io::{self, BufRead},
};

use serde::Serialize;
use serde_json::Value;

use super::Checkpoint;
use crate::crypto::sha256;

/// What a file holds of the entries that a checkpoint vouches for.
#[derive(Debug, Default, Serialize)]
pub struct Comparison {
    /// Those that are as they were written.
    pub entries: usize,
    /// Those whose words the file keeps from its reader, and whose hashes can thus not be computed.
    pub withheld: usize,
    /// The ids of those that do not match their hashes.
    pub altered: Vec<String>,
    /// The lanes that end, or break off, too soon.
    pub broken_lanes: usize,
}

enum State {
    Genuine,
    Withheld,
    Altered(String),
}

/// A line's hash, with that of the entry before it.
fn entry_in(line: &str) -> Option<(String, (String, State))> {
    let line = line.trim().trim_end_matches(',');
    let entry: Value = serde_json::from_str(line).ok()?;
    let (hash, previous) = (entry["chain"]["hash"].as_str()?, entry["chain"]["previous"].as_str()?);
    let hashed = line.strip_suffix(&format!(",\"hash\":\"{hash}\"}}}}")).map(|start| format!("{start}}}}}"));
    let state = match hashed.is_some_and(|text| sha256(text) == hash) {
        true => State::Genuine,
        false if entry["withheld"] == true => State::Withheld,
        false => State::Altered(entry["id"].as_str().unwrap_or(hash).to_owned()),
    };
    Some((hash.to_owned(), (previous.to_owned(), state)))
}

impl Checkpoint {
    /// Follows each lane back to its start, in a file with an entry on each line. `None` if it has no such line.
    pub fn compare(&self, export: impl BufRead) -> io::Result<Option<Comparison>> {
        let (mut entries, mut found) = (HashMap::new(), Comparison::default());
        for line in export.lines() {
            let Some((hash, (previous, state))) = entry_in(&line?) else { continue };
            // A true copy of an entry must not cover for a false one beside it.
            match state {
                State::Altered(id) => {
                    found.altered.push(id);
                    entries.entry(hash).or_insert((previous, None));
                }
                state => drop(entries.insert(hash, (previous, Some(matches!(state, State::Genuine))))),
            }
        }
        if entries.is_empty() {
            return Ok(None);
        }
        for head in &self.heads {
            let mut wanted = head.clone();
            while let Some((previous, is_genuine)) = entries.remove(&wanted) {
                found.entries += usize::from(is_genuine == Some(true));
                found.withheld += usize::from(is_genuine == Some(false));
                wanted = previous;
            }
            found.broken_lanes += usize::from(!wanted.is_empty());
        }
        Ok(Some(found))
    }
}
