//! A page's links, and the files among them.

use foldhash::HashSet;
use lwd_document::{Block, BlockKind, Link};
use percent_encoding::percent_decode_str;
use scraper::node::Element as Tag;
use url::Url;

use super::content::Place;
use super::page::{Hyperlink, Line, Page, attribute};
use super::parts::Parts;
use super::roles::Role;
use super::text::tidy;
use crate::OrderedMap;

const FILE_ENDINGS: [&str; 13] =
    ["pdf", "doc", "docx", "odt", "rtf", "xls", "xlsx", "ods", "csv", "ppt", "pptx", "zip", "epub"];
const MAX_LINKS: usize = 100_000;
/// Each relative link repeats the base.
const MAX_BASE_BYTES: usize = 2048;

/// Where a link leads.
pub(super) struct Address {
    /// With a made-up host if the page came from a file.
    pub parsed: Url,
    /// Absolute whenever the page's own address is known.
    pub url: String,
    pub file: Option<String>,
}

/// Where a document's relative links start from: the base that it declares, or else its own address.
pub(crate) fn base_of(url: Option<&str>, declared: Option<&str>) -> Option<Url> {
    let own = url.and_then(|url| Url::parse(url).ok()).filter(|url| matches!(url.scheme(), "http" | "https"));
    declared.and_then(|base| Url::options().base_url(own.as_ref()).parse(base).ok()).or(own)
}

/// The address of each of the page's links that leads to another page or to a file.
pub(super) fn resolve(page: &Page, base: Option<Url>) -> Vec<Option<Address>> {
    let base = base.filter(|base| base.as_str().len() <= MAX_BASE_BYTES);
    // Lets relative links be taken apart when the page came from a file.
    let stand_in = Url::parse("https://unknown.invalid/").ok();
    let resolver = Url::options().base_url(base.as_ref().or(stand_in.as_ref()));
    let mut count = 0;
    let address = |link: &Hyperlink| {
        if link.href.is_empty() || is_jump(link.href) || count == MAX_LINKS {
            return None;
        }
        count += 1;
        let mut parsed = resolver.parse(link.href).ok().filter(|url| matches!(url.scheme(), "http" | "https"))?;
        if !parsed.fragment().is_some_and(is_route) {
            parsed.set_fragment(None);
        }
        let tag = page.elements[link.element].tag;
        let file = file_name(&parsed, is_said_to_be_a_file(tag, &link.text));
        let is_unresolved = base.is_none() && parsed.host() == stand_in.as_ref().and_then(Url::host);
        let url = if is_unresolved { link.href.to_owned() } else { parsed.to_string() };
        (file.is_some() || tag.name() == "a").then_some(Address { parsed, url, file })
    };
    page.links.iter().map(address).collect()
}

/// Whether a fragment names a page of an application that a script draws, and not a place on this one.
fn is_route(fragment: &str) -> bool {
    fragment.len() > 1 && fragment.starts_with(['/', '!'])
}

fn is_jump(href: &str) -> bool {
    href.strip_prefix('#').is_some_and(|fragment| !is_route(fragment))
}

/// Puts each link that is only a picture on a line of the element around it. One at the end of a card would
/// otherwise count for the next card.
pub(super) fn place_pictures(page: &mut Page, parts: &Parts) {
    for index in 0..page.links.len() {
        let link = &page.links[index];
        let around = page.ancestry(link.element).map(|element| &parts.contents[element]).find(|held| held.lines > 0);
        if let Some(held) = around.filter(|_| link.text.is_empty()) {
            page.links[index].line = link.line.clamp(held.first_line, held.first_line + held.lines - 1);
        }
    }
}

