//! Following the documents that a page links to. Each becomes a source of its own.

use std::collections::HashSet;

use lwd_context::Context;
use lwd_document::{Document, Link};
use lwd_platform::{
    Result, SourceId,
    access::Tenant,
    crypto::sha256,
    jobs::Task,
    retry_on_conflict,
    table::{Change, Stored},
    validate::{one_line, shorten},
    work::{Queue, Work},
};
use serde::{Deserialize, Serialize};
use url::Url;

use super::{
    baseline::Baseline,
    following::{Followed, Following, delete_documents, restore_documents},
};
use crate::{
    checks::request_check,
    revisions::DOCUMENTS,
    sources::{Origin, Source, SourceState, Watched},
};

const MOST_FOLLOWED: usize = 100;
/// Documents that are no longer linked are remembered up to this many, in case they come back.
const MOST_REMEMBERED: usize = 1_000;

/// Bring a source's linked documents in line with its page.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct FollowLinks {
    pub source: SourceId,
}

impl Work for FollowLinks {
    const KIND: &'static str = "source.follow_links";
    const QUEUE: Queue = Queue::Extract;
}

fn linked_documents(document: &Document) -> Vec<&Link> {
    let mut seen = HashSet::new();
    document.links.iter().filter(|link| link.main && link.is_document && seen.insert(&link.url)).collect()
}

/// A sentence for the check's reason, if the page links to more documents than are followed.
pub(super) fn left_out(source: &Source, document: &Document) -> Option<String> {
    let count = if source.follow_links { linked_documents(document).len() } else { 0 };
    (count > MOST_FOLLOWED)
        .then(|| format!(" It links to {count} documents, of which the first {MOST_FOLLOWED} are followed."))
}

struct Wanted {
    url: Url,
    name: String,
}

impl Wanted {
    fn entry(&self, source: SourceId) -> Followed {
        let short = |text: &str| sha256(text)[..16].to_owned();
        Followed { source, url: short(self.url.as_str()), text: short(&self.name), linked: true }
    }
}

enum Errand<'a> {
    Add(&'a Wanted),
    Relink(usize, &'a Wanted),
    Unlink(usize),
}

/// A document is the same if its address is. Failing that, it is the same if its link's text is, as when next year's
/// fee table takes the place of this year's: the two are then compared.
fn next_errand<'a>(page: SourceId, followed: &[Followed], wanted: &'a [Wanted]) -> Option<Errand<'a>> {
    let entries: Vec<Followed> = wanted.iter().map(|link| link.entry(page)).collect();
    let is_gone = |known: &Followed| entries.iter().all(|entry| entry.url != known.url);
    for (link, entry) in wanted.iter().zip(&entries) {
        match followed.iter().position(|known| known.url == entry.url) {
            Some(index) if followed[index].linked => {}
            Some(index) => return Some(Errand::Relink(index, link)),
            None => {
                let moved = followed.iter().position(|known| known.text == entry.text && is_gone(known));
                return Some(moved.map_or(Errand::Add(link), |index| Errand::Relink(index, link)));
            }
        }
    }
    followed.iter().position(|known| known.linked && is_gone(known)).map(Errand::Unlink)
}

impl Task<Context> for FollowLinks {
    async fn run(self, app: &Context, tenant: Tenant) -> Result<()> {
        retry_on_conflict(|| async {
            let mut stored = app.table().find::<Following>(&tenant, &self.source).await?;
            let Some(page) = Watched::find(app, &tenant, self.source).await? else {
                let Some(stored) = stored else { return Ok(()) };
                return delete_documents(app, &tenant, stored).await;
            };
            if let Some(stored) = &mut stored {
                restore_documents(app, &tenant, &page.source, stored).await?;
            }
            let wanted = self.wanted(app, tenant, &page.source).await?;
            // One document to a transaction, so that any number of them fits.
            loop {
                let none = Following { page: self.source, documents: Vec::new(), deleted_with_page: Vec::new() };
                let mut following = stored.as_ref().map_or(none, Stored::draft);
                let Some(errand) = next_errand(self.source, &following.documents, &wanted) else { return Ok(()) };
                let change = self.carry_out(app, &tenant, &page.source, errand, &mut following.documents).await?;
                change.save(stored.as_ref(), &following).commit().await?;
                stored = Some(
                    stored.map_or_else(|| Stored::first(following.clone()), |old| old.followed_by(following.clone())),
                );
            }
        })
        .await
    }
}

