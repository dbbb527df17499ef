//! Clause numbers, which Word does not store but counts as it shows the document.

use std::collections::HashMap;

use super::property;
use crate::formats::tree::Element;

const DEPTHS: usize = 9;

#[derive(Clone, Default)]
struct Level {
    start: u32,
    format: String,
    /// Such as "%1.%2" or "(%3)".
    pattern: String,
}

struct List {
    /// Lists with the same definition continue each other's count.
    definition: String,
    levels: [Level; DEPTHS],
    /// The depths at which this list starts afresh when it is first used.
    restarts: Vec<usize>,
}

pub(super) struct Numbering {
    lists: HashMap<u32, List>,
    counts: HashMap<String, [Option<u32>; DEPTHS]>,
}

fn depth_of(element: &Element) -> Option<usize> {
    element.attribute("ilvl")?.parse().ok().filter(|depth| *depth < DEPTHS)
}

fn level(element: &Element) -> Level {
    let text = |name| property(element, name).unwrap_or_default().chars().take(64).collect::<String>();
    Level { start: text("start").parse().unwrap_or(0), format: text("numFmt"), pattern: text("lvlText") }
}

impl Numbering {
    pub fn of(part: &Element) -> Numbering {
        let definitions: HashMap<_, _> = part
            .all("abstractNum")
            .filter_map(|element| Some((element.attribute("abstractNumId")?, element)))
            .collect();
        let list = |element: &Element| {
            let definition = property(element, "abstractNumId")?;
            let mut list = List { definition: definition.to_owned(), levels: Default::default(), restarts: Vec::new() };
            let replaced = element.all("lvlOverride").filter_map(|change| change.child("lvl"));
            for own in definitions.get(definition)?.all("lvl").take(DEPTHS).chain(replaced) {
                list.levels[depth_of(own)?] = level(own);
            }
            for change in element.all("lvlOverride") {
                if let Some(start) = property(change, "startOverride").and_then(|start| start.parse().ok()) {
                    list.levels[depth_of(change)?].start = start;
                    list.restarts.push(depth_of(change)?);
                }
            }
            Some((element.attribute("numId")?.parse().ok()?, list))
        };
        Numbering { lists: part.all("num").filter_map(list).collect(), counts: HashMap::new() }
    }

    /// Counts a paragraph and gives its number: empty for a bullet, `None` if there is no such list.
    pub fn next(&mut self, list: u32, depth: usize) -> Option<String> {
        let list = self.lists.get_mut(&list).filter(|_| depth < DEPTHS)?;
        let counts = self.counts.entry(list.definition.clone()).or_default();
        list.restarts.drain(..).for_each(|depth| counts[depth] = None);
        (0..depth).for_each(|above| counts[above] = counts[above].or(Some(list.levels[above].start)));
        counts[depth] = Some(counts[depth].map_or(list.levels[depth].start, |count| count.saturating_add(1)));
        counts[depth + 1..].fill(None);
        if list.levels[depth].format == "bullet" {
            return Some(String::new());
        }
        let fill = |label: String, at: usize| {
            label.replace(&format!("%{}", at + 1), &spelled(counts[at].unwrap_or(0), &list.levels[at].format))
        };
        Some((0..=depth).fold(list.levels[depth].pattern.clone(), fill))
    }
}

fn spelled(count: u32, format: &str) -> String {
    let text = match format {
        "none" => String::new(),
        "lowerLetter" | "upperLetter" if (1..=260).contains(&count) => {
            char::from(b'a' + ((count - 1) % 26) as u8).to_string().repeat(count.div_ceil(26) as usize)
        }
        "lowerRoman" | "upperRoman" if (1..400).contains(&count) => {
            let tens = ["", "x", "xx", "xxx", "xl", "l", "lx", "lxx", "lxxx", "xc"][count as usize / 10 % 10];
            let ones = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"][count as usize % 10];
            format!("{}{tens}{ones}", "c".repeat(count as usize / 100))
        }
        "decimalZero" => format!("{count:02}"),
        _ => count.to_string(),
    };
    if format.starts_with("upper") { text.to_uppercase() } else { text }
}