/// Each line's block, with one after it for every file that it links to, and the page's links.
///
/// `places` is `None` when the source's selectors alone say what the main text is.
pub(super) fn finish(
    mut page: Page,
    places: Option<&[Place]>,
    addresses: Vec<Option<Address>>,
) -> (Vec<Vec<Block>>, Vec<Link>) {
    let mut links = OrderedMap::<String, Link>::default();
    let (mut files, mut named) = (Vec::new(), HashSet::default());
    for (link, address) in page.links.iter().zip(addresses) {
        let Some(Address { url, file, .. }) = address else {
            // A jump within a sentence is a reference. On a line of its own it is a way around the page.
            let is_prose = |line: &&mut Line| line.block.main && line.block.level == 0 && !line.tally.is_clickable(50);
            let is_reference = is_jump(link.href) && link.href.len() > 1 && link.text.contains(char::is_alphabetic);
            if let Some(line) = page.lines.get_mut(link.line).filter(is_prose).filter(|_| is_reference) {
                line.block.links.push((tidy(&link.text), link.href.to_owned()));
            }
            continue;
        };
        let is_document = file.is_some();
        let main = match places.map(|places| places[link.element]) {
            None => page.elements[link.element].selected,
            Some(Place::Inside | Place::Outside | Place::In(Role::Sidebar | Role::Extra)) if is_document => true,
            Some(place) if link.text.is_empty() => place == Place::Inside,
            Some(_) => page.lines.get(link.line).is_some_and(|line| line.block.main),
        };
        if let Some(file) = file.filter(|file| main && named.insert((link.line, file.clone()))) {
            files.push((link.line, file));
        }
        if let Some(line) = page.lines.get_mut(link.line).filter(|_| main && !is_document && !link.text.is_empty()) {
            let place = link.href.find('#').filter(|_| !url.contains('#')).map_or("", |at| &link.href[at..]);
            line.block.links.push((tidy(&link.text), format!("{url}{place}")));
        }
        if links.get(&url).is_none_or(|known| main && !known.main) {
            links.insert(url.clone(), Link { url, text: tidy(&link.text), main, is_document });
        }
    }
    (with_files(page.lines, files), links.into_values().collect())
}

fn with_files(lines: Vec<Line>, files: Vec<(usize, String)>) -> Vec<Vec<Block>> {
    let mut blocks: Vec<_> = lines.into_iter().map(|line| vec![line.block]).chain([Vec::new()]).collect();
    let last = blocks.len() - 1;
    for (line, file) in files {
        let own = &mut blocks[line.min(last)];
        let (region, unit) = own.first().map_or((None, None), |block| (block.region, block.unit));
        own.push(Block { region, unit, ..attachment(&file) });
    }
    blocks
}

/// The block that names a linked file.
pub(crate) fn attachment(file: &str) -> Block {
    Block::new(BlockKind::Attachment, format!("Linked file: {file}"))
}

/// The block that follows a line which links to the file at this address.
pub fn attachment_of(url: &Url) -> Option<Block> {
    file_name(url, true).map(|file| attachment(&file))
}

/// What tells one linked file from another: its path, and its id or edition, but no host, session or signature.
pub(crate) fn file_name(url: &Url, is_said_to_be_one: bool) -> Option<String> {
    let path = url.path().split(';').next().unwrap_or_default();
    let in_query = url.query_pairs().find(|(_, value)| is_file(value) && !value.contains("://"));
    let in_path = path.split('/').any(is_file);
    let mut name = match in_query {
        Some((_, name)) if !in_path => name.into_owned(),
        _ if in_path || is_said_to_be_one => percent_decode_str(path).decode_utf8_lossy().into_owned(),
        _ => return None,
    };
    for (key, value) in url.query_pairs() {
        // A long `v` is a timestamp or a hash, there to defeat caches.
        let is_edition = matches!(&*key, "v" | "ver" | "version" | "rev") && (1..=4).contains(&value.len());
        if is_edition || key == "id" {
            name = format!("{name} ({key} {value})");
        }
    }
    Some(tidy(&name))
}

/// Many sites serve files from addresses such as `/media/1234/download`.
fn is_said_to_be_a_file(tag: &Tag, text: &str) -> bool {
    attribute(tag, "download").is_some()
        || attribute(tag, "type") == Some("application/pdf")
        || ["(PDF", "[PDF"].iter().any(|label| text.contains(label))
}

fn is_file(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, ending)| FILE_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)))
}
