//! The extractor: reads a snapshot, and compares it with the baseline under today's settings.

use std::time::Duration;

use bytes::Bytes;
use lwd_analysis::{Analyst, Assessment, Brief, Reading, Succession, Verdict, Versions, read_scanned};
use lwd_compare::{Churn, TextChange};
use lwd_context::Context;
use lwd_document::{Document, Unreadable, UnreadableKind};
use lwd_platform::{
    Error, Result, RevisionId, Time, access::Tenant, ports::Blobs, retry_on_conflict, validate::shorten,
};
use lwd_readers::{EXTRACTOR_VERSION, ReadOptions};

use super::{
    Extract, Fetch, Render,
    announce::Detected,
    baseline::{Baseline, Standing},
    conclusion::Conclusion,
    links,
};
use crate::{
    checks::{COSMETIC, Outcome, SNAPSHOTS, Snapshot},
    facts::FactKeys,
    revisions::{Amendment, BODIES, Body, Cause, DOCUMENTS, Revision, RevisionSummary, leading},
    sources::{AlertRule, News, RenderMode},
};

const FIRST: &str = "This is the first reading. Later checks are compared with it.";
const READ_AGAIN: &str = "It was read again under new settings, as a new baseline. The source itself has not changed.";
const NOT_COMPARABLE: &str = "The address or the way of reading it is new, so this is a new baseline. It could not be \
    compared with the last revision: open the two side by side to see how they differ.";

const SCANS_UNREAD: &str = "Its scanned pages were read before, and could not be now: there are too many of them, or \
                            text recognition is no longer available.";

pub(super) async fn extract(app: &Context, tenant: Tenant, work: &Extract) -> Result<()> {
    retry_on_conflict(|| async {
        let Some(standing) = Standing::load(app, tenant, work.fetch).await? else { return Ok(()) };
        let source = &standing.watched.source;
        let again = Fetch { has_turn: false, ..work.fetch };
        if work.visit_key != source.visit_key() {
            return app.bookkeeping(&tenant).enqueue(&again).commit().await;
        }
        let mut conclusion = if standing.is_overtaken(work.visited_at) {
            Conclusion::unchanged(work.visited_at)
        } else {
            let extraction = Extraction::new(app, &standing, work).await?;
            match extraction.read(&work.snapshot).await? {
                Ok(document) => extraction.conclude(document).await?,
                Err(unreadable) if work.snapshot.needs_browser(&unreadable, source.rendering.mode) => {
                    return app.bookkeeping(&tenant).enqueue(&Render(again)).commit().await;
                }
                Err(Unreadable { kind, reason }) => {
                    let may_pass =
                        matches!(kind, UnreadableKind::Maintenance | UnreadableKind::Challenge | UnreadableKind::Empty);
                    Conclusion {
                        passing_after: may_pass.then_some(Duration::ZERO),
                        ..Conclusion::new(work.visited_at, Outcome::Failed, &reason)
                    }
                }
            }
        };
        conclusion.snapshot = Some(work.snapshot.clone());
        conclusion.commit(app, &standing).await
    })
    .await
}

impl Snapshot {
    pub(crate) async fn read(
        &self,
        app: &Context,
        bytes: Bytes,
        options: ReadOptions,
    ) -> Result<Result<Document, Unreadable>> {
        let (content_type, url) = (self.header("content-type"), self.location());
        read_scanned(bytes, content_type, url, options, app.recogniser()).await.map_err(Error::unavailable)
    }

    pub(crate) fn needs_browser(&self, unreadable: &Unreadable, mode: RenderMode) -> bool {
        let plain_page = self.screenshot.is_none() && self.origin.url().is_some();
        unreadable.kind == UnreadableKind::Shell && mode == RenderMode::Auto && plain_page
    }
}

/// A baseline with what it points to.
struct Known {
    baseline: Baseline,
    document: Document,
}

/// A verdict with the differences in the text behind it.
struct Finding<'a> {
    verdict: &'a Verdict,
    text_changes: &'a [TextChange],
    reverted: bool,
}

