//! RSS and Atom: each entry's title and text. Time stamps are not watched, as feeds renew them without cause.

use lwd_document::{Block, BlockKind, Document, Format, Link, Unreadable};
use url::Url;

use super::limits::Blocks;
use super::one_line;
use super::tree::{self, Element, Node};
use crate::html::{file_name, fragment_blocks};

pub(super) fn read(source: &str, url: Option<&str>) -> Result<Document, Unreadable> {
    let root = tree::parse(source)?;
    let channel = root.child("channel").unwrap_or(&root);
    let base = url.and_then(|url| Url::parse(url).ok());
    let title = title(channel);
    let mut blocks = Blocks::default();
    let mut links = Vec::new();
    // So that a feed with no entries yet can be watched for its first.
    blocks.push(Block::heading(1, title.clone()))?;
    let entries = root.all("entry").chain(root.all("item")).chain(root.all("channel").flat_map(|c| c.all("item")));
    for entry in entries {
        let title = self::title(entry);
        blocks.push(Block::heading(2, title.clone()))?;
        let date = ["pubDate", "published", "date", "updated"].iter().find_map(|name| entry.child(name));
        blocks.extend(
            date.map(|date| Block { main: false, ..Block::new(BlockKind::Paragraph, one_line(&date.text())) }),
        )?;
        let full = ["encoded", "content"].iter().flat_map(|name| entry.all(name)).flat_map(content);
        let full: Vec<Block> = full.collect();
        let summary = ["description", "summary"].iter().flat_map(|name| entry.all(name)).flat_map(content);
        blocks.extend(summary.filter(|block| full.iter().take(20).all(|other| other.text != block.text)))?;
        blocks.extend(full)?;
        links
            .extend(entry.all("link").chain(entry.all("enclosure")).filter_map(|element| link(element, &title, &base)));
    }
    Ok(Document { title: (!title.is_empty()).then_some(title), links, ..Document::new(Format::Feed, blocks.list) })
}

fn title(of: &Element) -> String {
    let blocks = of.all("title").map(content).find(|blocks| !blocks.is_empty()).unwrap_or_default();
    blocks.iter().map(|block| block.text.as_str()).collect::<Vec<_>>().join(" ")
}

fn content(element: &Element) -> Vec<Block> {
    match element.attribute("type") {
        Some("text") => vec![Block::new(BlockKind::Paragraph, one_line(&element.text()))],
        _ if element.elements().next().is_some() => fragment_blocks(&as_html(element)),
        _ => fragment_blocks(&element.text()),
    }
}

fn as_html(element: &Element) -> String {
    let html = |node: &Node| match node {
        Node::Text(text) => quick_xml::escape::escape(text).into_owned(),
        Node::Element(inner) => format!("<{0}>{1}</{0}>", inner.name, as_html(inner)),
    };
    element.children.iter().map(html).collect()
}

fn link(element: &Element, title: &str, base: &Option<Url>) -> Option<Link> {
    let text = element.text();
    let address = element.attribute("href").or(element.attribute("url")).unwrap_or(&text).trim();
    let url = Url::options().base_url(base.as_ref()).parse(address).ok().filter(|_| !address.is_empty())?;
    let is_web = matches!(url.scheme(), "http" | "https");
    is_web.then(|| Link {
        is_document: file_name(&url, false).is_some(),
        url: url.into(),
        text: title.to_owned(),
        main: true,
    })
}
