//! RSS, Atom and sitemaps. `feed-rs` 3.0 and `feedparser-rs` 0.7 give no entry of a feed that has a bare `&`, read
//! no sitemaps, and would only take the place of the choice of fields below.

use itertools::Itertools;
use lwd_document::{Block, BlockKind, Document, Format, Unreadable};

use super::listing::{Listing, Publication};
use super::one_line;
use super::tree::{self, Element, Node};
use crate::html::{base_of, fragment_blocks};

/// Best first.
const ENTRY_STAMPS: [&str; 6] = ["pubDate", "published", "issued", "date", "updated", "modified"];
const FEED_STAMPS: [&str; 3] = ["lastBuildDate", "pubDate", "updated"];

pub(super) fn read(source: &str, url: Option<&str>) -> Result<Document, Unreadable> {
    let root = tree::parse(source, &[])?;
    let channel = root.child("channel").unwrap_or(&root);
    let mut listing = Listing::new(base_of(url, root.attribute("base")));
    let title = title(channel);
    listing.blocks.push(Block::heading(1, title.clone()))?;
    let updated = text_of(channel, &FEED_STAMPS);
    listing.blocks.extend(updated.map(|stamp| Block::metadata(format!("Updated: {stamp}"))))?;
    let entries = root.all("entry").chain(root.all("item")).chain(root.all("channel").flat_map(|c| c.all("item")));
    let pages = root.all("url").chain(root.all("sitemap"));
    entries.map(entry).chain(pages.map(page)).try_for_each(|publication| listing.add(publication))?;
    // A news sitemap holds only the last days' articles, as a feed does.
    let is_sitemap = matches!(root.name.as_str(), "urlset" | "sitemapindex")
        && root.all("url").all(|page| page.child("news").is_none());
    Ok(Document { title: (!title.is_empty()).then_some(title), is_sitemap, ..listing.finish(Format::Feed) })
}

fn entry(entry: &Element) -> Publication {
    let full: Vec<Block> = ["encoded", "content"].iter().flat_map(|name| entry.all(name)).flat_map(content).collect();
    let summary = ["description", "summary"].iter().flat_map(|name| entry.all(name)).flat_map(content);
    let mut body: Vec<Block> = summary.filter(|block| full.iter().take(20).all(|it| it.text != block.text)).collect();
    body.extend(full);
    let id = text_of(entry, &["guid", "id"]).or_else(|| entry.attribute("about").map(str::to_owned));
    let links = || entry.all("link").filter(|link| !matches!(link.attribute("rel"), Some("replies" | "edit")));
    let is_own = |link: &&Element| matches!(link.attribute("rel"), None | Some("alternate"));
    let is_file = |link: &&Element| link.attribute("type").is_some_and(|kind| !kind.contains("html"));
    let own = links().filter(is_own).sorted_by_key(is_file);
    let mut addresses: Vec<String> = own.map(address).filter(|it| !it.is_empty()).collect();
    let is_a_name = entry.child("guid").and_then(|guid| guid.attribute("isPermaLink")) == Some("false");
    if addresses.is_empty() && !is_a_name {
        addresses.extend(id.clone().filter(|id| id.starts_with("http")));
    }
    addresses.extend(links().filter(|link| !is_own(link)).chain(entry.all("enclosure")).map(address));
    Publication { id, title: title(entry), addresses, stamp: text_of(entry, &ENTRY_STAMPS), body }
}

/// A sitemap's page, which has only its address for a title.
fn page(page: &Element) -> Publication {
    let addresses = text_of(page, &["loc"]).into_iter().collect();
    Publication { addresses, stamp: text_of(page, &["lastmod"]), ..Publication::default() }
}

/// The text of the first of these children that has any.
fn text_of(parent: &Element, names: &[&str]) -> Option<String> {
    let children = names.iter().flat_map(|name| parent.all(name));
    children.map(|child| one_line(&child.text())).find(|text| !text.is_empty())
}

fn address(link: &Element) -> String {
    link.attribute("href").or(link.attribute("url")).map_or_else(|| one_line(&link.text()), one_line)
}

fn title(of: &Element) -> String {
    let blocks = of.all("title").map(content).find(|blocks| !blocks.is_empty()).unwrap_or_default();
    blocks.iter().map(|block| block.text.as_str()).join(" ")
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