struct Extraction<'a> {
    app: &'a Context,
    standing: &'a Standing,
    work: &'a Extract,
    blobs: Blobs<'a>,
    analyst: Analyst,
    brief: Brief,
    reading_key: String,
    revisions: Vec<Revision>,
    /// The source's alert rule, following what it names. It is saved with the check.
    rule: AlertRule,
}

impl<'a> Extraction<'a> {
    async fn new(app: &'a Context, standing: &'a Standing, work: &'a Extract) -> Result<Self> {
        let models = app.models(&standing.tenant).await?;
        Ok(Self {
            app,
            standing,
            work,
            blobs: app.blobs(&standing.tenant)?,
            analyst: models
                .analyst(app, &standing.tenant)
                .await?
                .always_reporting(standing.watched.source.alert_rule.provisions()),
            brief: standing.watched.brief(),
            reading_key: standing.reading_key(&models),
            revisions: Vec::new(),
            rule: standing.watched.source.alert_rule.clone(),
        })
    }

    async fn read(&self, snapshot: &Snapshot) -> Result<Result<Document, Unreadable>> {
        let bytes = self.blobs.get(SNAPSHOTS, &snapshot.sha256).await?;
        let options = self.standing.watched.source.read_options.clone();
        snapshot.read(self.app, bytes, options).await
    }

    async fn conclude(mut self, document: Document) -> Result<Conclusion> {
        let (work, old) = (self.work, self.standing.baseline.as_deref());
        let title = document.title.as_deref().filter(|title| !title.trim().is_empty()).map(|title| shorten(title, 120));
        let left_out = links::left_out(&self.standing.watched.source, &document);
        let mut conclusion = match self.known(&document).await? {
            Some(known) if !known.document.recognised_pages.is_empty() && !document.unread_pages().is_empty() => {
                Conclusion::new(work.visited_at, Outcome::Failed, SCANS_UNREAD)
            }
            Some(known) => self.compare(known, document).await?,
            None => {
                let (cause, reason) =
                    if old.is_some() { (Cause::Settings, NOT_COMPARABLE) } else { (Cause::First, FIRST) };
                let known = self.start_from(&work.snapshot, document, cause).await?;
                Conclusion {
                    baseline: Some(known.baseline),
                    ..Conclusion::new(work.visited_at, Outcome::Baseline, reason)
                }
            }
        };
        conclusion.reason.extend(left_out);
        let read = &self.standing.watched.source.alert_rule;
        let rule = (*read != self.rule).then(|| [read.clone(), self.rule]);
        Ok(Conclusion { title, rule, revisions: self.revisions, ..conclusion })
    }

    /// The baseline as today's settings read it. New settings read the stored snapshot again, so that they are never
    /// reported as a change, and a real change that comes with them still is.
    async fn known(&mut self, new: &Document) -> Result<Option<Known>> {
        let Some(baseline) = self.standing.comparable() else { return Ok(None) };
        if baseline.reading_key == self.reading_key {
            let document: Document = self.blobs.get_json(DOCUMENTS, &baseline.document).await?;
            // Text recognition that has become available is a new setting too.
            if new.recognised_pages.is_empty() || document.unread_pages().is_empty() {
                return Ok(Some(Known { baseline: baseline.clone(), document }));
            }
        }
        let Ok(document) = self.read(&baseline.snapshot).await? else { return Ok(None) };
        let mut known = self.start_from(&baseline.snapshot, document, Cause::Settings).await?;
        (known.baseline.churn, known.baseline.recent) = (baseline.churn.clone(), baseline.recent.clone());
        Ok(Some(known))
    }

    async fn reading_of(&self, baseline: &Baseline) -> Result<(Reading, FactKeys)> {
        let body: Body = self.blobs.get_json(BODIES, &baseline.body).await?;
        Ok((body.reading, body.fact_keys))
    }

    /// Carries the alert rule, and the keys of the revision of that time, on to the later facts.
    fn follow_facts(&mut self, succession: &Succession, keys: &FactKeys, of: Time) -> FactKeys {
        self.rule.follow_facts(succession, &self.brief.fields);
        keys.after(succession, of)
    }

