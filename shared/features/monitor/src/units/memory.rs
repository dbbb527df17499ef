//! What a source once held and may no longer: the entries of its list, and the provisions that have left its text.

use std::collections::{HashMap, HashSet};

use lwd_document::{Document, Unit, UnitKind, same_citation};
use lwd_platform::{Result, Time, crypto::sha256, ports::Blobs, validate::shorten};
use serde::{Deserialize, Serialize};

use super::ledger::Ledger;
use crate::revisions::{Amendment, Lineage, Moves, web_link};

const LONGEST_TITLE: usize = 500;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Memory {
    entries: Ledger<Sighting>,
    vanished: Ledger<Vanished>,
    /// Of a sitemap, once its pages are looked at.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    due: Option<Ledger<DuePage>>,
}

/// A sitemap's page that waits to be looked at.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct DuePage {
    pub url: String,
    /// Its date has moved. Otherwise it only lacks a first copy.
    pub has_moved: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Sighting {
    key: String,
    pub title: String,
    pub url: Option<String>,
    pub date: Option<String>,
    pub first_seen_at: Time,
    /// It was there at a first reading, and so may be of any age.
    found_there: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Vanished {
    citation: String,
    label: String,
    /// The time of the last revision that had it, and of the first that did not.
    pub last_at: Time,
    pub at: Time,
    /// Its citation from each time on, beginning with `at`. It has none once it is gone altogether.
    trail: Vec<(Time, Option<String>)>,
}

impl Vanished {
    pub(super) fn citation_at(&self, moment: Time) -> Option<&str> {
        self.trail.iter().rfind(|(since, _)| *since <= moment)?.1.as_deref()
    }
}

/// An entry's key can be as long as an address.
fn short_key(key: &str) -> String {
    sha256(key)[..24].to_owned()
}

fn entries_of(document: &Document) -> impl DoubleEndedIterator<Item = &Unit> {
    document.units.iter().filter(|unit| unit.kind == UnitKind::Entry)
}

impl Sighting {
    fn of(entry: &Unit, first_seen_at: Time, found_there: bool) -> Self {
        Self {
            key: short_key(&entry.entry_key()),
            title: shorten(entry.title.as_deref().unwrap_or_default(), LONGEST_TITLE),
            url: entry.url.as_deref().and_then(web_link),
            date: entry.date.clone(),
            first_seen_at,
            found_there,
        }
    }

    /// What lists are ordered by.
    fn day(&self) -> Option<String> {
        self.date.clone().or_else(|| (!self.found_there).then(|| self.first_seen_at.to_string()[..10].to_owned()))
    }
}

/// Adds these entries of `after`, or brings them up to date. Gives the keys under which nothing is new.
fn sight(seen: &mut Vec<Sighting>, arrivals: Vec<&Unit>, after: &Document, at: Time, first: bool) -> HashSet<String> {
    let mut sharing = HashMap::<String, usize>::new();
    entries_of(after).for_each(|entry| *sharing.entry(entry.entry_key()).or_default() += 1);
    // Under one key, an entry is the same if it keeps its title, or has the key to itself and keeps its date.
    let (mut by_title, mut by_date) = (HashMap::new(), HashMap::new());
    for (index, old) in seen.iter().enumerate() {
        by_title.insert((old.key.clone(), old.title.clone()), index);
        by_date.insert((old.key.clone(), old.date.clone()), index);
    }
    let (mut returned, mut news, mut fresh) = (HashSet::new(), HashSet::new(), Vec::new());
    let mut added = HashSet::new();
    for entry in arrivals {
        let (key, new) = (entry.entry_key(), Sighting::of(entry, at, first));
        let titled = by_title.get(&(new.key.clone(), new.title.clone())).copied();
        let dated = by_date.get(&(new.key.clone(), new.date.clone())).copied().filter(|_| sharing[&key] == 1);
        let is_same = titled.is_some_and(|old| seen[old].date == new.date) || dated.is_some() && new.date.is_some();
        if is_same { &mut returned } else { &mut news }.insert(key.clone());
        let is_redated = |old: usize| after.is_sitemap || sharing[&key] == 1 && seen[old].date.is_none();
        match dated.or(titled.filter(|&old| is_same || is_redated(old))) {
            Some(old) => {
                let old = &mut seen[old];
                (old.title, old.url, old.date) = (new.title, new.url, new.date);
            }
            None if added.insert((key, &entry.title, &entry.date)) => fresh.push(new),
            None => {}
        }
    }
    fresh.reverse();
    fresh.sort_by_cached_key(Sighting::day);
    seen.append(&mut fresh);
    &returned - &news
}

impl Memory {
    /// Notes the entries of a version, and gives the keys of those that have come back. Most versions cost no read.
    pub(crate) async fn note_entries(
        &mut self,
        blobs: &Blobs<'_>,
        before: Option<&Document>,
        after: &Document,
        at: Time,
    ) -> Result<HashSet<String>> {
        let mark = |entry: &Unit| (entry.entry_key(), entry.title.clone(), entry.date.clone());
        let stayed: HashSet<_> = before.into_iter().flat_map(entries_of).map(mark).collect();
        let arrivals: Vec<_> = entries_of(after).filter(|entry| !stayed.contains(&mark(entry))).collect();
        if arrivals.is_empty() {
            return Ok(HashSet::new());
        }
        let mut seen = self.entries.load(blobs).await?;
        let returned = sight(&mut seen, arrivals, after, at, before.is_none());
        self.entries.store(blobs, seen).await.map(|()| returned)
    }

    /// Notes the entries that came at this time on a list's later pages, after those of its first have been noted.
    pub(crate) async fn note_older(&mut self, blobs: &Blobs<'_>, entries: &[Unit], at: Time) -> Result<()> {
        let mut seen = self.entries.load(blobs).await?;
        let place = seen.iter().position(|it| it.first_seen_at == at).unwrap_or(seen.len());
        seen.splice(place..place, entries.iter().rev().map(|entry| Sighting::of(entry, at, false)));
        self.entries.store(blobs, seen).await
    }

    /// Tells whether an entry has been seen: it has two of the key, the title and the date of one that was.
    pub(crate) async fn knowing(&self, blobs: &Blobs<'_>) -> Result<impl Fn(&Unit) -> bool + Send + Sync + use<>> {
        let marks = |Sighting { key, title, date, .. }: Sighting| {
            let dated = date.map(|date| [format!("{key}\n{date}"), format!("{title}\n{date}")]);
            dated.into_iter().flatten().chain([format!("{key}\n{title}")])
        };
        let known: HashSet<String> = self.entries.load(blobs).await?.into_iter().flat_map(marks).collect();
        Ok(move |entry: &Unit| marks(Sighting::of(entry, Time::from_millis(0), false)).any(|it| known.contains(&it)))
    }

    pub(crate) fn has_pages_due(&self) -> bool {
        self.due.as_ref().is_some_and(|due| !due.is_empty())
    }

    pub(crate) async fn pages_due(&self, blobs: &Blobs<'_>) -> Result<Option<Vec<DuePage>>> {
        match &self.due {
            Some(due) => due.load(blobs).await.map(Some),
            None => Ok(None),
        }
    }

    pub(crate) async fn note_pages_due(&mut self, blobs: &Blobs<'_>, pages: Option<Vec<DuePage>>) -> Result<()> {
        match pages {
            Some(pages) => self.due.get_or_insert_default().store(blobs, pages).await?,
            None => self.due = None,
        }
        Ok(())
    }

    /// Notes the citations that `after` lacks, and where those that left earlier have got to. Each version comes with the time of its revision.
    pub(crate) async fn note_vanished(
        &mut self,
        blobs: &Blobs<'_>,
        [(before, last_at), (after, at)]: [(&Document, Time); 2],
        amendments: &[Amendment],
    ) -> Result<()> {
        let stays: HashSet<_> = after.units.iter().filter_map(|unit| unit.citation.as_deref()).collect();
        let moves = Moves::of(amendments);
        let undone = moves.undone();
        let citation_after = |unit: u32| {
            let place = Lineage::of(before, unit);
            // One that has not moved is gone if another has moved to its number.
            let now = moves.follow(&place).or_else(|| undone.follow(&place).is_none().then_some(place))?;
            stays.contains(now.citation()).then(|| now.citation().to_owned())
        };
        let vanished = |(index, unit): (u32, &Unit)| {
            let citation = unit.citation.clone().filter(|citation| !stays.contains(citation.as_str()))?;
            let label = unit.label.clone().unwrap_or_default();
            Some(Vanished { citation, label, last_at, at, trail: vec![(at, citation_after(index))] })
        };
        let mut gone: Vec<_> = (0..).zip(&before.units).filter_map(vanished).collect();
        if gone.is_empty() && amendments.iter().all(|it| it.renumbered.is_empty()) {
            return Ok(());
        }
        let mut all = self.vanished.load(blobs).await?;
        for earlier in &mut all {
            let was = earlier.citation_at(last_at);
            let is = was.and_then(|cited| before.provision(cited)).map(citation_after);
            if let Some(is) = is.filter(|is| is.as_deref() != was) {
                earlier.trail.push((at, is));
            }
        }
        all.append(&mut gone);
        self.vanished.store(blobs, all).await
    }

    pub(super) fn has_entries(&self) -> bool {
        !self.entries.is_empty()
    }

    /// Newest first.
    pub(super) async fn entries(&self, blobs: &Blobs<'_>) -> Result<Vec<Sighting>> {
        Ok(newest_first(self.entries.load(blobs).await?))
    }

    /// The last time, up to `until`, that a provision with this citation or label left the text.
    pub(super) async fn vanished(&self, blobs: &Blobs<'_>, cited: &str, until: Time) -> Result<Option<Vanished>> {
        let is_it = |it: &Vanished| same_citation(&it.citation, cited) || same_citation(&it.label, cited);
        Ok(self.vanished.load(blobs).await?.into_iter().rfind(|it| it.at <= until && is_it(it)))
    }
}

fn newest_first(mut seen: Vec<Sighting>) -> Vec<Sighting> {
    seen.sort_by_cached_key(Sighting::day);
    seen.reverse();
    seen
}

/// The entries of a source that has not been checked since entries were first remembered, newest first.
pub(super) fn entries_in(document: &Document, at: Time) -> Vec<Sighting> {
    let mut seen = Vec::new();
    sight(&mut seen, entries_of(document).collect(), document, at, true);
    newest_first(seen)
}
