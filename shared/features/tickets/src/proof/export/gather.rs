//! Reading all that goes into a bundle.

use std::fmt::Debug;

use anyhow::anyhow;
use lwd_analysis::ValueChange;
use lwd_document::UnitRef;
use lwd_monitor::evidence::{Evidence, Linked, Version};
use lwd_platform::{
    Platform, Result, TicketId,
    access::{Caller, Permission, ReadAudit},
    audit::entries_about,
    blocking,
    crypto::sha256,
    guests::Invitation,
    organisation::Organisation,
};

use super::{
    audience::{Audience, for_a_participant, mask_addresses, mask_words},
    history::{self, person},
};
use crate::{
    guest::Participant,
    proof::{
        manifest::{
            Capture, Change, Comment, Difference, Fact, LinkedDocument, MovedValue, Reading, Record, Renumbering,
            Resolution, Snapshot, Source, Ticket, Unit,
        },
        pack::Files,
        warc,
    },
    timeline::{ATTACHMENTS, EarlierVersion, Entry},
};

/// With two snapshots of 50 MB, as much as one request can pack in time.
const ATTACHMENT_ROOM: u64 = 100 << 20;
const MOST_ATTACHMENTS: usize = 1_000;

pub(super) struct Contents {
    pub record: Record,
    pub files: Files,
    pub organisation: Organisation,
    pub letterhead: lwd_typeset::Letterhead,
}

pub(super) async fn contents(
    platform: &Platform,
    caller: &Caller,
    id: TicketId,
    audience: Audience,
) -> Result<Contents> {
    let internal = audience == Audience::Team;
    let ticket = &platform.table().get::<crate::Ticket>(caller, &id).await?;
    let timeline = Entry::list(platform, caller, id).records().await?;
    let earlier_versions = EarlierVersion::list(platform, caller, id, None).records().await?;
    let participants = Participant::list(platform, caller, id).records().await?;
    let subjects = [ticket.revision_id.to_string(), id.to_string()];
    let (mut evidence, organisation, of_change, of_ticket) = futures::try_join!(
        Evidence::of(platform, caller, ticket.revision_id),
        platform.organisation(caller),
        entries_about(platform, caller, &subjects[0]),
        entries_about(platform, caller, &subjects[1]),
    )?;
    let letterhead = lwd_context::letterhead(platform, &organisation).await?;
    let watched = ticket.source.url.clone();
    let (evidence, mask) = blocking(move || {
        evidence.versions().try_for_each(|version| as_stored(&version.bytes, &version.sha256))?;
        let mask = (!internal).then(|| mask_addresses(&mut evidence, watched.as_deref())).transpose()?;
        Ok((evidence, mask))
    })
    .await?;

    let mut files = Files::new();
    let before =
        evidence.before.as_ref().map(|version| snapshot("before", version, internal, &mut files)).transpose()?;
    let after = snapshot("after", &evidence.after, internal, &mut files)?;
    let mut documents = Vec::new();
    for (number, Linked { title, location, sha256, quotes, version }) in (1..).zip(&evidence.linked) {
        let copy = version.as_ref().map(|it| snapshot(&format!("document-{number}"), it, internal, &mut files));
        let [title, location, sha256] = [title, location, sha256].map(String::clone);
        documents.push(LinkedDocument { title, location, sha256, quotes: quotes.clone(), copy: copy.transpose()? });
    }
    let (mut comments, withheld_notes) = history::comments(&timeline, &earlier_versions, audience);
    attach(platform, caller, &mut comments, &mut files).await?;
    let with_origins = internal && caller.standing >= ReadAudit::LEAST;
    let mut record = Record {
        organisation: organisation.name.clone(),
        key_url: platform.key_url(),
        exported_at: platform.now(),
        exported_by: history::named(&(&caller.member).into(), audience),
        internal,
        decision_withheld: false,
        withheld_notes,
        ticket: summary_of(ticket),
        source: Source {
            name: ticket.source.name.clone(),
            project: ticket.source.project_name.clone(),
            jurisdictions: ticket.source.jurisdictions.iter().map(|above| above.name.clone()).collect(),
        },
        change: change(evidence),
        before,
        after,
        documents,
        comments,
        events: history::events(&timeline),
        participants: participants.iter().map(history::participant).collect(),
        audit: history::audit([of_change, of_ticket].concat(), internal, with_origins),
    };
    if let Some(mask) = &mask {
        mask_words(mask, &mut record)?;
    }
    if audience == Audience::Participant {
        record = for_a_participant(record);
    }
    Ok(Contents { record, files, organisation: organisation.into_inner(), letterhead })
}

