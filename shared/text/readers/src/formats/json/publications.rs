//! Records that are publications: the items of a JSON Feed, and results with a title, a link and a date.

use foldhash::HashSet;
use lwd_document::wording::Words;
use lwd_document::{Block, BlockKind, Document, Format, Unreadable};
use serde_json::Value;

use super::keys;
use super::records::Record;
use super::values::{cell, day, flat, for_each_leaf};
use crate::formats::listing::{Listing, Publication};
use crate::formats::{has_markup, one_line};
use crate::html::fragment_blocks;

/// How many records are looked at to tell what all of them are.
const SAMPLE: usize = 50;
/// A longer value is a paragraph, and no cell.
const MAX_CELL_BYTES: usize = 120;

pub(super) fn is_feed(root: &Value) -> bool {
    root["version"].as_str().is_some_and(|version| version.contains("jsonfeed.org/version/"))
        && root["items"].is_array()
}

pub(super) fn read_feed(root: &Value, mut listing: Listing) -> Result<Document, Unreadable> {
    let text = |value: &Value| Some(flat(value, |_, _| true)).filter(|text| !text.is_empty());
    let title = text(&root["title"]);
    listing.blocks.extend(title.clone().map(|title| Block::heading(1, title)))?;
    for item in root["items"].as_array().into_iter().flatten() {
        let files = item["attachments"].as_array().into_iter().flatten().map(|file| &file["url"]);
        let mut body = paragraphs(item["summary"].as_str().unwrap_or_default());
        body.extend(match item["content_html"].as_str() {
            Some(html) => fragment_blocks(html),
            None => paragraphs(item["content_text"].as_str().unwrap_or_default()),
        });
        body.dedup_by(|a, b| a.text == b.text);
        listing.add(Publication {
            id: text(&item["id"]),
            title: text(&item["title"]).unwrap_or_default(),
            addresses: [&item["url"], &item["external_url"]].into_iter().chain(files).filter_map(text).collect(),
            stamp: text(&item["date_published"]).or_else(|| text(&item["date_modified"])),
            body,
        })?;
    }
    Ok(Document { title, ..listing.finish(Format::Feed) })
}

fn paragraphs(text: &str) -> Vec<Block> {
    if has_markup(text) {
        return fragment_blocks(text);
    }
    let lines = text.split("\n\n").map(one_line).filter(|line| !line.is_empty());
    lines.map(|line| Block::new(BlockKind::Paragraph, line)).collect()
}

/// Whether records are publications. A person's "title" is one word, and no headline.
pub(super) fn are_publications(records: &[Record], is_paged: bool) -> bool {
    let sample: Vec<Publication> = records.iter().take(SAMPLE).map(publication).collect();
    let is_whole = |it: &&Publication| {
        !it.title.is_empty() && it.stamp.is_some() && (!it.addresses.is_empty() || (is_paged && it.id.is_some()))
    };
    let titles: HashSet<&str> = sample.iter().map(|it| it.title.as_str()).collect();
    let identities: HashSet<_> = sample.iter().map(|it| it.id.as_ref().or(it.addresses.first())).collect();
    let words: usize = titles.iter().map(|title| Words::of(title).count()).sum();
    let is_named =
        |record: &Record| ["surname", "last_name", "lastName"].iter().any(|key| record.value.get(key).is_some());
    sample.iter().filter(is_whole).count() * 10 >= sample.len() * 8
        && words * 2 >= titles.len() * 3
        && identities.len() * 2 > titles.len()
        && !records.iter().take(SAMPLE).any(is_named)
}

fn address(value: &Value) -> Option<&str> {
    let is_address = |text: &&str| {
        (text.starts_with("http://") || text.starts_with("https://") || text.starts_with('/')) && !text.contains(' ')
    };
    value.as_str().filter(is_address)
}

fn is_watched(path: &str, value: &Value) -> bool {
    !keys::is_restless(path) && address(value).is_none()
}

pub(super) fn publication(record: &Record) -> Publication {
    let mut leaves = Vec::new();
    for_each_leaf("", record.value, &mut |path, leaf| leaves.push((path.to_owned(), leaf)));
    let depth = |path: &str| path.trim_end_matches(" › rendered").matches('›').count();
    let best = |rank: &dyn Fn(&str, &Value) -> Option<usize>| {
        let ranked =
            leaves.iter().enumerate().filter_map(|(at, (path, leaf))| Some((depth(path), rank(path, leaf)?, at)));
        ranked.min().map(|(.., at)| at)
    };
    let has_text = |leaf: &Value| leaf.as_str().is_some_and(|text| !text.is_empty());
    let title = best(&|path, leaf| has_text(leaf).then(|| keys::title_rank(path))?);
    let stamp = best(&|path, leaf| day(leaf).and_then(|_| keys::date_rank(path)));
    let id = best(&|path, leaf| {
        (depth(path) == 0 && (has_text(leaf) || leaf.is_number()) && keys::is_id(path)).then_some(0)
    });
    // Of what is nested, only a file's own address belongs to the publication, as that of a data set's resource.
    let nested = leaves.iter().filter_map(|(path, leaf)| Some((path, leaf.as_array()?)));
    let nested = nested.filter(|(path, _)| ["resources", "attachments", "files"].iter().any(|it| path.ends_with(it)));
    let files = nested.flat_map(|(_, items)| items).filter_map(|item| address(&item["url"]));
    let own = leaves.iter().filter(|(path, _)| !keys::is_restless(path) || path.ends_with("self"));
    let mut own: Vec<_> =
        own.filter_map(|(path, leaf)| Some((keys::link_rank(path), depth(path), address(leaf)?))).collect();
    own.retain(|(rank, ..)| *rank < 3);
    own.sort_by_key(|&(rank, depth, _)| (depth, rank));
    let (mut body, mut cells) = (Vec::new(), Vec::new());
    for (at, (path, leaf)) in leaves.iter().enumerate() {
        let is_stamp = || day(leaf).is_some() && keys::date_rank(path).is_some_and(|rank| rank != 2);
        match leaf.as_str() {
            _ if [title, stamp, id].contains(&Some(at)) || !is_watched(path, leaf) || is_stamp() => {}
            Some(text) if text.len() > MAX_CELL_BYTES || has_markup(text) => body.extend(paragraphs(text)),
            _ => cells.push(cell(path, flat(leaf, is_watched))),
        }
    }
    body.push(Block::row(cells));
    body.retain(|block| !block.text.is_empty());
    let text = |at: usize| flat(leaves[at].1, |_, _| true);
    Publication {
        id: id.map(text).or(record.key.map(str::to_owned)),
        title: title.map(|at| unescaped(text(at))).unwrap_or_default(),
        addresses: own.into_iter().map(|(.., address)| address).chain(files).map(str::to_owned).collect(),
        stamp: stamp.map(text),
        body,
    }
}

/// A title can be HTML with entities and no tag, as WordPress's are.
fn unescaped(title: String) -> String {
    let is_escaped = title.contains('&') && title.contains(';') && !title.contains('<');
    if is_escaped { fragment_blocks(&title).into_iter().map(|block| block.text).collect() } else { title }
}
