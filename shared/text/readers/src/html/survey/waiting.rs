//! Regions of the content that are empty, or only hold a place, until a script fills them.

use std::sync::LazyLock;

use ego_tree::NodeRef;
use foldhash::HashSet;
use lwd_document::wording::Words;
use regex::Regex;
use scraper::node::Element as Tag;
use scraper::{Html, Node};

use super::Content;
use crate::html::page::attribute;
use crate::html::roles::has_word;
use crate::unreadable::is_placeholder;

const PLACEHOLDER_BYTES: usize = 80;
/// The most nodes in a region that is still to be filled.
const FEW_NODES: usize = 30;

/// The id or class by which a script looks an element up.
static LOOKED_UP: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#"(?:getElementById|getElementsByClassName|querySelector(?:All)?|\$|jQuery)\(\s*["'`][#.]?([\w-]+)"#)
        .expect("a valid pattern")
});

#[derive(Default)]
pub(super) struct Regions {
    pub count: usize,
    pub says_loading: bool,
    /// The text in them, without its spaces.
    pub placeholder_bytes: usize,
}

pub(super) fn regions(html: &Html, content: &Content, scripts: &[&str]) -> Regions {
    let looked_up = scripts.iter().flat_map(|script| LOOKED_UP.captures_iter(script));
    let looked_up: HashSet<&str> = looked_up.filter_map(|found| Some(found.get(1)?.as_str())).collect();
    let mut regions = Regions::default();
    for node in html.tree.nodes() {
        let Node::Element(tag) = node.value() else { continue };
        let Some(text) = short_text(node).filter(|_| can_wait(tag)) else { continue };
        let mut names =
            ["id", "class"].into_iter().filter_map(|name| attribute(tag, name)).flat_map(str::split_whitespace);
        let is_awaited = is_busy(tag) || names.any(|name| looked_up.contains(name));
        let says_loading = says_loading(node, tag, &text);
        let waits = says_loading || is_awaited || (text.is_empty() && is_slot(node, tag));
        if waits && content.holds(tag, says_loading || is_awaited) {
            regions.count += 1;
            regions.says_loading |= says_loading;
            regions.placeholder_bytes += own_text(node).flat_map(str::split_whitespace).map(str::len).sum::<usize>();
        }
    }
    regions
}

fn can_wait(tag: &Tag) -> bool {
    matches!(tag.name(), "div" | "section" | "article" | "main" | "p" | "span" | "strong" | "b" | "em" | "output")
        || matches!(tag.name(), "table" | "tbody" | "td" | "ul" | "ol" | "li" | "dl" | "dd" | "pre")
        || tag.name().contains('-')
}

fn own_text(node: NodeRef<'_, Node>) -> impl Iterator<Item = &str> {
    node.children().filter_map(|child| child.value().as_text()).map(|text| &**text)
}

/// All the text of an element that has little, and nothing else to show.
fn short_text(region: NodeRef<Node>) -> Option<String> {
    let is_noscript = |node: NodeRef<Node>| node.value().as_element().is_some_and(|tag| tag.name() == "noscript");
    let mut text = String::new();
    for (count, node) in region.descendants().enumerate() {
        match node.value() {
            _ if count > FEW_NODES || text.len() > PLACEHOLDER_BYTES => return None,
            Node::Element(tag) if matches!(tag.name(), "a" | "button" | "input" | "select" | "textarea") => {
                return None;
            }
            Node::Element(tag) if matches!(tag.name(), "iframe" | "object" | "embed" | "video" | "canvas") => {
                return None;
            }
            Node::Text(run) if !node.ancestors().take(2).any(is_noscript) => {
                text.push_str(run.trim());
            }
            _ => {}
        }
    }
    (text.len() <= PLACEHOLDER_BYTES).then_some(text)
}

fn is_busy(tag: &Tag) -> bool {
    attribute(tag, "aria-busy") == Some("true")
        || attribute(tag, "role") == Some("progressbar")
        || has_word(tag, "class", &["loading", "loader", "spinner", "skeleton"])
}

/// In any language, words that trail off in a box with a name; or a template's braces.
fn says_loading(node: NodeRef<Node>, tag: &Tag, text: &str) -> bool {
    if text.is_empty() || own_text(node).all(|run| run.trim().is_empty()) {
        return false;
    }
    let around = node.parent().and_then(|parent| parent.value().as_element()).filter(|around| can_wait(around));
    let is_only_child = || node.parent().and_then(short_text).is_some_and(|all| all == text);
    let trails_off = text.ends_with('…') || text.ends_with("...");
    (trails_off && (is_named(tag) || around.is_some_and(is_named) && is_only_child()))
        || (text.contains("{{") && text.contains("}}"))
        || is_placeholder(text, &Words::of(text))
}

fn is_named(tag: &Tag) -> bool {
    tag.attrs().any(|(name, _)| matches!(name, "id" | "aria-live") || name.starts_with("data-"))
}

/// Whether an element with no text is one that a script could find and fill, and no picture, icon or anchor.
fn is_slot(node: NodeRef<Node>, tag: &Tag) -> bool {
    let is_picture =
        |inner: NodeRef<Node>| inner.value().as_element().is_some_and(|it| matches!(it.name(), "img" | "svg"));
    let follows_words =
        || node.prev_sibling().and_then(|before| before.value().as_text()).is_some_and(|text| !text.trim().is_empty());
    !node.descendants().any(is_picture)
        && attribute(tag, "aria-hidden") != Some("true")
        && match tag.name() {
            "span" | "strong" | "b" | "em" => is_named(tag) && follows_words(),
            "td" | "li" => attribute(tag, "id").is_some(),
            "tbody" | "main" => true,
            name => is_named(tag) || name.contains('-'),
        }
}
