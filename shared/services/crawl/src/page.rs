//! A page that a crawl has read.

use bytes::Bytes;
use lwd_document::{AlternateKind, BlockKind, Document, Link, Unit, UnitKind, Unreadable, UnreadableKind, words::fold};
use lwd_platform::validate::shorten;
use lwd_readers::ReadOptions;
use url::Url;

use crate::address;

const LONGEST_TITLE: usize = 200;

pub struct Read {
    /// Where the redirects ended.
    pub url: Url,
    pub document: Document,
    /// It has menus, and no text of its own.
    pub is_bare: bool,
}

impl Read {
    /// A page that is only menus still leads to others, so it is read for their sake.
    pub async fn of(bytes: Bytes, content_type: Option<String>, url: Url) -> Result<Self, Unreadable> {
        let read = |options| lwd_analysis::read(bytes.clone(), content_type.clone(), Some(url.to_string()), options);
        let (document, is_bare) = match read(ReadOptions::default()).await {
            Err(bare) if bare.kind == UnreadableKind::Empty => {
                let whole = ReadOptions { select: vec!["body".to_owned()], ..ReadOptions::default() };
                (read(whole).await.map_err(|_| bare)?, true)
            }
            other => (other?, false),
        };
        Ok(Self { url, document: lwd_analysis::legible(document)?, is_bare })
    }

    /// The links that can lead to something to read.
    pub fn links(&self) -> impl Iterator<Item = (Url, &Link)> {
        self.document.links.iter().filter_map(|link| Some((address::readable(&link.url)?, link)))
    }

    /// The feeds that it declares.
    pub(crate) fn feeds(&self) -> impl Iterator<Item = Url> {
        let feeds = self.document.alternates.iter().filter(|it| it.kind == AlternateKind::Feed);
        feeds.filter_map(|feed| address::readable(&feed.url))
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = &Unit> {
        self.document.units.iter().filter(|unit| unit.kind == UnitKind::Entry)
    }

    /// Its heading, or else its title. Some sites head every page alike: `not` is that heading.
    pub(crate) fn title(&self, not: &str) -> Option<String> {
        let mut opening = self.document.blocks.iter().filter(|block| block.main).take(5);
        let heading = opening.find(|block| block.kind == BlockKind::Heading && block.level == 1);
        let heading = heading.map(|block| block.text.as_str()).filter(|heading| *heading != not);
        heading.or(self.document.title.as_deref()).filter(|title| !title.trim().is_empty()).map(short)
    }
}

pub(crate) fn short(title: &str) -> String {
    shorten(title.trim(), LONGEST_TITLE)
}

/// Whether one title holds the other, but for their numbers: "News", and "News, page 2".
pub(crate) fn are_alike(a: &str, b: &str) -> bool {
    let [a, b] = [a, b].map(|title| fold(title).replace(|c: char| !c.is_alphabetic(), ""));
    a.contains(&b) || b.contains(&a)
}

/// Whether a link's text is a page's number, or an arrow.
pub(crate) fn is_pager(text: &str) -> bool {
    (1..=3).contains(&text.chars().count()) && !text.contains(char::is_alphabetic)
}
