//! The page as rows of siblings, gathered by the path that leads to them.

use std::ops::Range;

use itertools::Itertools;

use super::fields::class_of;
use super::hash;
use super::survey::{Linking, Mark, Survey};
use crate::OrderedMap;
use crate::html::parts::Parts;
use crate::html::roles;

/// Anything longer is a part of the page, and no record.
pub(super) const MAX_RECORD_LINES: usize = 60;

/// An element that holds whole lines, or a line that has no element to itself.
pub(super) struct Item<'a> {
    /// Empty for a line.
    pub name: &'a str,
    /// Stands for the names of the elements from the root down to it.
    pub path: u64,
    pub class: u64,
    pub lines: Range<usize>,
    pub mark: Mark,
}

/// The items at one path that have a link.
pub(super) struct Family<'a> {
    pub path: u64,
    /// All the children of each element that holds any of them.
    pub rows: Vec<&'a [Item<'a>]>,
}

/// The children of every element, in order.
pub(super) fn siblings<'a>(survey: &Survey<'a>, parts: &Parts) -> Vec<Vec<Item<'a>>> {
    let page = survey.page;
    let mut is_box: Vec<bool> = page.elements.iter().map(|element| roles::breaks_line(element.tag.name())).collect();
    for (index, element) in page.elements.iter().enumerate().skip(1).rev() {
        is_box[element.parent] |= is_box[index];
    }
    let mut children: Vec<Vec<Item>> = page.elements.iter().map(|_| Vec::new()).collect();
    let (mut holders, mut paths) = (vec![0; page.elements.len()], vec![0; page.elements.len()]);
    let item = |name, path, class, lines: Range<usize>| {
        let mark = if lines.len() <= MAX_RECORD_LINES { survey.sum(lines.clone()) } else { Mark::default() };
        Item { name, path, class, lines, mark }
    };
    for (index, element) in page.elements.iter().enumerate().skip(1) {
        let (name, held, parent) = (element.tag.name(), &parts.contents[index], holders[element.parent]);
        // Old pages leave these open, so that each record lies deeper than the last.
        let is_styling = matches!(name, "font" | "b" | "strong" | "i" | "em" | "u" | "center");
        holders[index] = if is_box[index] && !is_styling { index } else { parent };
        if holders[index] == index && held.lines > 0 {
            // All other names count as one, which bounds the families in a row.
            paths[index] = hash((paths[parent], roles::breaks_line(name).then_some(name)));
            let lines = held.first_line..held.first_line + held.lines;
            children[parent].push(item(name, paths[index], class_of(element.tag), lines));
        }
    }
    for (index, line) in page.lines.iter().enumerate() {
        let holder = holders[line.owner];
        if parts.contents[holder].lines > 1 {
            children[holder].push(item("", hash(paths[holder]), 0, index..index + 1));
        }
    }
    children.retain(|row| row.iter().any(|item| item.mark.linking > Linking::None));
    children.iter_mut().for_each(|row| row.sort_by_key(|item| item.lines.start));
    children
}

/// The families, from the outermost.
pub(super) fn families<'a>(siblings: &'a [Vec<Item<'a>>]) -> Vec<Family<'a>> {
    let mut families = OrderedMap::default();
    for row in siblings {
        for path in row.iter().filter(|item| item.mark.linking > Linking::None).map(|item| item.path).unique() {
            families.entry(path).or_insert_with(|| Family { path, rows: Vec::new() }).rows.push(row.as_slice());
        }
    }
    families.into_values().collect()
}
