//! XML, whether it holds data (a row for each record) or prose (a paragraph for each element with text).

use std::collections::HashSet;

use lwd_document::{Block, BlockKind, Cell, Document, Format, Unreadable};

use super::json::{cell, join, push_record};
use super::limits::Blocks;
use super::one_line;
use super::tree::{self, Element, Node};

const PROSE: &str = "p para paragraph text content al alinea li item block note span num pnumber enum";
const HEADINGS: &str = "heading head hd titre ueberschrift h1 h2 h3 h4";
/// Attributes that say how something looks, or that only software reads.
const PRESENTATION: &str = "class style lang space width height align valign schemalocation eid guid wid";
/// A value longer than this is prose.
const MAX_FIELD_BYTES: usize = 200;

fn is_among(list: &str, name: &str) -> bool {
    list.split(' ').any(|known| known.eq_ignore_ascii_case(name))
}

pub(super) fn read(source: &str) -> Result<Document, Unreadable> {
    let root = tree::parse(source)?;
    let mut blocks = Blocks::default();
    if root.has_own_text() {
        walk("", &root, 0, &mut blocks)?;
    } else {
        blocks.extend(attributes(&root).into_iter().map(|cell| Block::row(vec![cell])))?;
        root.elements().try_for_each(|child| walk("", child, 0, &mut blocks))?;
    }
    Ok(Document::new(Format::Xml, blocks.list))
}

fn attributes(element: &Element) -> Vec<Cell> {
    let mut kept: Vec<_> = element.attributes.iter().filter(|(name, _)| !is_among(PRESENTATION, name)).collect();
    kept.sort();
    kept.into_iter()
        .map(|(name, value)| cell(&join("", name), one_line(value)))
        .filter(|cell| !cell.text.is_empty())
        .collect()
}

/// An element's text, with what it marks as deleted set off as a web page's is.
fn words(element: &Element) -> String {
    let text = |node: &Node| match node {
        Node::Text(text) => text.clone(),
        Node::Element(inner) if is_among("del s strike repeal", &inner.name) => super::text::struck_out(&words(inner)),
        Node::Element(inner) if inner.children.is_empty() || is_among(PROSE, &inner.name) => {
            format!(" {} ", words(inner))
        }
        Node::Element(inner) => words(inner),
    };
    element.children.iter().map(text).collect()
}

/// The cells of an element that holds one short value and nothing else.
fn field(element: &Element) -> Option<Vec<Cell>> {
    let is_leaf =
        element.elements().next().is_none() && !is_among(PROSE, &element.name) && !is_among(HEADINGS, &element.name);
    let text =
        is_leaf.then(|| one_line(&element.text())).filter(|text| !text.is_empty() && text.len() <= MAX_FIELD_BYTES)?;
    let mut cells = attributes(element);
    let name = join("", &element.name);
    cells.iter_mut().for_each(|cell| cell.header = cell.header.as_ref().map(|header| join(&name, header)));
    cells.push(cell(&name, text));
    Some(cells)
}

fn walk(parent: &str, element: &Element, depth: u8, blocks: &mut Blocks) -> Result<(), Unreadable> {
    let path = join(parent, &element.name);
    let mut cells = attributes(element);
    if element.has_own_text() {
        let text = one_line(&words(element));
        if is_among(HEADINGS, &element.name) {
            return blocks.push(Block::heading(depth.max(1), text));
        }
        if field(element).is_none() {
            // In prose an id only serves links, and is often made afresh for each edition.
            cells.retain(|cell| !is_among("id", cell.header.as_deref().unwrap_or_default()));
            push_record(&path, cells, blocks)?;
            return blocks.push(Block::new(BlockKind::Paragraph, text));
        }
        if cells.is_empty() {
            return blocks.push(Block::row(vec![cell(&path, text)]));
        }
        cells.push(cell(&join("", &element.name), text));
        return push_record(parent, cells, blocks).map(drop);
    }
    // Children that each occur once are this record's fields; those that repeat are a list.
    let (mut seen, mut repeated) = (HashSet::new(), HashSet::new());
    repeated.extend(element.elements().map(|child| &child.name).filter(|name| !seen.insert(*name)));
    let mut nested = Vec::new();
    for child in element.elements() {
        match field(child).filter(|_| !repeated.contains(&child.name)) {
            Some(fields) => cells.extend(fields),
            None => nested.push(child),
        }
    }
    let own = push_record(&path, cells, blocks)?;
    nested.into_iter().try_for_each(|child| walk(&own, child, depth + 1, blocks))
}