    async fn start_from(&mut self, snapshot: &Snapshot, document: Document, cause: Cause) -> Result<Known> {
        let earlier = match &self.standing.baseline {
            Some(baseline) => Some((self.reading_of(baseline).await?, baseline.revision.at)),
            None => None,
        };
        let facts = earlier.as_ref().map_or(&[][..], |((reading, _), _)| &reading.facts);
        let reading = self.analyst.facts(&document, &self.brief, facts).await;
        let keys = earlier.as_ref().map_or_else(FactKeys::default, |((_, keys), of)| {
            self.follow_facts(&Succession::across_a_reading(facts, &reading.facts), keys, *of)
        });
        self.app.count_tokens(&self.standing.tenant, reading.usage).await?;
        let stored = self.blobs.put_json(DOCUMENTS, &document).await?;
        let (revision, body) =
            self.save_revision(cause, snapshot, (&stored, &document), (reading, keys), None, &[]).await?;
        let mut memory = self.standing.baseline.as_ref().map(|baseline| baseline.memory.clone()).unwrap_or_default();
        if self.standing.comparable().is_none() {
            memory = memory.without_provisions();
        }
        memory.note_entries(&self.blobs, None, &document, revision.at).await?;
        let baseline = Baseline {
            source: revision.source,
            visit_key: self.work.visit_key.clone(),
            reading_key: self.reading_key.clone(),
            snapshot: snapshot.clone(),
            document: stored,
            revision,
            body,
            churn: Churn::default(),
            recent: Vec::new(),
            memory,
        };
        Ok(Known { baseline, document })
    }

    async fn compare(&mut self, known: Known, document: Document) -> Result<Conclusion> {
        let Known { mut baseline, document: before } = known;
        let (work, read_again) = (self.work, !self.revisions.is_empty());
        if std::mem::replace(&mut baseline.snapshot, work.snapshot.clone()).sha256 == work.snapshot.sha256 {
            let same = if read_again {
                Conclusion::new(work.visited_at, Outcome::Baseline, READ_AGAIN)
            } else {
                Conclusion::unchanged(work.visited_at)
            };
            return Ok(Conclusion { baseline: Some(baseline), ..same });
        }

        let mut versions = Versions::compare(&before, &document, &baseline.churn);
        let returned = baseline.memory.note_entries(&self.blobs, Some(&before), &document, work.visited_at).await?;
        versions.comparison = versions.comparison.knowing(&document, |key| returned.contains(key));
        baseline.churn.learn(&versions.comparison);
        if !versions.identical {
            baseline.document = self.blobs.put_json(DOCUMENTS, &document).await?;
        }
        let (verdict, detected) = match versions.plain_verdict() {
            Some(verdict) => (verdict, None),
            None => self.revise(&mut baseline, versions).await?,
        };

        let (outcome, reason) = match (verdict.changed, verdict.cosmetic.len()) {
            (true, _) => {
                (Outcome::Changed, verdict.summary.clone().unwrap_or_else(|| "The wording has changed.".to_owned()))
            }
            (false, 0) => {
                (Outcome::Cosmetic, "The file differs, but the text that is read from it does not.".to_owned())
            }
            (false, 1) => (Outcome::Cosmetic, "One passage differs, and no fact has changed.".to_owned()),
            (false, count) => (Outcome::Cosmetic, format!("{count} passages differ, and no fact has changed.")),
        };
        let cosmetic = match verdict.cosmetic.len() {
            0 => None,
            count => Some((count, self.blobs.put_json(COSMETIC, &verdict.cosmetic).await?)),
        };
        Ok(Conclusion {
            baseline: Some(baseline),
            detected,
            cosmetic,
            ..Conclusion::new(work.visited_at, outcome, &reason)
        })
    }

