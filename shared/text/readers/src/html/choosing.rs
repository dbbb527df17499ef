//! Finding what a source's `select` and `remove` options name.

use std::cell::LazyCell;

use ego_tree::NodeId;
use foldhash::HashSet;
use lwd_document::{Unreadable, UnreadableKind};
use scraper::Html;

use super::walk::Choice;
use super::xpath::{Tree, XPath};
use crate::{ReadOptions, options};

/// One way to name parts of a page.
pub(crate) enum Selector {
    Css(scraper::Selector),
    XPath(XPath),
}

impl Selector {
    /// The error is a sentence.
    pub fn parse(entry: &str) -> Result<Self, String> {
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
    let selected = matching(html, "select", &options.select)?.into_iter().filter_map(element).collect();
    Ok(Choice { selected, removed: matching(html, "remove", &options.remove)? })
}

fn matching(html: &Html, field: &'static str, entries: &[String]) -> Result<HashSet<NodeId>, Unreadable> {
    let (mut found, tree) = (HashSet::default(), LazyCell::new(|| Tree::of(html)));
    for (selector, entry) in options::selectors(field, entries)?.iter().zip(entries) {
        let refusal = |fault: String| Unreadable::new(UnreadableKind::Unsupported, unusable(entry, &fault));
        match selector {
            Selector::Css(css) => found.extend(html.select(css).map(|element| element.id())),
            Selector::XPath(path) => found.extend(path.find(&tree).map_err(refusal)?),
        }
    }
    Ok(found)
}
