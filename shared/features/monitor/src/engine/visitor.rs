//! The two ways to visit an address, and what both need: the source's secrets and the host's turn.

use std::time::Duration;

use bytes::Bytes;
use lwd_browser::Browser;
use lwd_context::Context;
use lwd_fetch::{Failure, Fetched, Fetcher, Page, Visit};
use lwd_platform::{Result, Time, access::Tenant, crypto::sha256};
use url::Url;

use crate::{
    checks::Snapshot,
    sources::{Origin, Post, Source, SourceSecrets},
};

/// What a visit brought.
pub(crate) struct Visited {
    pub snapshot: Snapshot,
    pub bytes: Bytes,
    pub screenshot: Option<Bytes>,
}

impl Visited {
    pub(crate) fn of_file(origin: &Origin, bytes: Bytes, fetched_at: Time) -> Self {
        let snapshot = Snapshot {
            sha256: sha256(&bytes),
            size: bytes.len(),
            origin: origin.clone(),
            status: 200,
            final_url: None,
            headers: Vec::new(),
            fetched_at,
            screenshot: None,
        };
        Self { snapshot, bytes, screenshot: None }
    }

    fn of_page(origin: &Origin, page: Page, screenshot: Option<Bytes>, fetched_at: Time) -> Self {
        let Self { snapshot, bytes, .. } = Self::of_file(origin, page.bytes, fetched_at);
        let snapshot = Snapshot {
            status: page.status,
            final_url: Some(page.final_url.into()),
            headers: Snapshot::bounded(page.headers),
            screenshot: screenshot.as_ref().map(sha256),
            ..snapshot
        };
        Self { snapshot, bytes, screenshot }
    }
}

/// A trait, and not an enum, so that the fetcher's binary holds no browser.
pub(crate) trait Visitor: Sync {
    const IS_BROWSER: bool;

    /// `None` if the site says that it has not changed.
    fn visit(
        &self,
        source: &Source,
        visit: &Visit,
        at: Time,
    ) -> impl Future<Output = Result<Option<Visited>, Failure>> + Send;

    /// What the robots.txt files that it has read since the last call ask for.
    fn crawl_delays(&self) -> Vec<(Url, Duration)>;
}

impl Visitor for Fetcher {
    const IS_BROWSER: bool = false;

    fn crawl_delays(&self) -> Vec<(Url, Duration)> {
        self.new_crawl_delays()
    }

    async fn visit(&self, source: &Source, visit: &Visit, at: Time) -> Result<Option<Visited>, Failure> {
        Ok(match self.fetch(visit).await? {
            Fetched::NotModified => None,
            Fetched::Page(page) => Some(Visited::of_page(&source.origin, page, None, at)),
        })
    }
}

impl Visitor for Browser {
    const IS_BROWSER: bool = true;

    fn crawl_delays(&self) -> Vec<(Url, Duration)> {
        self.new_crawl_delays()
    }

    async fn visit(&self, source: &Source, visit: &Visit, at: Time) -> Result<Option<Visited>, Failure> {
        let rendered = self.render(visit, &source.rendering.steps).await?;
        Ok(Some(Visited::of_page(&source.origin, rendered.page, Some(rendered.screenshot), at)))
    }
}

pub(crate) async fn visit_for(app: &Context, tenant: Tenant, source: &Source, url: &Url) -> Result<Visit> {
    let secrets: SourceSecrets = match &source.access {
        Some(access) => app.unseal(&tenant, &access.sealed).await?,
        None => SourceSecrets::default(),
    };
    let (headers, basic_auth) = (secrets.headers, secrets.credentials);
    let post = source.post.as_ref().filter(|_| source.origin.url() == Some(url)).map(Post::encoded);
    Ok(Visit { headers, basic_auth, post, respect_robots: source.respect_robots, ..Visit::to(url.clone()) })
}

/// The reason of a check that was not made because of a hold.
pub(crate) fn held_back(until: Time) -> String {
    format!("The site has asked not to be visited before {}.", until.timestamp().strftime("%-d %B, %H:%M UTC"))
}
