//! Small elements within a line, whose look says more or less than their text.

use ego_tree::NodeRef;
use scraper::Node;
use scraper::node::Element as Tag;

use super::page::attribute;
use super::{furniture, roles};

fn first_text<'a>(node: NodeRef<'a, Node>) -> &'a str {
    node.descendants().take(8).find_map(|node| node.value().as_text()).map_or("", |text| text)
}

pub(super) fn starts_with_number(node: NodeRef<Node>) -> bool {
    first_text(node).trim_start_matches(['-', '−', '–']).starts_with(|first: char| first.is_ascii_digit())
}

/// What a picture or an icon stands for.
pub(super) fn picture<'a>(node: NodeRef<'a, Node>, tag: &'a Tag) -> Option<&'a str> {
    let class = attribute(tag, "class").unwrap_or_default();
    let drawn = if class.contains("material-") { first_text(node) } else { "" };
    let sign = class.split([' ', '-', '_']).chain(drawn.trim().split('_')).find_map(|word| match word {
        "check" | "checkmark" | "tick" | "done" => Some("✓"),
        "times" | "cross" | "xmark" | "close" | "cancel" => Some("✗"),
        _ => None,
    });
    ["alt", "aria-label", "title"].iter().find_map(|name| attribute(tag, name)).or(sign)
}

/// Whether it is a heading's own link, or tells screen readers that a link opens a new window or a note begins.
pub(super) fn is_ornament(node: NodeRef<Node>, tag: &Tag) -> bool {
    let is_one_text = || node.first_child().is_some_and(|child| child.value().is_text() && !child.has_siblings());
    let is_hidden =
        |class: &str| ["sr-only", "hidden", "screen-reader", "invisible"].iter().any(|name| class.contains(name));
    let announces_a_note = || {
        let around = node.parent().and_then(|parent| parent.value().as_element());
        first_text(node).trim_end().ends_with(':') && around.is_some_and(|it| roles::has_word(it, "class", &["note"]))
    };
    match tag.name() {
        "a" => is_one_text() && matches!(first_text(node).trim(), "#" | "¶" | "🔗"),
        "span" => {
            is_one_text()
                && attribute(tag, "class").is_some_and(is_hidden)
                && (furniture::describes_a_link(first_text(node)) || announces_a_note())
        }
        _ => false,
    }
}

/// Whether the element follows another with nothing between them, as a label and its value that a style sets apart do.
pub(super) fn abuts(node: NodeRef<Node>, tag: &Tag) -> bool {
    let is_box = |tag: &Tag| matches!(tag.name(), "span" | "time" | "strong" | "b" | "small");
    is_box(tag) && node.prev_sibling().is_some_and(|before| before.value().as_element().is_some_and(is_box))
}

/// Whether a style sets the element apart from the words beside it: a provision's number, or where it applies.
pub(super) fn is_label(tag: &Tag) -> bool {
    let names_a_number = |class: &str| ["No", "num", "Num", "nr", "umber", "abel"].iter().any(|it| class.ends_with(it));
    tag.name() == "span" && (attribute(tag, "class").is_some_and(names_a_number) || is_extent(tag))
}

pub(super) fn is_extent(tag: &Tag) -> bool {
    roles::has_word(tag, "class", &["extent"])
}

/// Whether text that starts with `next` is a new word after `line`: "Updated" and "January", but not "i" and "Phone".
pub(super) fn starts_a_word(line: &str, next: char) -> bool {
    let ends_in_word = line.chars().rev().take(3).filter(|last| last.is_lowercase()).count() == 3;
    let is_a_number = line.len() <= 6 && line.starts_with(|first: char| first.is_ascii_digit());
    (next.is_uppercase() || next.is_ascii_digit()) && ends_in_word || next.is_uppercase() && is_a_number
}
