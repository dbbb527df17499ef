//! The documents behind a revision's entries, as they were served and read.

use axum::extract::State;
use lwd_context::Context;
use lwd_document::{Block, Document, Unit};
use lwd_facts::Fact;
use lwd_platform::{
    Platform, Result, RevisionId,
    access::{Allowed, HasTenant, ReadSources},
    http::{Json, Path},
    indexing::Indexed,
    ports::Blobs,
};
use lwd_readers::{EXTRACTOR_VERSION, ReadOptions};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{BODIES, DOCUMENTS, Revision};
use crate::checks::{Snapshot, SnapshotView};

pub(super) fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new().routes(routes!(list_published))
}

/// A page or file that a check fetched beside its source.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct SavedCopy {
    pub snapshot: Snapshot,
    /// A hash in [`DOCUMENTS`].
    pub document: String,
    pub read_options: ReadOptions,
    pub reader_version: Option<u32>,
    /// What the revision's changes quote from it.
    pub quotes: Vec<String>,
}

impl SavedCopy {
    pub(crate) async fn save(
        blobs: &Blobs<'_>,
        snapshot: &Snapshot,
        document: &Document,
        read_options: ReadOptions,
    ) -> Result<Self> {
        let is_plain = document.recognised_pages.is_empty() && document.unread_pages().is_empty();
        Ok(Self {
            snapshot: snapshot.clone(),
            document: blobs.put_json(DOCUMENTS, document).await?,
            read_options,
            reader_version: is_plain.then_some(EXTRACTOR_VERSION),
            quotes: Vec::new(),
        })
    }
}

/// What one entry links to.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Publication {
    pub title: String,
    pub url: Option<String>,
    pub date: Option<String>,
    /// Its page and its files. Their texts are read as one, in this order.
    pub copies: Vec<SavedCopy>,
    pub facts: Vec<Fact>,
    pub extractor: String,
}

/// Several documents as one, with their blocks in order.
pub(crate) fn joined(parts: impl IntoIterator<Item = Document>) -> Document {
    let mut parts = parts.into_iter();
    let mut whole = parts.next().unwrap_or_default();
    for mut part in parts {
        let (units, registers) = (whole.units.len() as u32, whole.registers.len() as u32);
        let block = |it: Block| Block { unit: it.unit.map(|at| at + units), region: None, ..it };
        let unit = |it: Unit| Unit {
            parent: it.parent.map(|at| at + units),
            register: it.register.map(|at| at + registers),
            ..it
        };
        whole.blocks.extend(part.blocks.into_iter().map(block));
        whole.units.extend(part.units.into_iter().map(unit));
        whole.registers.append(&mut part.registers);
    }
    whole
}

impl Publication {
    pub(crate) async fn text(&self, blobs: &Blobs<'_>) -> Result<Document> {
        let reads: Vec<_> = self.copies.iter().map(|it| blobs.get_json::<Document>(DOCUMENTS, &it.document)).collect();
        Ok(joined(futures::future::try_join_all(reads).await?))
    }
}

/// All that a revision keeps beside its own snapshot.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Dossier {
    pub publications: Vec<Publication>,
    /// Other copies that its changes quote, each with a title: a list's later pages, and a page as it was before.
    pub support: Vec<(String, SavedCopy)>,
}

/// A stored [`Dossier`].
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Filed {
    /// A hash in [`BODIES`].
    dossier: String,
    publications: u32,
    /// Of its snapshots and texts: a purge spares only the blobs that an item names.
    hashes: Vec<String>,
}

impl Dossier {
    pub(crate) async fn file(&self, blobs: &Blobs<'_>) -> Result<Option<Filed>> {
        let copies = self.publications.iter().flat_map(|it| &it.copies).chain(self.support.iter().map(|it| &it.1));
        let hashes: Vec<_> = copies.flat_map(|it| [it.snapshot.sha256.clone(), it.document.clone()]).collect();
        if hashes.is_empty() {
            return Ok(None);
        }
        let (dossier, publications) = (blobs.put_json(BODIES, self).await?, self.publications.len() as u32);
        Ok(Some(Filed { dossier, publications, hashes }))
    }
}

impl Revision {
    pub(crate) async fn dossier(&self, platform: &Platform, tenant: &impl HasTenant) -> Result<Dossier> {
        match &self.filed {
            Some(filed) => platform.blobs(tenant)?.get_json(BODIES, &filed.dossier).await,
            None => Ok(Dossier::default()),
        }
    }

    /// Its publications, as search knows them.
    pub(crate) fn indexed(&self) -> Vec<Indexed> {
        let count = self.filed.as_ref().map_or(0, |filed| filed.publications);
        (0..count).map(|number| Indexed::Publication(self.head.id, number)).collect()
    }
}

#[derive(Serialize, ToSchema)]
struct PublishedDocument {
    /// As a change's `document` names it.
    number: u32,
    /// These three are the entry's.
    title: String,
    url: Option<String>,
    date: Option<String>,
    /// At most 40, best first.
    facts: Vec<Fact>,
    extractor: String,
    /// The page that the entry links to, and the files behind it.
    snapshots: Vec<SnapshotView>,
}

#[derive(Serialize, ToSchema)]
struct PublishedDocuments {
    items: Vec<PublishedDocument>,
}

/// List the documents that were read for a revision's entries, with their facts and saved copies.
#[utoipa::path(get, path = "/revisions/{id}/documents", responses((status = 200, body = PublishedDocuments)))]
async fn list_published(
    caller: Allowed<ReadSources>,
    State(app): State<Context>,
    Path(id): Path<RevisionId>,
) -> Result<Json<PublishedDocuments>> {
    let (revision, _) = Revision::live(&app, &caller, id).await?;
    let mut items = Vec::new();
    for (number, publication) in (0..).zip(revision.dossier(&app, &caller).await?.publications) {
        let Publication { title, url, date, copies, facts, extractor } = publication;
        let mut snapshots = Vec::new();
        for copy in copies {
            snapshots.push(SnapshotView::new(&app, &caller, id.source, copy.snapshot).await?);
        }
        items.push(PublishedDocument { number, title, url, date, facts, extractor, snapshots });
    }
    Ok(Json(PublishedDocuments { items }))
}
