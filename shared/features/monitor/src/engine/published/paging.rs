//! A list whose first page is all new goes on at its next.

use std::collections::HashSet;

use lwd_document::{Document, Input, Unit, UnitKind};
use lwd_platform::{Result, blocking};
use url::Url;

use super::{Errand, Published, entries::NewEntry};
use crate::{
    checks::{SNAPSHOTS, Snapshot},
    revisions::SavedCopy,
};

/// The first among them.
const MOST_PAGES: usize = 6;
/// Entries that a site keeps at the top, whatever their age.
const MOST_PINNED: usize = 3;

fn entries_of(document: &Document) -> Vec<u32> {
    (0..).zip(&document.units).filter(|(_, unit)| unit.kind == UnitKind::Entry).map(|(at, _)| at).collect()
}

fn mark(entry: &Unit) -> (String, Option<String>) {
    (entry.entry_key(), entry.title.clone())
}

fn is_all_new(list: &Document, entries: &[NewEntry]) -> bool {
    let new: HashSet<u32> = entries.iter().filter_map(|entry| Some(entry.place.as_ref()?.0)).collect();
    let all = entries_of(list);
    let pinned = all.iter().take_while(|at| !new.contains(*at)).count();
    pinned <= MOST_PINNED && pinned < new.len() && pinned + new.len() == all.len()
}

async fn page_after(errand: &Errand<'_>, snapshot: &Snapshot, number: usize) -> Result<Option<Url>> {
    let bytes = errand.blobs.get(SNAPSHOTS, &snapshot.sha256).await?;
    let (kind, location) = (snapshot.header("content-type"), snapshot.location());
    blocking(move || {
        let input = Input { bytes: &bytes, content_type: kind.as_deref(), url: location.as_deref() };
        Ok(lwd_readers::next_page(&input, number))
    })
    .await
}

impl Published {
    /// Adds the entries of later pages, up to the first that is known. Gives a page that has to be fetched first.
    pub(super) async fn turn_pages(
        &mut self,
        errand: &Errand<'_>,
        [before, list]: [&Document; 2],
        entries: &mut Vec<NewEntry>,
    ) -> Result<Option<Url>> {
        // At a new address all is new, and none of it recent.
        let baseline = errand.standing.comparable().filter(|_| !list.is_sitemap && is_all_new(list, entries));
        let Some(baseline) = baseline else { return Ok(None) };
        let is_known = baseline.memory.knowing(&errand.blobs).await?;
        // If all that was known has been withdrawn, what lay behind it is still no news.
        let oldest = before.units.iter().filter_map(|unit| unit.date.clone()).min();
        let is_old = |entry: &Unit| is_known(entry) || entry.date.is_some() && entry.date < oldest;
        let options = &errand.standing.watched.source.read_options;
        let mut passed: HashSet<_> = list.units.iter().map(mark).collect();
        let mut last = errand.work.snapshot.clone();
        for number in 2.. {
            let Some(url) = page_after(errand, &last, number - 1).await? else { break };
            if number > MOST_PAGES {
                self.note_gap(format!("only {MOST_PAGES} pages of the list are read"), None);
                break;
            }
            if let Some(url) = errand.haul.lacking([&url]).pop() {
                return Ok(Some(url));
            }
            let (snapshot, page) = match errand.open(&url, options.clone()).await? {
                Ok(opened) => opened,
                Err(miss) => {
                    self.note_gap(format!("page {number} of the list could not be read"), Some(miss.reason));
                    break;
                }
            };
            let mut unpassed = entries_of(&page);
            unpassed.retain(|&at| passed.insert(mark(page.unit(at))));
            let new: Vec<u32> = unpassed.iter().copied().take_while(|&at| !is_old(page.unit(at))).collect();
            if !new.is_empty() {
                let mut copy = SavedCopy::save(&errand.blobs, &snapshot, &page, options.clone()).await?;
                let tree = page.tree();
                copy.quotes = new.iter().map(|&at| tree.text(at)).collect();
                entries.extend(new.iter().map(|&at| NewEntry::of(&page, &tree, at, errand.work)));
                self.older.extend(new.iter().map(|&at| page.unit(at).clone()));
                self.dossier.support.push((format!("Page {number} of the list"), copy));
            }
            if new.is_empty() || new.len() < unpassed.len() {
                break;
            }
            last = snapshot;
        }
        Ok(None)
    }

    fn note_gap(&mut self, cause: String, reason: Option<String>) {
        self.gap = Some(format!("There may be more: {cause}."));
        self.notes.extend(reason);
    }
}
