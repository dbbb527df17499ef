//! What a document takes from its page: its place and its pauses, and each setting that nobody has edited on it.

use lwd_platform::{Time, crypto::sha256};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{
    following::{Followed, short_hash},
    rows::Linked,
};
use crate::{
    jurisdictions::JurisdictionId,
    sources::{Origin, Schedule, Source},
};

/// A page's settings as they were last passed on.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Heritage {
    jurisdiction_id: Option<JurisdictionId>,
    paused: bool,
    schedule: Schedule,
    respect_robots: bool,
    /// Hashes.
    prompt: String,
    access: String,
}

impl Heritage {
    pub(super) fn of(source: &Source) -> Self {
        Self {
            jurisdiction_id: source.jurisdiction_id,
            paused: source.paused,
            schedule: source.schedule.clone(),
            respect_robots: source.respect_robots,
            prompt: sha256(json!(source.prompt).to_string()),
            access: sha256(json!(source.access).to_string()),
        }
    }
}

/// Secrets go only to the page's own site.
pub(super) fn document_of(page: &Source, link: &Linked, now: Time) -> Source {
    let mut source = Source {
        jurisdiction_id: page.jurisdiction_id,
        name: Some(link.name.clone()).filter(|name| !name.is_empty()),
        prompt: page.prompt.clone(),
        schedule: page.schedule.clone(),
        paused: page.paused,
        respect_robots: page.respect_robots,
        linked_from: Some(page.id),
        access: page.access.clone(),
        ..Source::new(page.project_id, page.origin.clone(), now)
    };
    source.move_to(Origin::Page { url: link.url.clone() });
    source
}

/// Brings a document in line with its link, or with having none, and with what has changed on its page since `was`.
pub(super) fn align(
    document: &mut Source,
    entry: &mut Followed,
    link: Option<&Linked>,
    (page, was): (&Source, Option<&Heritage>),
    now: Time,
) {
    let own = Heritage::of(document);
    if was.is_none_or(|was| was.jurisdiction_id != page.jurisdiction_id) {
        document.jurisdiction_id = page.jurisdiction_id;
    }
    if let Some(was) = was {
        if own.schedule == was.schedule {
            document.schedule = page.schedule.clone();
        }
        if own.prompt == was.prompt {
            document.prompt.clone_from(&page.prompt);
        }
        if own.respect_robots == was.respect_robots {
            document.respect_robots = page.respect_robots;
        }
        let site = |source: &Source| source.origin.url().map(url::Url::origin);
        if own.access == was.access && (page.access.is_none() || site(page) == site(document)) {
            document.access.clone_from(&page.access);
        }
    }

    let Some(link) = link else {
        if document.unlinked_at.is_none() {
            (document.unlinked_at, document.paused, entry.paused_with_page) = (Some(now), true, false);
        }
        return;
    };
    document.move_to(Origin::Page { url: link.url.clone() });
    if entry.text == short_hash(document.name.as_deref().unwrap_or_default()) {
        (document.name, entry.text) = (Some(link.name.clone()).filter(|it| !it.is_empty()), short_hash(&link.name));
    }
    let is_back = document.unlinked_at.take().is_some();
    let page_pauses = page.paused && !document.paused && was.is_none_or(|was| !was.paused);
    if is_back || page_pauses || (entry.paused_with_page && !page.paused) {
        (document.paused, entry.paused_with_page) = (page.paused, page.paused);
    }
}
