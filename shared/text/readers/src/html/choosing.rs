//! Finding what a source's `select` and `remove` options name.

use std::cell::LazyCell;

use ego_tree::NodeId;
use foldhash::HashSet;
use lwd_document::{Part, Unreadable, UnreadableKind};
use scraper::Html;

use super::parts::Parts;
use super::portraits::Portraits;
use super::regions::Names;
use super::walk::{Choice, walk};
use super::xpath::{Tree, XPath};
use crate::{ReadOptions, options};

/// One way to name parts of a page.
pub(crate) enum Selector {
    Part(Part),
    Css(scraper::Selector),
    XPath(XPath),
}

impl Selector {
    /// The error is a sentence.
    pub fn parse(entry: &str) -> Result<Self, String> {
        if Part::is_meant_by(entry) {
            let damaged = || "A chosen part has been edited, and can no longer be used. Choose it again.".to_owned();
            return Part::parse(entry).map(Self::Part).ok_or_else(damaged);
        }
        match XPath::within(entry) {
            Some(path) => XPath::parse(path).map(Self::XPath).map_err(|fault| unusable(entry, &fault)),
            None => scraper::Selector::parse(entry).map(Self::Css).map_err(|_| {
                format!("“{entry}” is not a CSS selector, such as main or #fees. XPath starts with /, ( or xpath:.")
            }),
        }
    }
}

fn unusable(path: &str, fault: &str) -> String {
    format!("“{path}” cannot be used as XPath 1.0: {fault}.")
}

pub(super) fn choose(html: &Html, options: &ReadOptions) -> Result<Choice, Unreadable> {
    // Only elements can be read, so a piece of text stands for the one around it.
    let element = |id| match html.tree.get(id)? {
        node if node.value().is_text() => node.parent().map(|parent| parent.id()),
        node if node.value().is_document() => Some(html.root_element().id()),
        _ => Some(id),
    };
    let (selected, lost) = matching(html, "select", &options.select)?;
    let (removed, unfound) = matching(html, "remove", &options.remove)?;
    // Reading the rest would pass off what is missing as repealed.
    let selected = selected.into_iter().filter(|_| lost.is_empty()).filter_map(element).collect();
    Ok(Choice { selected, removed, lost: lost.into_iter().next(), unfound })
}

/// What the entries match, and the names of the chosen parts among them that match nothing.
fn matching(
    html: &Html,
    field: &'static str,
    entries: &[String],
) -> Result<(HashSet<NodeId>, Vec<String>), Unreadable> {
    let (selectors, tree) = (options::selectors(field, entries)?, LazyCell::new(|| Tree::of(html)));
    let (mut found, mut wanted, mut unfound) = (HashSet::default(), Vec::new(), Vec::new());
    for (selector, entry) in selectors.iter().zip(entries) {
        let refusal = |fault: String| Unreadable::new(UnreadableKind::Unsupported, unusable(entry, &fault));
        match selector {
            Selector::Part(part) => wanted.push(part),
            Selector::Css(css) => found.extend(html.select(css).map(|element| element.id())),
            Selector::XPath(path) => found.extend(path.find(&tree).map_err(refusal)?),
        }
    }
    if !wanted.is_empty() {
        let page = walk(html, &Choice::default())?;
        let (parts, names) = (Parts::of(&page), Names::of(html, &page));
        for (part, places) in wanted.iter().zip(Portraits::of(&page, &parts, &names).find(&wanted)) {
            unfound.extend(places.is_empty().then(|| part.name.clone()));
            found.extend(places);
        }
    }
    Ok((found, unfound))
}
