//! Reading watched sources: their facts, their changes and their health.

use lwd_document::UnitKind;
use lwd_facts::{Anchor, Fact, anchor, bears_on};
use lwd_monitor::{
    external::ExternalSource,
    lookup::{self, Change, Stated},
};
use lwd_platform::{Error, Result, RevisionId, SourceId, Time, validate::shorten};

use super::{Reader, most_about};
use crate::answers::{Evidence, EvidenceKind, gist};

const FACTS: usize = 12;
const CHANGES: usize = 8;
const REVISIONS_READ: usize = 10;

pub(super) fn quoting(kind: EvidenceKind, source: &ExternalSource, revision: RevisionId, anchor: Anchor) -> Evidence {
    let evidence = Evidence::quoting(kind, &source.name, &format!("/cited/revisions/{revision}"), anchor);
    Evidence { url: source.url.clone(), ..evidence }.with_id("source_id", source.id).with_id("revision_id", revision)
}

pub(super) fn day(time: Time) -> String {
    time.timestamp().strftime("%-d %B %Y").to_string()
}

fn in_words(change: &Change) -> String {
    let in_a_unit = change.unit.as_ref().is_some_and(|it| it.kind != UnitKind::Passage || it.citation.is_some());
    match change.headline.as_ref().filter(|_| in_a_unit) {
        Some(headline) if change.values.is_empty() => format!("{headline}. {}", difference(change)),
        Some(headline) => headline.clone(),
        None => difference(change),
    }
}

fn difference(change: &Change) -> String {
    let quoted = |words: &str| format!("“{}”", shorten(words, 400));
    match (&change.name, &change.old_value, &change.new_value, &change.before, &change.after) {
        (Some(name), Some(old), Some(new), ..) => format!("{name} went from {old} to {new}"),
        (Some(name), None, Some(new), ..) => format!("{name} was added, as {new}"),
        (Some(name), Some(old), None, ..) => format!("{name}, which was {old}, was removed"),
        (.., Some(before), Some(after)) => format!("{} became {}", quoted(before), quoted(after)),
        (.., Some(before), None) => format!("{} was removed", quoted(before)),
        (.., after) => format!("{} was added", quoted(after.as_deref().unwrap_or_default())),
    }
}

impl Reader {
    pub(super) async fn facts(&self, id: SourceId, about: Option<&str>) -> Result<Vec<Evidence>> {
        let source = self.source(id).await?;
        let revision =
            source.latest_revision_id.ok_or_else(|| Error::conflict("This source has not been read yet."))?;
        let Stated { facts, document, .. } = lookup::stated(&self.app, self.tenant(), revision).await?;
        let cite = |Fact { name, value, confidence, anchor, .. }| {
            let note = format!("{name}: {value}, with a confidence of {:.0}%.", confidence * 100.0);
            quoting(EvidenceKind::Source, &source, revision, anchor).within(&document).noting(&note)
        };
        Ok(most_about(facts, about, |fact| format!("{} {}", fact.name, fact.anchor.quote), FACTS)
            .into_iter()
            .map(cite)
            .collect())
    }

    pub(super) async fn change(&self, id: RevisionId, about: Option<&str>) -> Result<Vec<Evidence>> {
        let source = self
            .source(id.source)
            .await
            .map_err(|error| if super::is_refusal(&error) { Error::not_found("revision") } else { error })?;
        let stated = lookup::stated(&self.app, self.tenant(), id).await?;
        let cite = |change: Change| {
            let note = format!("On {}, {}.", day(id.at), in_words(&change));
            match change
                .after
                .as_deref()
                .filter(|after| after.len() <= 4_000)
                .and_then(|after| anchor(&stated.document, after))
            {
                Some(anchor) => {
                    quoting(EvidenceKind::Change, &source, id, anchor).within(&stated.document).noting(&note)
                }
                None => Evidence::record(&source.name, &format!("/changes/{id}"), &note).with_id("revision_id", id),
            }
        };
        Ok(most_about(stated.changes, about, in_words, CHANGES).into_iter().map(cite).collect())
    }

    /// The latest first.
    pub(crate) async fn changes_of(&self, source: SourceId) -> Result<Vec<RevisionId>> {
        self.source(source).await?;
        let found =
            lookup::later_changes(&self.app, self.tenant(), RevisionId { source, at: Time::from_millis(0) }).await?;
        Ok(found.iter().map(|finding| finding.revision_id).collect())
    }

    pub(super) async fn history(&self, id: Option<SourceId>, about: Option<&str>) -> Result<Vec<Evidence>> {
        let (mut all, about) = (Vec::new(), about.map(gist));
        let about = about.as_deref();
        let revisions = match id {
            Some(id) => self.changes_of(id).await?,
            None => self.reach.recent_changes(&self.app, REVISIONS_READ).await?,
        };
        for revision in revisions.into_iter().take(REVISIONS_READ) {
            all.extend(self.change(revision, about).await?);
        }
        let is_about = |change: &Evidence| about.is_some_and(|about| bears_on(about, &change.words()));
        if all.iter().any(is_about) {
            all.retain(is_about);
        }
        all.truncate(2 * CHANGES);
        match id.filter(|_| all.is_empty()) {
            Some(id) => self.source_status(id).await,
            None => Ok(all),
        }
    }

    pub(super) async fn source_status(&self, id: SourceId) -> Result<Vec<Evidence>> {
        let source = self.source(id).await?;
        let state = match (source.paused, source.failing) {
            (true, _) => "is paused",
            (_, true) => "failed its last check, so a change could be going unseen",
            _ => "is being watched",
        };
        let checked = source
            .last_checked_at
            .map_or("It has not been checked yet.".to_owned(), |at| format!("It was last checked on {}.", day(at)));
        let changed = source
            .last_changed_at
            .map_or("No change has been seen.".to_owned(), |at| format!("It last changed on {}.", day(at)));
        let words = format!("The source {}, in {}, {state}. {checked} {changed}", source.name, source.project_name);
        Ok(vec![Evidence::record(&source.name, &format!("/sources/{id}"), &words).with_id("source_id", id)])
    }
}
