//! Reading the text of a site's folder, nearest pages first.

use std::{
    collections::{HashSet, VecDeque},
    time::Duration,
};

use lwd_context::Context;
use lwd_crawl::{Budget, Crawler, MissKind};
use lwd_platform::{Error, Result};
use url::Url;

use super::{Feed, Harvest, Leaf, MOST_TEXT, text_bytes};

const TIME: Duration = Duration::from_mins(5);

/// What the addresses of a crawl from this page begin with.
fn folder_of(url: &Url) -> String {
    url.join(".").map_or_else(|_| url.to_string(), String::from)
}

pub(super) async fn site(app: &Context, feed: &Feed, start: &Url, most: usize, earlier: &[Leaf]) -> Result<Harvest> {
    let mut crawler = Crawler::new(app, Budget { pages: 5 * most, time: TIME })?;
    let (mut waiting, mut known) = (VecDeque::from([start.clone()]), HashSet::from([start.clone()]));
    let (mut pages, mut texts, mut misses) = (Vec::<Leaf>::new(), HashSet::new(), Vec::new());
    let (mut folder, as_before) = (None, |url: &Url| earlier.iter().find(|it| it.url.as_deref() == Some(url.as_str())));
    let is_full =
        |pages: &[Leaf], misses: usize| pages.len() >= most || misses >= most || text_bytes(pages) > MOST_TEXT;
    while let Some(url) = waiting.front().filter(|_| !is_full(&pages, misses.len())).cloned() {
        match crawler.read(&url).await? {
            Err(miss) if folder.is_none() => return Err(Error::conflict(miss.reason)),
            Err(miss) if miss.kind == MissKind::Spent => {
                let room = most - pages.len();
                pages.extend(waiting.iter().filter_map(as_before).take(room).cloned());
                break;
            }
            Err(miss) => {
                pages.extend(as_before(&url).filter(|_| miss.kind == MissKind::Passing).cloned());
                misses.push(format!("{}: {}", url.path(), miss.reason));
            }
            Ok(read) => {
                let folder = folder.get_or_insert_with(|| folder_of(&read.url));
                let is_inside = |url: &Url| url.as_str().starts_with(&*folder);
                if is_inside(&read.url) && texts.insert(read.document.fingerprint()) {
                    let links = read.links().map(|(link, _)| link).filter(is_inside);
                    waiting.extend(links.filter(|link| known.len() <= 5 * most && known.insert(link.clone())));
                    let (landed, title) = (read.url.as_str(), read.document.title.clone());
                    let title = title.unwrap_or_else(|| read.url.path().to_owned());
                    if !read.is_bare {
                        pages.push(feed.page(landed, &title, Some(landed.to_owned()), read.document));
                    }
                }
            }
        }
        waiting.pop_front();
    }
    if pages.is_empty() {
        return Err(Error::conflict("No page with text of its own was found there."));
    }
    let stopped =
        (!waiting.is_empty()).then(|| format!("The crawl stopped after {} pages, and the site has more.", pages.len()));
    let missed =
        misses.first().map(|first| format!("{} of its pages could not be read, such as {first}", misses.len()));
    Ok(Harvest { pages, problem: stopped.into_iter().chain(missed).reduce(|a, b| format!("{a} {b}")) })
}
