//! A list of publications, from a format that names each one's title, address and date.

use itertools::Itertools;
use lwd_document::{Block, BlockKind, Document, Format, Link, Unit, Unreadable, dates_in, wording};
use url::Url;

use super::limits::Blocks;
use super::one_line;
use crate::html::{attachment, file_name};

/// Of the text that stands in for a missing title.
const OPENING_BYTES: usize = 120;

#[derive(Default)]
pub(super) struct Publication {
    pub id: Option<String>,
    pub title: String,
    /// As written. Its own comes first.
    pub addresses: Vec<String>,
    /// As written. It is shown and not watched, as feeds renew their time stamps without cause.
    pub stamp: Option<String>,
    pub body: Vec<Block>,
}

pub(super) struct Listing {
    pub blocks: Blocks,
    units: Vec<Unit>,
    links: Vec<Link>,
    base: Option<Url>,
}

impl Listing {
    pub fn new(base: Option<Url>) -> Self {
        Self { blocks: Blocks::default(), units: Vec::new(), links: Vec::new(), base }
    }

    pub fn add(&mut self, publication: Publication) -> Result<(), Unreadable> {
        let Publication { id, title, addresses, stamp, body } = publication;
        let found = addresses.iter().filter_map(|address| self.resolve(address.trim()));
        let (urls, files): (Vec<String>, Vec<Option<String>>) = found.unique_by(|(url, _)| url.clone()).unzip();
        let opening = body.first().map(|block| wording::opening(&block.text, OPENING_BYTES));
        let heading =
            if title.is_empty() && body.is_empty() { urls.first().cloned().unwrap_or_default() } else { title };
        let Some(title) = Some(heading.clone()).filter(|title| !title.is_empty()).or(opening) else { return Ok(()) };
        let unit = Some(self.units.len() as u32);
        let shown =
            stamp.iter().map(|stamp| Block { main: false, ..Block::new(BlockKind::Paragraph, one_line(stamp)) });
        let attachments = files.iter().skip(1).flatten().map(|file| attachment(file));
        let blocks = [Block::heading(2, heading)].into_iter().chain(shown).chain(body).chain(attachments);
        self.blocks.extend(blocks.map(|block| Block { unit, ..block }))?;
        let text = wording::opening(&title, OPENING_BYTES);
        let link = |(url, file): (&String, &Option<String>)| Link {
            url: url.clone(),
            text: text.clone(),
            main: true,
            is_document: file.is_some(),
        };
        self.links.extend(urls.iter().zip(&files).map(link));
        let id = id.map(|id| one_line(&id)).filter(|id| !id.is_empty());
        self.units.push(Unit { id, ..Unit::entry(title, urls, stamp.as_deref().and_then(day_of)) });
        Ok(())
    }

    /// A web address, absolute if the document's own is known, and the file that it leads to.
    fn resolve(&self, address: &str) -> Option<(String, Option<String>)> {
        match Url::options().base_url(self.base.as_ref()).parse(address) {
            Ok(url) if !address.is_empty() && matches!(url.scheme(), "http" | "https") => {
                Some((url.to_string(), file_name(&url, false)))
            }
            Err(url::ParseError::RelativeUrlWithoutBase) if !address.is_empty() => Some((address.to_owned(), None)),
            _ => None,
        }
    }

    /// Whether it has any entries.
    pub fn has_entries(&self) -> bool {
        !self.units.is_empty()
    }

    pub fn finish(self, format: Format) -> Document {
        let Self { blocks, mut units, links, .. } = self;
        // Some publishers give every entry the same id, which would hide each new one.
        let ids = units.iter().filter_map(|unit| unit.id.as_ref());
        let titles = units.iter().filter(|unit| unit.id.is_some()).map(|unit| &unit.title);
        if ids.unique().count() * 2 <= titles.unique().count() {
            units.iter_mut().for_each(|unit| unit.id = None);
        }

        Document { units, links, is_list: true, ..Document::new(format, blocks.list) }
    }
}

/// The day of a time stamp, in the publisher's own time zone.
pub(super) fn day_of(stamp: &str) -> Option<String> {
    dates_in(&stamp[..stamp.floor_char_boundary(80)]).next().map(|(_, (day, _))| day)
}
