//! The tags that apply by a pattern to every watch with a matching address.

use std::collections::HashMap;

use regex::Regex;
use serde_json::Value;

use crate::imports::read::{Refusal, values::text};

/// Each is tried on every watch.
const MOST_PATTERNS: usize = 1_000;
const LONGEST_PATTERN: usize = 1_000;

/// The tags' ids with their patterns, oldest first. One that cannot be read gets a note.
pub(super) fn patterns(
    tags: &HashMap<String, Value>,
    notes: &mut Vec<String>,
) -> Result<Vec<(String, Regex)>, Refusal> {
    let mut found: Vec<_> =
        tags.iter().filter_map(|(id, tag)| Some((id, tag, text(&tag["url_match_pattern"])?))).collect();
    if found.len() > MOST_PATTERNS {
        return Err("At most 1,000 tags can apply by an address pattern.".to_owned());
    }
    found.sort_by_key(|(id, tag, _)| (tag["date_created"].as_u64(), *id));
    let mut patterns = Vec::new();
    for (id, tag, pattern) in found {
        match (pattern.len() <= LONGEST_PATTERN).then(|| Regex::new(&translated(&pattern.to_lowercase()))) {
            Some(Ok(pattern)) => patterns.push((id.clone(), pattern)),
            _ => notes.push(format!(
                "The address pattern of the tag “{}” cannot be read.",
                text(&tag["title"]).unwrap_or_default()
            )),
        }
    }
    Ok(patterns)
}

/// With `*`, `?` or `[`, it is a shell's pattern for the whole address. Without, it is any part of one.
fn translated(pattern: &str) -> String {
    if !pattern.contains(['*', '?', '[']) {
        return regex::escape(pattern);
    }
    let (mut regex, mut rest) = ("^".to_owned(), pattern.chars());
    while let Some(letter) = rest.next() {
        let set = rest.as_str().strip_prefix('!').unwrap_or(rest.as_str());
        // A set's first member can be its closing bracket.
        match (letter, set.match_indices(']').map(|(at, _)| at).find(|at| *at > 0)) {
            ('*', _) => regex += ".*",
            ('?', _) => regex += ".",
            ('[', Some(end)) => {
                let not = if rest.as_str().starts_with('!') { "^" } else { "" };
                regex += &format!("[{not}{}]", regex::escape(&set[..end]).replace("\\-", "-"));
                rest = set[end + 1..].chars();
            }
            _ => regex += &regex::escape(&letter.to_string()),
        }
    }
    regex + "$"
}
