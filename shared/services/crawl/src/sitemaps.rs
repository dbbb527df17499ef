//! A site's sitemaps: those that robots.txt names, `/sitemap.xml`, and those that their indexes list.

use std::collections::VecDeque;

use lwd_document::Format;
use lwd_platform::Result;
use tokio::time::Instant;
use url::Url;

use crate::{Crawler, MissKind, Read, address};

/// Of all the files together. It is what one file may hold.
const MOST_ADDRESSES: usize = 50_000;

pub(crate) struct Sitemap {
    pub url: Url,
    /// Each with the day on which it was last modified.
    pub pages: Vec<(Url, Option<String>)>,
}

pub(crate) struct Sitemaps {
    pub files: Vec<Sitemap>,
    /// Whether every file that the site names was read.
    pub is_whole: bool,
}

/// A sitemap is XML, a feed, or text with an address on each line.
fn addresses(read: &Read) -> Vec<(Url, Option<String>)> {
    if !read.document.is_list {
        return read.document.text().split_whitespace().filter_map(address::readable).map(|url| (url, None)).collect();
    }
    read.entries().filter_map(|entry| Some((address::readable(entry.url.as_ref()?)?, entry.date.clone()))).collect()
}

fn is_index(pages: &[(Url, Option<String>)]) -> bool {
    let is_sitemap = |url: &Url| address::ends_in(url, "xml gz") || url.as_str().to_lowercase().contains("sitemap");
    pages.iter().all(|(url, _)| is_sitemap(url))
}

impl Crawler<'_> {
    /// Reads at most so many files, and keeps the pages that are `wanted`.
    pub(crate) async fn sitemaps(
        &mut self,
        site: &Url,
        most: usize,
        wanted: impl Fn(&Url) -> bool,
    ) -> Result<Sitemaps> {
        let named = self.fetcher.sitemaps(site).await;
        let (is_whole, mut waiting) = (named.is_ok(), VecDeque::from(named.unwrap_or_default()));
        let guess = site.join("/sitemap.xml").ok().filter(|usual| !waiting.contains(usual));
        waiting.extend(guess.clone());
        let (mut found, mut asked) = (Sitemaps { files: Vec::new(), is_whole }, Vec::new());
        let mut room = MOST_ADDRESSES;
        while let Some(url) = waiting.pop_front() {
            let is_guess = guess.as_ref() == Some(&url);
            if asked.contains(&url) || (is_guess && !found.files.is_empty()) {
                continue;
            }
            // At a slow pace they would leave no time for the pages.
            if asked.len() == most || Instant::now() > self.halftime {
                return Ok(Sitemaps { is_whole: false, ..found });
            }
            asked.push(url.clone());
            let mut pages = match self.read(&url).await? {
                Ok(read) if read.document.format != Format::Html => addresses(&read),
                other => {
                    let may_pass = other.is_err_and(|miss| matches!(miss.kind, MissKind::Spent | MissKind::Passing));
                    found.is_whole &= is_guess && !may_pass;
                    continue;
                }
            };
            if is_index(&pages) {
                // The files that changed last have the newest pages.
                pages.sort_by(|a, b| b.1.cmp(&a.1));
                pages.into_iter().take(most).rev().for_each(|(file, _)| waiting.push_front(file));
                continue;
            }
            pages.retain(|(page, _)| wanted(page));
            if pages.len() > room {
                return Ok(Sitemaps { is_whole: false, ..found });
            }
            room -= pages.len();
            found.files.push(Sitemap { url, pages });
        }
        Ok(found)
    }
}
