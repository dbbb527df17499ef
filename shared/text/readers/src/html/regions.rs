//! The parts of a page that can be chosen or ignored.

use foldhash::HashMap;
use lwd_document::wording::opening;
use lwd_document::{Part, Region, Unreadable};
use scraper::Html;
use scraper::node::Element as Tag;

use super::page::{Page, attribute};
use super::parts::Parts;
use super::portraits::Portraits;
use super::roles::{self, Role};
use super::walk::{Choice, walk};

/// Beyond this many, only elements with a role become regions, up to twice as many.
const MAX_REGIONS: usize = 1000;
const MAX_STEPS: usize = 24;
const MAX_NAME_BYTES: usize = 48;
const MAX_SELECTOR_BYTES: usize = 600;
const LABEL_BYTES: usize = 48;

/// Finds the regions, and sets each line's.
pub(super) fn mark(html: &Html, page: &mut Page, parts: &Parts, choice: &Choice) -> Result<Vec<Region>, Unreadable> {
    let names = Names::of(html, page);
    let (mut regions, mut elements): (Vec<Region>, Vec<usize>) = Default::default();
    // For each element, the innermost region that holds it and that region's number of lines.
    let mut within: Vec<Option<(u32, usize)>> = vec![None; page.elements.len()];
    for (index, element) in page.elements.iter().enumerate().skip(1) {
        let (around, held, role) = (within[element.parent], &parts.contents[index], parts.roles[index]);
        within[index] = around;
        let is_selected = choice.selected.contains(&element.node);
        let has_room = regions.len() < if role.is_some() || is_selected { 2 * MAX_REGIONS } else { MAX_REGIONS };
        let is_new = role.is_some() || is_selected || around.is_none_or(|(_, lines)| held.lines < lines);
        if held.lines == 0 || !has_room || !is_new || !can_be_region(element.tag) {
            continue;
        }
        // Comparing tells by its region which item a list is nested in.
        let is_sublist = matches!(element.tag.name(), "ul" | "ol") && page.name(element.parent) == "li";
        let stands_out = role.is_some() || is_selected || is_sublist || (held.lines > 1 && element.tag.name() != "li");
        if let Some(path) = if stands_out { names.path(page, index) } else { names.unique(element.tag) } {
            let label = role.filter(|role| *role != Role::Article).map_or_else(
                || opening(&page.lines[held.first_line].block.text, LABEL_BYTES),
                |role| role.label().into(),
            );
            within[index] = Some((regions.len() as u32, held.lines));
            let parent = around.map(|(region, _)| region);
            regions.push(Region { selector: path.clone(), path, is_selected, label, parent });
            elements.push(index);
        }
    }
    for line in &mut page.lines {
        line.block.region = within[line.owner].map(|(region, _)| region);
    }
    let portraits = if choice.selected.is_empty() && choice.removed.is_empty() {
        Portraits::of(page, parts, &names).among(&elements.into_iter().map(Some).collect::<Vec<_>>())
    } else {
        // A part is looked for on the whole page, so that is where it is described.
        let whole = walk(html, &Choice::default())?;
        let places: HashMap<_, _> = whole.elements.iter().enumerate().map(|(at, it)| (it.node, at)).collect();
        let elements: Vec<_> = elements.into_iter().map(|at| places.get(&page.elements[at].node).copied()).collect();
        Portraits::of(&whole, &Parts::of(&whole), &names).among(&elements)
    };
    for (region, part) in regions.iter_mut().zip(portraits) {
        if let Some(part) = part {
            region.selector = Part { name: region.label.clone(), ..part }.to_string();
        }
    }
    Ok(regions)
}

pub(super) fn can_be_region(tag: &Tag) -> bool {
    let name = tag.name();
    roles::breaks_line(name) && !matches!(name, "html" | "body" | "thead" | "tbody" | "tr" | "td" | "th" | "option")
}

/// How often each way of naming an element occurs on the page.
pub(super) struct Names<'a> {
    counts: HashMap<(&'a str, &'static str, &'a str), u32>,
    /// Each element's position among its siblings with the same tag, from 1.
    positions: Vec<u32>,
}

impl<'a> Names<'a> {
    pub fn of(html: &'a Html, page: &Page) -> Self {
        let mut counts = HashMap::default();
        for tag in html.tree.values().filter_map(|node| node.as_element()).filter(|tag| can_be_region(tag)) {
            for (sign, name) in names_of(tag) {
                *counts.entry((tag.name(), sign, name)).or_default() += 1;
            }
        }
        let (mut positions, mut seen) = (vec![0; page.elements.len()], HashMap::default());
        for (parent, element) in page.elements.iter().enumerate() {
            seen.clear();
            let mut child = parent + 1;
            while child < element.end {
                let count = seen.entry(&page.elements[child].tag.name.local).or_default();
                *count += 1;
                positions[child] = *count;
                child = page.elements[child].end;
            }
        }
        Self { counts, positions }
    }

    /// See [`Part::mark`].
    pub fn mark(&self, tag: &Tag) -> String {
        let unique = names_of(tag).filter(|&(sign, name)| self.counts.get(&(tag.name(), sign, name)) == Some(&1));
        match unique.min_by_key(|(sign, _)| ["#", ".", ""].iter().position(|it| it == sign)) {
            Some(("", _)) => "!".to_owned(),
            Some((sign, name)) => format!("{sign}{name}"),
            None => String::new(),
        }
    }

    fn unique(&self, tag: &Tag) -> Option<String> {
        let (sign, name) =
            names_of(tag).find(|&(sign, name)| self.counts.get(&(tag.name(), sign, name)) == Some(&1))?;
        Some(format!("{}{sign}{name}", tag.name()))
    }

    /// A unique name, or else the steps down from the nearest ancestor that has one.
    fn path(&self, page: &Page, element: usize) -> Option<String> {
        let mut steps = Vec::new();
        for index in page.ancestry(element).take(MAX_STEPS) {
            let tag = page.elements[index].tag;
            if let Some(name) = if tag.name() == "body" { Some("body".into()) } else { self.unique(tag) } {
                steps.push(name);
                steps.reverse();
                return Some(steps.join(" > ")).filter(|path| path.len() <= MAX_SELECTOR_BYTES);
            }
            let name = Some(tag.name()).filter(|&name| is_identifier(name) && name != "template")?;
            steps.push(format!("{name}:nth-of-type({})", self.positions[index]));
        }
        None
    }
}

/// The ways to name an element, best first.
fn names_of(tag: &Tag) -> impl Iterator<Item = (&'static str, &str)> {
    let is_landmark = matches!(tag.name(), "main" | "article" | "nav" | "header" | "footer" | "aside" | "table");
    let id = attribute(tag, "id").map(|id| ("#", id));
    let classes = attribute(tag, "class").unwrap_or_default().split_ascii_whitespace().map(|class| (".", class));
    is_landmark
        .then_some(("", ""))
        .into_iter()
        .chain(id.into_iter().chain(classes).filter(|(_, name)| is_lasting(name)))
}

/// Names with digits are mostly made by a build, and change with the next.
fn is_lasting(name: &str) -> bool {
    (3..=MAX_NAME_BYTES).contains(&name.len())
        && !name.bytes().any(|byte| byte.is_ascii_digit())
        && is_identifier(name)
        && !["css-", "sc-", "jsx-"].iter().any(|prefix| name.starts_with(prefix))
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_'))
}