    /// Reads and judges the later version, and moves the baseline on to its revision.
    async fn revise(&mut self, baseline: &mut Baseline, versions: Versions<'_>) -> Result<(Verdict, Option<Detected>)> {
        let (work, (earlier, keys)) = (self.work, self.reading_of(baseline).await?);
        let Versions { before, after, same_text, .. } = versions;
        let Assessment { reading, verdict, comparison } = self.analyst.judge(versions, &earlier, &self.brief).await;
        self.app.count_tokens(&self.standing.tenant, reading.usage).await?;
        let amendments = Amendment::all([before, after], &comparison, &verdict);
        let succession = Succession::across_a_change([before, after], &comparison, &earlier.facts, &reading.facts);
        let keys = self.follow_facts(&succession, &keys, baseline.revision.at);
        let facts = reading.facts.iter().map(|fact| fact.name.as_str()).collect();
        let news = News { before, after, changes: &verdict.changes, amendments: &amendments, facts };
        let detected = verdict.changed.then(|| Detected {
            flip: baseline.remember([before, after], &comparison.changes, work.visited_at),
            alerts: self.rule.alerts(&news),
        });
        self.rule.follow_provisions(&news);
        let reverted = detected.as_ref().is_some_and(|detected| detected.flip.reverted);
        let finding =
            verdict.changed.then_some(Finding { verdict: &verdict, text_changes: &comparison.changes, reverted });
        if verdict.changed || !same_text || !amendments.is_empty() {
            let last = baseline.revision.at;
            (baseline.revision, baseline.body) = self
                .save_revision(
                    Cause::Source,
                    &work.snapshot,
                    (&baseline.document, after),
                    (reading, keys),
                    finding,
                    &amendments,
                )
                .await?;
            let versions = [(before, last), (after, baseline.revision.at)];
            baseline.memory.note_vanished(&self.blobs, versions, &amendments).await?;
        }
        Ok((verdict, detected))
    }

    /// Stores the body, and keeps the revision for the commit. Gives its id and the body's hash.
    async fn save_revision(
        &mut self,
        cause: Cause,
        snapshot: &Snapshot,
        (stored, document): (&str, &Document),
        (reading, fact_keys): (Reading, FactKeys),
        finding: Option<Finding<'_>>,
        amendments: &[Amendment],
    ) -> Result<(RevisionId, String)> {
        let source = &self.standing.watched.source;
        let latest = self.standing.baseline.as_ref().map(|baseline| baseline.revision);
        let previous_id = self.revisions.last().map(|revision| revision.head.id).or(latest);
        // Revisions are ordered by time, whatever the workers' clocks say.
        let earliest = previous_id.map(|previous| previous.at + Duration::from_millis(1));
        let id = RevisionId {
            source: source.id,
            at: earliest.map_or(self.work.visited_at, |at| at.max(self.work.visited_at)),
        };
        let verdict = finding.as_ref().map(|finding| finding.verdict);
        let body = Body {
            read_options: source.read_options.clone(),
            // No other machine can be relied on to recognise the same words.
            reader_version: document.recognised_pages.is_empty().then_some(EXTRACTOR_VERSION),
            reading,
            fact_keys,
            changes: verdict.map(|verdict| verdict.changes.clone()).unwrap_or_default(),
            text_changes: finding.as_ref().map(|finding| finding.text_changes.to_vec()).unwrap_or_default(),
            amendments: amendments.to_vec(),
            compiled_prompt: self.brief.prompt.clone(),
            snapshot: snapshot.clone(),
        };
        let head = RevisionSummary {
            id,
            source_id: source.id,
            project_id: source.project_id,
            created_at: id.at,
            was_change_detected: finding.is_some(),
            cause,
            previous_id,
            summary: verdict.and_then(|verdict| verdict.summary.as_deref()).map(|summary| shorten(summary, 600)),
            severity: verdict.and_then(|verdict| verdict.severity),
            effective_date: verdict.and_then(|verdict| verdict.effective_date.clone()),
            reverted: finding.as_ref().is_some_and(|finding| finding.reverted),
            noise: false,
            change_count: body.changes.len(),
            extractor: body.reading.extractor.clone(),
            fallback_reason: body.reading.fallback_reason.as_deref().map(|reason| shorten(reason, 600)),
        };
        let leading = leading(&body.changes);
        let body = self.blobs.put_json(BODIES, &body).await?;
        self.revisions.push(Revision { head, leading, body: body.clone(), document: stored.to_owned() });
        Ok((id, body))
    }
}