impl FollowLinks {
    async fn wanted(&self, app: &Context, tenant: Tenant, page: &Source) -> Result<Vec<Wanted>> {
        let baseline = app.table().find::<Baseline>(&tenant, &self.source).await?;
        let Some(baseline) = baseline.filter(|_| page.follow_links) else { return Ok(Vec::new()) };
        let document: Document = app.blobs(&tenant)?.get_json(DOCUMENTS, &baseline.document).await?;
        let allowed = |link: &Link| {
            Some(Wanted { url: app.guard().check_url(&link.url).ok()?, name: shorten(&one_line(&link.text), 200) })
        };
        Ok(linked_documents(&document).into_iter().take(MOST_FOLLOWED).filter_map(allowed).collect())
    }

    async fn carry_out<'a>(
        &self,
        app: &'a Context,
        tenant: &'a Tenant,
        page: &Source,
        errand: Errand<'_>,
        followed: &mut Vec<Followed>,
    ) -> Result<Change<'a, Tenant>> {
        let (index, link) = match errand {
            Errand::Add(link) => {
                let source = document_of(page, link, app);
                let mut state = SourceState::new(&source, *tenant);
                let check = request_check(&mut state, app.now());
                if let Some(oldest) =
                    followed.iter().position(|known| !known.linked).filter(|_| followed.len() >= MOST_REMEMBERED)
                {
                    followed.remove(oldest);
                }
                followed.push(link.entry(source.id));
                return Ok(app
                    .change(tenant, "source.followed", source.id)
                    .create(&source)
                    .create(&state)
                    .enqueue(&check));
            }
            Errand::Relink(index, link) => (index, Some(link)),
            Errand::Unlink(index) => (index, None),
        };
        let known = followed[index].clone();
        followed[index] = link.map_or(Followed { linked: false, ..known.clone() }, |link| link.entry(known.source));
        // One that someone has deleted, or pointed elsewhere, is no longer this page's to manage.
        let old = Watched::find(app, tenant, known.source).await?;
        let Some(old) = old.filter(|old| old.source.linked_from == Some(self.source)) else {
            return Ok(app.bookkeeping(tenant));
        };
        let (mut source, mut state) = (old.source.draft(), old.state.draft());
        source.paused = link.is_none() || (known.linked && source.paused);
        let mut change =
            app.change(tenant, if link.is_some() { "source.relinked" } else { "source.unlinked" }, source.id);
        if let Some(link) = link {
            source.move_to(Origin::Page { url: link.url.clone() });
            if !source.paused {
                change = change.enqueue(&request_check(&mut state, app.now()));
            }
        }
        state.next_due = source.due_after(app.now());
        Ok(change.update(&old.source, &source).update(&old.state, &state))
    }
}

/// It starts with its page's place, prompt, schedule and, on the same site, secrets.
fn document_of(page: &Source, link: &Wanted, app: &Context) -> Source {
    let mut source = Source {
        jurisdiction_id: page.jurisdiction_id,
        name: Some(link.name.clone()).filter(|name| !name.is_empty()),
        prompt: page.prompt.clone(),
        schedule: page.schedule.clone(),
        respect_robots: page.respect_robots,
        linked_from: Some(page.id),
        access: page.access.clone(),
        ..Source::new(page.project_id, page.origin.clone(), app.now())
    };
    source.move_to(Origin::Page { url: link.url.clone() });
    source
}
