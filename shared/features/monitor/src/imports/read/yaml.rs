//! A YAML file's documents, each parsed by itself, so that one broken job does not take the others with it.

use std::{collections::HashSet, sync::LazyLock};

use regex::Regex;
use serde_json::Value;

use super::{Refusal, pattern};

const LARGEST_FILE: usize = 10 << 20;
const LARGEST_DOCUMENT: usize = 1 << 20;
/// The parser slows down with the square of their depth.
const MOST_BRACKETS: usize = 1_000;
/// Each copies what it points to, and they can point to one another.
const MOST_ALIASES: usize = 8;

static JOB_KEY: LazyLock<Regex> =
    LazyLock::new(|| pattern(r#"(?m)^[ \t]*(?:- +)?["']?(?:url|navigate|command)["']? *:\s"#));
static ANCHOR: LazyLock<Regex> = LazyLock::new(|| pattern(r"([&*])([A-Za-z0-9_-]+)"));

pub(super) fn has_jobs(text: &str) -> bool {
    JOB_KEY.is_match(text)
}

fn aliases(document: &str) -> usize {
    let named =
        |sign| ANCHOR.captures_iter(document).filter(move |parts| &parts[1] == sign).map(|parts| parts[2].to_owned());
    let anchors: HashSet<_> = named("&").collect();
    named("*").filter(|name| anchors.contains(name)).count()
}

/// The error names a line, and never quotes the file.
fn parse(document: &str, first_line: usize) -> Result<Value, Refusal> {
    if document.len() > LARGEST_DOCUMENT
        || document.matches(['[', '{']).count() > MOST_BRACKETS
        || aliases(document) > MOST_ALIASES
    {
        return Err("A job can have at most 1 MB, 1,000 brackets and 8 aliases. Put a line of --- between jobs.".into());
    }
    // Parsed this way, a key that is given twice is an error. It means that a line of --- is missing between two jobs.
    let parsed = serde_norway::from_str::<serde_norway::Value>(document).and_then(|mut value| {
        value.apply_merge()?;
        Ok(value)
    });
    let value = parsed.map_err(|error| {
        let line = first_line + error.location().map_or(0, |at| at.line().saturating_sub(1));
        if error.to_string().contains("duplicate entry") {
            "A setting is given twice. If these are two jobs, put a line of --- between them.".to_owned()
        } else {
            format!("This is not valid YAML: see line {line}. Indent with spaces, and put quotes around odd values.")
        }
    })?;
    serde_json::to_value(value).map_err(|_| "A setting's name is not text.".to_owned())
}

/// Each document that says anything, with the number of its first line that does.
pub(super) fn documents(text: &str) -> Result<impl Iterator<Item = (usize, Result<Value, Refusal>)>, Refusal> {
    if text.len() > LARGEST_FILE {
        return Err("A YAML file can be at most 10 MB.".to_owned());
    }
    let mut documents: Vec<(usize, String)> = Vec::new();
    let mut is_open = false;
    for (number, mut line) in (1..).zip(text.lines()) {
        let after_marker = ["---", "..."].iter().find_map(|marker| line.strip_prefix(marker));
        if let Some(rest) = after_marker.filter(|rest| rest.is_empty() || rest.starts_with([' ', '\t'])) {
            (is_open, line) = (false, rest.trim_start());
        }
        if !is_open && !line.trim().is_empty() && !line.trim_start().starts_with(['#', '%']) {
            documents.push((number, String::new()));
            is_open = true;
        }
        if let Some((_, document)) = documents.last_mut().filter(|_| is_open) {
            // A job that was copied from a web page has no-break spaces.
            document.extend([&line.replace('\u{a0}', " "), "\n"]);
        }
    }
    Ok(documents.into_iter().map(|(line, document)| (line, parse(&document, line))))
}
