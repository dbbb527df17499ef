//! Clause numbers, which a word processor does not store but counts as it shows the document.

use crate::units::numerals::in_roman;

pub(super) const DEPTHS: usize = 9;

/// How far a list has counted at each depth.
pub(super) type Counts = [Option<u32>; DEPTHS];

/// How a list numbers its items at one depth.
#[derive(Clone, Default)]
pub(super) struct Level {
    pub start: u32,
    /// As Word names it: "decimal", "lowerLetter", "upperRoman".
    pub format: String,
    /// Such as "%1.%2" or "(%3)".
    pub pattern: String,
}

/// Counts an item and gives its number, which is empty for a bullet.
pub(super) fn next(levels: &[Level; DEPTHS], counts: &mut Counts, depth: usize) -> String {
    (0..depth).for_each(|above| counts[above] = counts[above].or(Some(levels[above].start)));
    counts[depth] = Some(counts[depth].map_or(levels[depth].start, |count| count.saturating_add(1)));
    counts[depth + 1..].fill(None);
    if levels[depth].format == "bullet" {
        return String::new();
    }
    let fill = |label: String, at: usize| {
        label.replace(&format!("%{}", at + 1), &spelled(counts[at].unwrap_or(0), &levels[at].format))
    };
    (0..=depth).fold(levels[depth].pattern.clone(), fill)
}

pub(super) fn spelled(count: u32, format: &str) -> String {
    let text = match format {
        "none" => String::new(),
        "lowerLetter" | "upperLetter" if (1..=260).contains(&count) => {
            char::from(b'a' + ((count - 1) % 26) as u8).to_string().repeat(count.div_ceil(26) as usize)
        }
        "lowerRoman" | "upperRoman" if (1..400).contains(&count) => in_roman(count),
        "decimalZero" => format!("{count:02}"),
        _ => count.to_string(),
    };
    if format.starts_with("upper") { text.to_uppercase() } else { text }
}
