//! The baseline's document, as it is to be compared with one that was read under today's settings.

use lwd_analysis::likeness;
use lwd_document::{Document, UnreadableKind};
use lwd_platform::Result;
use lwd_readers::ReadOptions;

use super::{baseline::Baseline, reviser::Reviser};
use crate::revisions::{BODIES, Body, DOCUMENTS, Edit};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Read {
    /// As it was stored, under settings that still hold.
    Before,
    /// From its snapshot, so that new settings are never reported as a change, and a real one that comes with them is.
    Again,
    /// As it was stored, since the new settings do not fit its snapshot.
    Otherwise,
}

pub(super) struct Earlier {
    pub document: Document,
    pub read: Read,
    pub edit: Option<Edit>,
}

fn selects_alike(a: &ReadOptions, b: &ReadOptions) -> bool {
    a.select == b.select && a.remove == b.remove && a.json_path == b.json_path
}

impl Earlier {
    /// `None` while a scan is still being read again.
    pub(super) async fn of(reviser: &Reviser<'_>, baseline: &Baseline, new: &Document) -> Result<Option<Self>> {
        let source = &reviser.standing.watched.source;
        let has_moved = baseline.snapshot.origin.url() != source.origin.url();
        let edit = (baseline.visit_key != reviser.work.visit_key).then_some(if has_moved {
            Edit::Address
        } else {
            Edit::Steps
        });
        let stored: Document = reviser.blobs.get_json(DOCUMENTS, &baseline.document).await?;
        // Text recognition that has become available is a new setting too.
        let is_newly_recognised =
            !new.recognised_pages.is_empty() && stored.recognised_pages.is_empty() && !stored.unread_pages().is_empty();
        if baseline.reading_key == reviser.reading_key && !is_newly_recognised {
            return Ok(Some(Self { document: stored, read: Read::Before, edit }));
        }

        let body: Body = reviser.blobs.get_json(BODIES, &baseline.body).await?;
        let is_reselected = body.reader_version.is_some() && !selects_alike(&body.read_options, &source.read_options);
        let (document, read) = match reviser.read(&baseline.snapshot).await? {
            Err(unreadable) if unreadable.kind == UnreadableKind::Unfinished => return Ok(None),
            // A selector that was mended after a redesign may match some other part of the old page.
            Ok(again) if !is_reselected || likeness(&again, new) >= likeness(&stored, new) => (again, Read::Again),
            _ => (stored, Read::Otherwise),
        };
        Ok(Some(Self { document, read, edit: edit.or(is_reselected.then_some(Edit::Selector)) }))
    }
}
