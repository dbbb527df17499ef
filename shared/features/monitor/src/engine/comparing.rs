//! What a document means beside the baseline, under today's settings.

use lwd_analysis::Versions;
use lwd_document::Document;
use lwd_platform::{Result, validate::shorten};

use super::{
    conclusion::Conclusion,
    links,
    reviser::{Known, Reviser},
};
use crate::{
    checks::{COSMETIC, Outcome},
    revisions::{Cause, DOCUMENTS},
};

const FIRST: &str = "This is the first reading. Later checks are compared with it.";
const READ_AGAIN: &str = "It was read again under new settings, as a new baseline. The source itself has not changed.";
const NOT_COMPARABLE: &str = "The address or the way of reading it is new, so this is a new baseline. It could not be \
    compared with the last revision: open the two side by side to see how they differ.";
const SCANS_UNREAD: &str = "Its scanned pages were read before, and could not be now: there are too many of them, or \
                            text recognition is no longer available.";

pub(super) async fn conclude(mut reviser: Reviser<'_>, document: Document) -> Result<Conclusion> {
    let (work, old) = (reviser.work, reviser.standing.baseline.as_deref());
    let title = document.title.as_deref().filter(|title| !title.trim().is_empty()).map(|title| shorten(title, 120));
    let left_out = links::left_out(&reviser.standing.watched.source, &document);
    let unread = document.unread();
    let mut conclusion = match known(&mut reviser, &document).await? {
        Some(known) if !known.document.recognised_pages.is_empty() && !document.unread_pages().is_empty() => {
            Conclusion::new(work.visited_at, Outcome::Failed, SCANS_UNREAD)
        }
        Some(known) => compare(&mut reviser, known, document).await?,
        None => {
            let (cause, reason) = if old.is_some() { (Cause::Settings, NOT_COMPARABLE) } else { (Cause::First, FIRST) };
            let known = reviser.start_from(&work.snapshot, document, cause).await?;
            Conclusion { baseline: Some(known.baseline), ..Conclusion::new(work.visited_at, Outcome::Baseline, reason) }
        }
    };
    conclusion.reason.extend(left_out);
    let unread = conclusion.baseline.is_some().then_some(unread);
    Ok(reviser.add_to(Conclusion { title, unread, ..conclusion }))
}

/// The baseline as today's settings read it. New settings read the stored snapshot again, so that they are never
/// reported as a change, and a real change that comes with them still is.
async fn known(reviser: &mut Reviser<'_>, new: &Document) -> Result<Option<Known>> {
    let Some(baseline) = reviser.standing.comparable() else { return Ok(None) };
    if baseline.reading_key == reviser.reading_key {
        let document: Document = reviser.blobs.get_json(DOCUMENTS, &baseline.document).await?;
        // Text recognition that has become available is a new setting too.
        if new.recognised_pages.is_empty() || document.unread_pages().is_empty() {
            return Ok(Some(Known { baseline: baseline.clone(), document }));
        }
    }
    let Ok(document) = reviser.read(&baseline.snapshot).await? else { return Ok(None) };
    let mut known = reviser.start_from(&baseline.snapshot, document, Cause::Settings).await?;
    (known.baseline.churn, known.baseline.recent) = (baseline.churn.clone(), baseline.recent.clone());
    Ok(Some(known))
}

async fn compare(reviser: &mut Reviser<'_>, known: Known, document: Document) -> Result<Conclusion> {
    let Known { mut baseline, document: before } = known;
    let (work, read_again) = (reviser.work, reviser.has_revised());
    if std::mem::replace(&mut baseline.snapshot, work.snapshot.clone()).sha256 == work.snapshot.sha256 {
        let same = if read_again {
            Conclusion::new(work.visited_at, Outcome::Baseline, READ_AGAIN)
        } else {
            Conclusion::unchanged(work.visited_at)
        };
        return Ok(Conclusion { baseline: Some(baseline), ..same });
    }

    let mut versions = Versions::compare(&before, &document, &baseline.churn);
    let returned = baseline.memory.note_entries(&reviser.blobs, Some(&before), &document, work.visited_at).await?;
    versions.comparison = versions.comparison.knowing(&document, |key| returned.contains(key));
    baseline.churn.learn(&versions.comparison);
    if !versions.identical {
        baseline.document = reviser.blobs.put_json(DOCUMENTS, &document).await?;
    }
    let (verdict, detected) = match versions.plain_verdict() {
        Some(verdict) => (verdict, None),
        None => reviser.revise(&mut baseline, versions).await?,
    };

    let (outcome, reason) = match (verdict.changed, verdict.cosmetic.len()) {
        (true, _) => {
            (Outcome::Changed, verdict.summary.clone().unwrap_or_else(|| "The wording has changed.".to_owned()))
        }
        (false, 0) => (Outcome::Cosmetic, "The file differs, but the text that is read from it does not.".to_owned()),
        (false, 1) => (Outcome::Cosmetic, "One passage differs, and no fact has changed.".to_owned()),
        (false, count) => (Outcome::Cosmetic, format!("{count} passages differ, and no fact has changed.")),
    };
    let cosmetic = match verdict.cosmetic.len() {
        0 => None,
        count => Some((count, reviser.blobs.put_json(COSMETIC, &verdict.cosmetic).await?)),
    };
    Ok(Conclusion {
        baseline: Some(baseline),
        detected,
        cosmetic,
        ..Conclusion::new(work.visited_at, outcome, &reason)
    })
}
