//! Rules that name a part by its position, or hide a whole line, restated by what they meant in the stored snapshot.

use std::sync::LazyLock;

use lwd_compare::{TextChange, hides_a_whole_line, narrowed, narrowed_part};
use lwd_context::Context;
use lwd_document::{Document, Part, Unreadable, UnreadableKind};
use lwd_platform::{Result, http::Paging};
use lwd_readers::ReadOptions;
use regex::Regex;

use super::baseline::{Baseline, Standing};
use crate::{
    checks::SNAPSHOTS,
    revisions::{BODIES, Body, Revision},
    sources::{Source, checked_options},
};

/// How many of the changes that were marked as noise are looked at.
const NOISE_TRIED: usize = 50;

/// Steps down from a named element, as in [`lwd_document::Region::path`]. No such path was made for an item of a list, so
/// whoever wrote one means its position.
fn is_positional(selector: &str) -> bool {
    static PATH: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"^[a-z0-9]+(?:[#.][-\w]+)?(?: > [-\w]+:nth-of-type\([0-9]+\))+$").expect("the pattern is fixed")
    });
    PATH.is_match(selector) && !selector.rsplit(' ').next().is_some_and(|last| last.starts_with("li:"))
}

/// Saves the source with its rules restated, and tells whether there were any to restate.
pub(super) async fn restate(app: &Context, standing: &Standing) -> Result<bool> {
    let (Standing { tenant, watched, .. }, old) = (standing, &standing.watched.source.read_options);
    let Some(baseline) = standing.comparable() else { return Ok(false) };
    let has_position = old.select.iter().chain(&old.remove).any(|entry| is_positional(entry));
    let may_be_wide = old.remove.iter().any(|entry| !Part::is_meant_by(entry))
        || old.ignore_patterns.iter().any(|pattern| hides_a_whole_line(pattern));
    if !(has_position || (may_be_wide && baseline.reading_key != standing.reading_key(&app.models(tenant).await?))) {
        return Ok(false);
    }

    let is_noise = |revision: &Revision| revision.head.noise;
    let marked = Revision::history(app, tenant, baseline.source).page_where(&Paging::of(NOISE_TRIED), is_noise).await?;
    let noise = Revision::bodies(app, tenant, &marked.items).await?.into_iter().flat_map(|body| body.text_changes);
    let body = app.blobs(tenant)?.get_json(BODIES, &baseline.body).await?;
    let past = Past { app, standing, baseline, body, noise: noise.collect() };

    let mut new = ReadOptions { select: Vec::new(), remove: Vec::new(), ignore_patterns: Vec::new(), ..old.clone() };
    for entry in &old.select {
        new.select.push(past.part(entry).await?.unwrap_or_else(|| entry.clone()));
    }
    for pattern in &old.ignore_patterns {
        let narrow = narrowed(pattern, &past.noise);
        new.ignore_patterns.extend(if narrow.is_empty() { vec![pattern.clone()] } else { narrow });
    }
    for entry in &old.remove {
        match past.patterns(entry).await? {
            Some(patterns) => new.ignore_patterns.extend(patterns),
            None => new.remove.push(past.part(entry).await?.unwrap_or_else(|| entry.clone())),
        }
    }
    if new == *old || checked_options(&new).is_err() {
        return Ok(false);
    }
    let source = Source { read_options: new, ..watched.source.draft() };
    app.change(tenant, "source.updated", source.id).update(&watched.source, &source).commit().await.map(|()| true)
}

struct Past<'a> {
    app: &'a Context,
    standing: &'a Standing,
    baseline: &'a Baseline,
    body: Body,
    noise: Vec<TextChange>,
}

impl Past<'_> {
    /// What a selector matches in the stored snapshot.
    async fn read(&self, selector: &str) -> Result<Result<Document, Unreadable>> {
        let (snapshot, encoding) = (&self.baseline.snapshot, &self.standing.watched.source.read_options.encoding);
        let bytes = self.app.blobs(&self.standing.tenant)?.get(SNAPSHOTS, &snapshot.sha256).await?;
        let options =
            ReadOptions { select: vec![selector.to_owned()], encoding: encoding.clone(), ..Default::default() };
        Ok(lwd_analysis::read(bytes, snapshot.header("content-type"), snapshot.location(), options).await)
    }

    /// The part that stood at a position.
    async fn part(&self, selector: &str) -> Result<Option<String>> {
        let (ReadOptions { select, remove, .. }, is_old) =
            (&self.body.read_options, self.body.reader_version.is_none());
        // One that was entered since may be meant for a later page than the stored one.
        if !is_positional(selector) || !(is_old || select.iter().chain(remove).any(|used| used == selector)) {
            return Ok(None);
        }
        Ok(match self.read(selector).await? {
            Ok(document) => {
                let mut chosen = document.regions.into_iter().filter(|region| region.is_selected);
                chosen.next().filter(|_| chosen.next().is_none()).map(|region| region.selector)
            }
            // Left as it is, it would take whatever next comes to stand there.
            Err(Unreadable { kind: UnreadableKind::NothingSelected, .. }) if is_old => {
                Some(Part::lost(selector).to_string())
            }
            Err(_) => None,
        })
    }

    /// For a part that was ignored as noise, and holds more than that: patterns for the noise alone.
    async fn patterns(&self, selector: &str) -> Result<Option<Vec<String>>> {
        let within: Vec<_> = self.noise.iter().filter(|it| it.selector.as_deref() == Some(selector)).cloned().collect();
        if within.is_empty() {
            return Ok(None);
        }
        let text = self.read(selector).await?.map(|document| document.text()).unwrap_or_default();
        Ok(narrowed_part(&text.lines().collect::<Vec<_>>(), &within))
    }
}
