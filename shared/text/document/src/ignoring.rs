//! Rules that leave part of a document out.

use regex::{Regex, RegexBuilder};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

const MAX_COMPILED_PATTERN_BYTES: usize = 4 << 20;

/// A way to stop hearing about something. [`lwd_readers::ReadOptions::add`] applies it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct IgnoreRule {
    /// What `value` is.
    pub kind: IgnoreKind,
    /// A regular expression or a CSS selector.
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
            left = Some(pattern.replace_all(current, "").split_whitespace().collect::<Vec<_>>().join(" "));
        }
    }
    left
}
