//! What was read behind a list, put into the verdict on it.

use std::{collections::HashMap, ops::Range};

use lwd_analysis::{Change, EntryDocument, Severity, Verdict};
use lwd_compare::{ChangeKind, Effect, TextChange};
use lwd_document::{UnitKind, UnitRef};
use lwd_platform::validate::shorten;
use url::Url;

use super::{Published, entries::NewEntry};
use crate::revisions::Publication;

const MOST_NAMED: usize = 3;
/// Of one page's changes.
const MOST_QUOTED: usize = 20;

/// A new entry, or a page whose text has changed.
pub(super) struct Found {
    pub change: Change,
    /// It is a change even if the verdict on the list's first page lacks it.
    pub insists: bool,
    /// Where it stands on that page.
    blocks: Range<usize>,
    /// What differs in a page's text.
    edits: Vec<TextChange>,
}

fn change(kind: ChangeKind, effect: Effect, unit: UnitRef, headline: String) -> Change {
    Change {
        kind,
        name: None,
        old_value: None,
        new_value: None,
        old_number: None,
        new_number: None,
        before: None,
        after: None,
        heading: None,
        page: None,
        effect: Some(effect),
        unit: Some(unit),
        whole_text: false,
        renumbered: Vec::new(),
        values: Vec::new(),
        headline: Some(headline),
        severity: Some(Severity::Medium),
        meaning: None,
        document: None,
        held_back: None,
    }
}

impl Found {
    pub(super) fn published(NewEntry { unit, text, place, .. }: &NewEntry) -> Self {
        let headline = format!("Published: {}", shorten(unit.title.as_deref().unwrap_or_default(), 120));
        let change = Change {
            after: Some(text.clone()),
            ..change(ChangeKind::Added, Effect::Published, unit.clone(), headline)
        };
        let blocks = place.as_ref().map(|(_, blocks)| blocks.clone()).unwrap_or_default();
        Self { change, insists: place.is_none(), blocks, edits: Vec::new() }
    }

    /// One change for the page, however much of it differs.
    pub(super) fn edited(title: &str, url: &Url, verdict: Verdict, edits: Vec<TextChange>) -> Self {
        let headline = format!("{}: {}", shorten(title, 80), verdict.summary.as_deref().unwrap_or("changed"));
        let (title, url) = (Some(title.to_owned()), Some(url.to_string()));
        let unit = UnitRef { kind: UnitKind::Entry, title, url, ..UnitRef::default() };
        let first = &verdict.changes[..verdict.changes.len().min(MOST_QUOTED)];
        let quoted = |side: fn(&Change) -> Option<&str>| {
            Some(first.iter().filter_map(side).collect::<Vec<_>>().join("\n")).filter(|all| !all.is_empty())
        };
        let change = Change {
            before: quoted(|it| it.before.as_deref()),
            after: quoted(|it| it.after.as_deref()),
            values: first.iter().flat_map(|it| it.values.clone()).collect(),
            severity: verdict.severity,
            meaning: first.iter().find_map(|it| it.meaning.clone()),
            document: Some(EntryDocument {
                effective_date: verdict.effective_date.clone(),
                ..EntryDocument::default()
            }),
            ..change(ChangeKind::Changed, Effect::Corrected, unit, headline)
        };
        // Their places are the page's, and would be taken for the sitemap's.
        let placeless = |edit| TextChange { before_block: None, after_block: None, selector: None, ..edit };
        let edits = edits.into_iter().map(placeless).collect();
        Self { change, insists: true, blocks: 0..0, edits }
    }
}

fn identity(change: &Change) -> Option<[Option<String>; 3]> {
    let unit = change.unit.clone().filter(|_| change.effect == Some(Effect::Published))?;
    Some([unit.title, unit.url, unit.date])
}

fn summary(changes: &[Change]) -> String {
    let are_new = changes.iter().all(|change| change.effect == Some(Effect::Published));
    let name = |change: &Change| {
        let title = change.unit.as_ref().and_then(|unit| unit.title.as_deref()).filter(|_| are_new);
        shorten(title.or(change.headline.as_deref()).unwrap_or_default(), 240 / changes.len().min(MOST_NAMED))
    };
    let names = changes.iter().take(MOST_NAMED).map(name).collect::<Vec<_>>().join("; ");
    let more = changes.len().saturating_sub(MOST_NAMED);
    let names = if more == 0 { names } else { format!("{names} and {more} more") };
    match changes.len() {
        _ if !are_new => names,
        1 => format!("New entry: {names}"),
        count => format!("{count} new entries: {names}"),
    }
}

impl Published {
    pub(super) fn add(&mut self, mut found: Found, publication: Option<Publication>) {
        if let Some((document, publication)) = found.change.document.as_mut().zip(publication) {
            document.number = Some(self.dossier.publications.len() as u32);
            self.dossier.publications.push(publication);
        }
        self.found.push(found);
    }

    /// Whether there is something to tell, even if the list reads as it did.
    pub(in crate::engine) fn has_news(&self) -> bool {
        self.found.iter().any(|found| found.insists)
    }

    /// Gives each new entry its document, adds what the first page does not show, and puts what is held back last.
    pub(in crate::engine) fn add_to(&mut self, verdict: &mut Verdict, edits: &mut Vec<TextChange>) {
        if self.found.is_empty() {
            return;
        }
        let own = verdict.changes.len();
        let places: HashMap<_, _> =
            verdict.changes.iter().zip(0_usize..).filter_map(|(change, at)| Some((identity(change)?, at))).collect();
        for Found { change, insists, blocks, edits: mut more, .. } in std::mem::take(&mut self.found) {
            if let Some(&at) = identity(&change).and_then(|it| places.get(&it)) {
                let known = &mut verdict.changes[at];
                known.meaning = change.meaning.or(known.meaning.take());
                (known.document, known.held_back) = (change.document, change.held_back);
            } else if insists {
                verdict.cosmetic.retain(|it| it.after_block.is_none_or(|block| !blocks.contains(&(block as usize))));
                verdict.changes.push(change);
                edits.append(&mut more);
            }
        }
        verdict.changes.sort_by_key(|change| (change.held_back.is_some(), std::cmp::Reverse(change.severity)));
        let all = &verdict.changes;
        let passed = all.iter().take_while(|change| change.held_back.is_none()).count();
        let told = if passed == 0 { &all[..] } else { &all[..passed] };
        let Some(lead) = told.first() else { return };
        if told.len() != own || all.len() != own {
            (verdict.summary, verdict.severity) = (Some(summary(told)), lead.severity);
            verdict.effective_date.take_if(|_| told.len() < all.len());
        }
        let stated = lead.document.as_ref().and_then(|document| document.effective_date.clone());
        verdict.effective_date = verdict.effective_date.take().or(stated);
        if let Some((summary, gap)) = verdict.summary.as_mut().zip(self.gap.take()) {
            *summary = format!("{}. {gap}", summary.trim_end_matches('.'));
        }
        verdict.changed = true;
    }
}
