//! Word's lists, each with its numbering at every depth.

use std::collections::HashMap;

use super::property;
use crate::formats::counting::{self, Counts, DEPTHS, Level};
use crate::formats::tree::Element;

struct List {
    /// Lists with the same definition continue each other's count.
    definition: String,
    levels: [Level; DEPTHS],
    /// The depths at which this list starts afresh when it is first used.
    restarts: Vec<usize>,
}

pub(super) struct Numbering {
    lists: HashMap<u32, List>,
    counts: HashMap<String, Counts>,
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
        Some(counting::next(&list.levels, counts, depth))
    }
}
