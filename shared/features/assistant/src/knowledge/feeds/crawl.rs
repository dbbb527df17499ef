//! Reading a site, nearest pages first, through the address guard and at the pace of a check.

use std::{
    collections::{HashSet, VecDeque},
    time::Duration,
};

use lwd_context::Context;
use lwd_document::Document;
use lwd_fetch::{Fetched, Fetcher, Visit};
use lwd_platform::{Error, Result};
use lwd_readers::ReadOptions;
use tokio::time::{Instant, sleep, timeout_at};
use url::Url;

use super::{Feed, Harvest, Leaf, MOST_TEXT, text_bytes};

const TIME: Duration = Duration::from_mins(5);

struct Miss {
    reason: String,
    may_pass: bool,
}

async fn visit(fetcher: &Fetcher, url: &Url) -> Result<(Url, Document), Miss> {
    let fetched = fetcher.fetch(&Visit::to(url.clone())).await;
    let Fetched::Page(page) = fetched.map_err(|it| Miss { may_pass: it.is_passing(), reason: it.to_string() })? else {
        return Err(Miss { reason: "The site sent no page.".to_owned(), may_pass: true });
    };
    let kind = page.header("content-type").map(str::to_owned);
    let read = lwd_analysis::read(page.bytes, kind, Some(page.final_url.to_string()), ReadOptions::default()).await;
    let read = read.and_then(lwd_analysis::legible);
    Ok((page.final_url, read.map_err(|it| Miss { reason: it.reason, may_pass: false })?))
}

/// What the addresses of a crawl from this page begin with.
fn folder_of(url: &Url) -> String {
    url.join(".").map_or_else(|_| url.to_string(), String::from)
}

pub(super) async fn site(app: &Context, feed: &Feed, start: &Url, most: usize, earlier: &[Leaf]) -> Result<Harvest> {
    let fetcher = Fetcher::new(app.guard().clone(), app.settings().proxy.as_deref()).map_err(Error::internal)?;
    let (mut waiting, mut known) = (VecDeque::from([start.clone()]), HashSet::from([start.clone()]));
    let (mut pages, mut texts, mut misses) = (Vec::<Leaf>::new(), HashSet::new(), Vec::new());
    let (end, mut folder) = (Instant::now() + TIME, None);
    let is_full =
        |pages: &[Leaf], misses: usize| pages.len() >= most || misses >= most || text_bytes(pages) > MOST_TEXT;
    while let Some(url) = waiting.front().filter(|_| !is_full(&pages, misses.len())).cloned() {
        let turn = app.take_turn(&url).await?;
        let paced = async {
            sleep(turn).await;
            visit(&fetcher, &url).await
        };
        let Ok(visited) = timeout_at(end, paced).await else { break };
        app.heed_crawl_delays(fetcher.new_crawl_delays()).await?;
        waiting.pop_front();
        match visited {
            Err(miss) if folder.is_none() => return Err(Error::conflict(miss.reason)),
            Err(miss) => {
                pages.extend(
                    earlier.iter().find(|it| miss.may_pass && it.url.as_deref() == Some(url.as_str())).cloned(),
                );
                misses.push(format!("{}: {}", url.path(), miss.reason));
            }
            Ok((landed, document)) => {
                let folder = folder.get_or_insert_with(|| folder_of(&landed));
                if !landed.as_str().starts_with(&*folder) || !texts.insert(document.fingerprint()) {
                    continue;
                }
                for mut link in document.links.iter().filter_map(|link| Url::parse(&link.url).ok()) {
                    link.set_fragment(None);
                    if link.as_str().starts_with(&*folder) && known.len() <= 5 * most && known.insert(link.clone()) {
                        waiting.push_back(link);
                    }
                }
                let title = document.title.clone().unwrap_or_else(|| landed.path().to_owned());
                pages.push(feed.page(landed.as_str(), &title, Some(landed.to_string()), document));
            }
        }
    }
    if pages.is_empty() {
        return Err(Error::conflict("The site did not answer within five minutes."));
    }
    let stopped =
        (!waiting.is_empty()).then(|| format!("The crawl stopped after {} pages, and the site has more.", pages.len()));
    let missed =
        misses.first().map(|first| format!("{} of its pages could not be read, such as {first}", misses.len()));
    Ok(Harvest { pages, problem: stopped.into_iter().chain(missed).reduce(|a, b| format!("{a} {b}")) })
}
