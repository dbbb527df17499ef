//! What a source may say about how it is read.

use encoding_rs::Encoding;
use lwd_document::{IgnoreKind, IgnoreRule, Part, Unreadable, UnreadableKind, ignore_pattern};
use regex::Regex;
use serde::{Deserialize, Serialize};
use serde_json_path::JsonPath;
use utoipa::ToSchema;

use crate::html::Selector;

const MAX_ENTRIES: usize = 100;
const MAX_ENTRY_CHARS: usize = 1000;
/// The parsers of selectors and JSON paths recurse once for each bracket.
const MAX_BRACKETS: usize = 32;

/// Options for reading one source. The default needs no knowledge of the site.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct ReadOptions {
    /// Regions' selectors, CSS, or XPath 1.0 if one starts with `/`, `(` or `xpath:`. If there are any, exactly what
    /// they match is the main text.
    pub select: Vec<String>,
    /// The same, for parts to leave out.
    pub remove: Vec<String>,
    /// The part of a JSON document to read (RFC 9535).
    pub json_path: Option<String>,
    /// Regular expressions. What they match in a block is left out, or only their groups whose names start with `ignore`.
    pub ignore_patterns: Vec<String>,
    /// A character encoding that overrides what the source declares.
    pub encoding: Option<String>,
    /// The columns that identify a row of a register, if not those that are found.
    pub key_columns: Vec<String>,
}

/// An option that cannot be used.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct InvalidOption {
    /// The field of [`ReadOptions`] at fault.
    pub field: &'static str,
    /// What is wrong, as a sentence.
    pub message: String,
}

impl From<InvalidOption> for Unreadable {
    fn from(invalid: InvalidOption) -> Self {
        Unreadable::new(UnreadableKind::Unsupported, invalid.message)
    }
}

impl ReadOptions {
    /// Checks every option, so that a mistake is shown when it is made.
    pub fn validate(&self) -> Result<(), InvalidOption> {
        selectors("select", &self.select)?;
        selectors("remove", &self.remove)?;
        patterns(&self.ignore_patterns)?;
        check_count("key_columns", &self.key_columns)?;
        self.key_columns.iter().try_for_each(|column| check_entry("key_columns", column, usize::MAX))?;
        if let Some(path) = &self.json_path {
            check_entry("json_path", path, MAX_BRACKETS)?;
            JsonPath::parse(path)
                .map_err(|_| invalid("json_path", format!("“{path}” is not a JSON path, such as $.fees[*].amount.")))?;
        }
        match &self.encoding {
            Some(label) if Encoding::for_label_no_replacement(label.as_bytes()).is_none() => Err(invalid(
                "encoding",
                format!("“{label}” is not a known character encoding, such as utf-8 or windows-1252."),
            )),
            _ => Ok(()),
        }
    }

    /// Applies an ignore rule from now on. Adding it twice changes nothing.
    pub fn add(&mut self, rule: &IgnoreRule) {
        let list = match rule.kind {
            IgnoreKind::Pattern => &mut self.ignore_patterns,
            IgnoreKind::Region => &mut self.remove,
        };
        if !list.contains(&rule.value) {
            list.push(rule.value.clone());
        }
    }
}

pub(crate) fn selectors(field: &'static str, list: &[String]) -> Result<Vec<Selector>, InvalidOption> {
    check_count(field, list)?;
    let parse = |entry: &String| {
        check_entry(field, entry, if Part::is_meant_by(entry) { usize::MAX } else { MAX_BRACKETS })?;
        Selector::parse(entry).map_err(|message| invalid(field, message))
    };
    list.iter().map(parse).collect()
}

pub(crate) fn patterns(list: &[String]) -> Result<Vec<Regex>, InvalidOption> {
    check_count("ignore_patterns", list)?;
    list.iter().map(|source| pattern(source)).collect()
}

fn pattern(source: &str) -> Result<Regex, InvalidOption> {
    check_entry("ignore_patterns", source, usize::MAX)?;
    ignore_pattern(source).map_err(|error| {
        let fault = match error {
            regex::Error::CompiledTooBig(_) => "is too complex a pattern",
            _ => "is not a regular expression (looking ahead, looking behind and back-references are not supported)",
        };
        invalid("ignore_patterns", format!("“{source}” {fault}."))
    })
}

fn check_count(field: &'static str, list: &[String]) -> Result<(), InvalidOption> {
    if list.len() > MAX_ENTRIES {
        return Err(invalid(field, format!("There can be at most {MAX_ENTRIES} entries.")));
    }
    Ok(())
}

fn check_entry(field: &'static str, entry: &str, max_brackets: usize) -> Result<(), InvalidOption> {
    if entry.trim().is_empty() {
        Err(invalid(field, "An entry is empty. Fill it in or remove it.".into()))
    } else if entry.chars().count() > MAX_ENTRY_CHARS {
        Err(invalid(field, format!("An entry can be at most {MAX_ENTRY_CHARS} characters long.")))
    } else if entry.matches(['(', '[']).count() > max_brackets {
        Err(invalid(field, format!("An entry can have at most {max_brackets} pairs of brackets.")))
    } else {
        Ok(())
    }
}

fn invalid(field: &'static str, message: String) -> InvalidOption {
    InvalidOption { field, message }
}