fn summary_of(ticket: &crate::Ticket) -> Ticket {
    let resolution = ticket.resolution.as_ref();
    Ticket {
        id: ticket.id.to_string(),
        number: ticket.number,
        title: ticket.title.clone(),
        status: ticket.status.to_string().to_lowercase(),
        priority: ticket.priority.to_string().to_lowercase(),
        assignee: ticket.assignee.as_ref().map(person),
        due_date: ticket.due_date.map(|date| date.to_string()),
        labels: ticket.labels.clone(),
        created_at: ticket.created_at,
        created_by: ticket.created_by.as_ref().map(person),
        resolution: resolution.map(|it| Resolution { text: it.text.clone(), at: it.at, by: person(&it.by) }),
    }
}

fn word(variant: impl Debug) -> String {
    format!("{variant:?}").to_lowercase()
}

fn difference(change: lwd_analysis::Change) -> Difference {
    let lwd_analysis::Change { name, old_value, new_value, before, after, heading, page, headline, .. } = change;
    let unit = |UnitRef { kind, citation, label, title, url, date, .. }| Unit {
        kind: word(kind),
        citation,
        label,
        title,
        url,
        date,
    };
    let value = |ValueChange { name, old_value, new_value, .. }| MovedValue { name, old_value, new_value };
    Difference {
        name,
        old_value,
        new_value,
        before,
        after,
        heading,
        page,
        headline,
        effect: change.effect.map(word),
        unit: change.unit.map(unit),
        renumbered: change.renumbered.into_iter().map(|it| Renumbering { from: it.from, to: it.to }).collect(),
        values: change.values.into_iter().map(value).collect(),
    }
}

fn change(evidence: Evidence) -> Change {
    Change {
        detected_at: evidence.after.revision.at,
        summary: evidence.finding.summary,
        severity: evidence.finding.severity.map(word),
        effective_date: evidence.finding.effective_date,
        differences: evidence.changes.into_iter().map(difference).collect(),
    }
}

/// A signature must never vouch for bytes that have changed in storage.
fn as_stored(bytes: &[u8], hash: &str) -> Result<()> {
    if sha256(bytes) == hash { Ok(()) } else { Err(anyhow!("the blob {hash} no longer matches its hash").into()) }
}

fn snapshot(side: &str, version: &Version, internal: bool, files: &mut Files) -> Result<Snapshot> {
    let path = |ending: &str| format!("snapshots/{side}.{ending}");
    let fact = |fact: &lwd_facts::Fact| Fact {
        name: fact.name.clone(),
        value: fact.value.clone(),
        quote: fact.anchor.quote.clone(),
        page: fact.anchor.page,
    };
    let snapshot = Snapshot {
        revision_id: version.revision.to_string(),
        capture: match () {
            () if version.is_upload => Capture::Uploaded,
            () if version.is_rendered => Capture::Rendered,
            () if version.has_frames => Capture::Framed,
            () => Capture::Served,
        },
        location: version.location.clone(),
        masked: version.is_masked,
        fetched_at: version.fetched_at,
        sha256: version.sha256.clone(),
        size: version.bytes.len() as u64,
        warc: path("warc"),
        text: path("txt"),
        screenshot: version.screenshot.as_ref().map(|_| path("png")),
        reading: Reading {
            content_type: version.content_type.clone(),
            options: serde_json::to_value(&version.read_options)?,
            reader_version: version.reader_version,
            extractor: version.reading.extractor.clone(),
            prompt: internal.then(|| version.prompt.clone()),
        },
        facts: version.reading.facts.iter().map(fact).collect(),
    };
    files.push((snapshot.warc.clone(), warc::write(&snapshot, version).into()));
    files.push((snapshot.text.clone(), version.text.clone().into()));
    files.extend(snapshot.screenshot.clone().zip(version.screenshot.clone()));
    Ok(snapshot)
}

/// A name that every file system and every unzipper takes as it is, with its ending kept.
fn plain_name(name: &str) -> String {
    let plain: String =
        name.chars().map(|c| if c.is_ascii_alphanumeric() || ".-".contains(c) { c } else { '_' }).collect();
    plain[plain.len().saturating_sub(100)..].trim_end_matches('.').replace("..", "_")
}

/// Adds each attachment that there is still room for, in the order in which they were attached.
async fn attach(platform: &Platform, caller: &Caller, comments: &mut [Comment], files: &mut Files) -> Result<()> {
    let (blobs, mut room) = (platform.blobs(caller)?, ATTACHMENT_ROOM);
    let attachments = comments.iter_mut().flat_map(|comment| &mut comment.attachments);
    for (index, attachment) in attachments.take(MOST_ATTACHMENTS).enumerate() {
        let Some(left) = room.checked_sub(attachment.size) else { continue };
        let bytes = blobs.get(ATTACHMENTS, &attachment.sha256).await?;
        as_stored(&bytes, &attachment.sha256)?;
        let path = format!("attachments/{}-{}", index + 1, plain_name(&attachment.file_name));
        (attachment.path, room) = (Some(path.clone()), left);
        files.push((path, bytes));
    }
    Ok(())
}
