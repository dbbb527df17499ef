//! Rules that leave part of a document out.

use regex::{Regex, RegexBuilder};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::wording;

const MAX_COMPILED_PATTERN_BYTES: usize = 4 << 20;

/// A way to stop hearing about something. [`lwd_readers::ReadOptions::add`] applies it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct IgnoreRule {
    /// What `value` is.
    pub kind: IgnoreKind,
    /// An entry for `ignore_patterns`, or for `remove`.
    pub value: String,
    /// What it ignores, in words.
    pub description: String,
}

/// The kinds of [`IgnoreRule`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum IgnoreKind {
    /// Text that matches a regular expression.
    Pattern,
    /// A part of the page.
    Region,
}

/// Compiles a pattern within a bounded size.
pub fn ignore_pattern(source: &str) -> Result<Regex, regex::Error> {
    RegexBuilder::new(source).size_limit(MAX_COMPILED_PATTERN_BYTES).build()
}

/// What is left of `text` once the patterns are taken out, if any of them matches.
pub fn without(text: &str, patterns: &[Regex]) -> Option<String> {
    let mut left: Option<String> = None;
    for pattern in patterns {
        let current = left.as_deref().unwrap_or(text);
        if pattern.is_match(current) {
            left = Some(hide(current, pattern).split_whitespace().collect::<Vec<_>>().join(" "));
        }
    }
    left
}

/// Takes out each match. A pattern with groups whose names start with `ignore` only puts "…" in place of those.
fn hide(text: &str, pattern: &Regex) -> String {
    let blanks: Vec<&str> = pattern.capture_names().flatten().filter(|name| name.starts_with("ignore")).collect();
    if blanks.is_empty() {
        return pattern.replace_all(text, "").into_owned();
    }
    let (mut left, mut done) = (String::new(), 0);
    for groups in pattern.captures_iter(text) {
        for (name, blank) in blanks.iter().filter_map(|name| Some((name, groups.name(name)?))) {
            // A blank that was made for idle words does not swallow a term that comes in their place.
            let is_term = || wording::has_amount_or_period(blank.as_str()) || wording::states_a_duty(blank.as_str());
            if blank.start() >= done && !(name.starts_with("ignore_wording") && is_term()) {
                left.extend([&text[done..blank.start()], "…"]);
                done = blank.end();
            }
        }
    }
    left + &text[done..]
}
