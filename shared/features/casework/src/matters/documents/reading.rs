//! The job that reads a document. Each recognised page is stored, so a long scan takes many short messages.

use std::time::Duration;

use bytes::Bytes;
use lwd_analysis::{RecognitionError, Scan, legible};
use lwd_context::Context;
use lwd_document::{Block, Unreadable};
use lwd_platform::{
    Error, Result,
    access::Tenant,
    indexing::Indexed,
    retry_on_conflict,
    table::Stored,
    work::{Crew, Envelope, Handles},
};
use lwd_readers::{ReadOptions, RecognisedPage};

use super::{
    Document,
    classifying::classify,
    extracting::extract,
    fields::Extracted,
    record::{Failure, Processing, ReadDocument, Text},
};
use crate::matters::catalogue::{self, Catalogue};

/// Then the rest goes to the back of the queue, and other people's files get a turn.
const SHIFT: Duration = Duration::from_mins(1);
const PAGES_AT_ONCE: usize = 2;

/// A document's blocks, with what could not be read of it.
type Read = Result<(lwd_document::Document, Option<String>), Unreadable>;

struct Job<'a> {
    app: &'a Context,
    tenant: Tenant,
    work: ReadDocument,
}

impl Job<'_> {
    /// `None` once it has been cancelled, replaced or deleted.
    async fn document(&self) -> Result<Option<Stored<Document>>> {
        let found = self.app.table().find::<Document>(&self.tenant, &self.work.document).await?;
        Ok(found.filter(|document| document.processing.as_ref().is_some_and(|it| it.job == self.work.job)))
    }

    /// False means stop.
    async fn report(&self, progress: &str) -> Result<bool> {
        retry_on_conflict(|| async {
            let Some(old) = self.document().await? else { return Ok(false) };
            let processing = Some(Processing { job: self.work.job, progress: progress.to_owned() });
            self.app.table().replace(&self.tenant, &old, &Document { processing, ..old.draft() }).await.map(|()| true)
        })
        .await
    }

    /// `None` if it is not finished.
    async fn read(&self, document: &Document, bytes: Bytes) -> Result<Option<Read>> {
        let (app, end) = (self.app, self.app.now() + SHIFT);
        let scan =
            Scan::open(bytes.clone(), None, Some(document.file_name.replace(['?', '#'], "_")), ReadOptions::default())
                .await;
        let Some(recogniser) = app.recogniser().filter(|_| !scan.pages.is_empty()) else {
            return Ok(Some(scan.plain.and_then(legible).map(|read| (read, None))));
        };
        let (scratch, mut recognised) = (app.scratch(&self.tenant)?, Vec::<RecognisedPage>::new());
        for pages in scan.pages.clone().chunks(PAGES_AT_ONCE) {
            let name = format!("recognised/{}/{}", self.work.job, pages[0]);
            if let Some(stored) = scratch.find(&name).await? {
                recognised.extend(serde_json::from_slice::<Vec<RecognisedPage>>(&stored)?);
                continue;
            }
            if !self.report(&format!("Recognising page {} of {}", recognised.len() + 1, scan.pages.len())).await? {
                return Ok(None);
            }
            match recogniser.recognise(&bytes, pages).await {
                Ok(words) => {
                    scratch.put(&name, serde_json::to_vec(&words)?.into()).await?;
                    recognised.extend(words);
                }
                Err(RecognitionError::Absent(reason) | RecognitionError::Refused(reason)) => {
                    let gap = format!("{} of its pages are scans, and were not read. {reason}", scan.pages.len());
                    return Ok(Some(scan.without_recognition(&reason).map(|read| (read, Some(gap)))));
                }
                Err(passing) => return Err(Error::unavailable(passing)),
            }
            if app.now() >= end {
                return app.bookkeeping(&self.tenant).enqueue(&self.work).commit().await.map(|()| None);
            }
        }
        Ok(Some(scan.with(recognised).await.map(|read| (read, None))))
    }

    async fn run(&self) -> Result<()> {
        let (app, tenant) = (self.app, &self.tenant);
        let Some(document) = self.document().await? else { return Ok(()) };
        let (blobs, folder) = (app.blobs(tenant)?, Document::folder(document.matter_id, document.id));
        // A text that is whole is kept, so that reading the fields again moves no anchor and costs no recognition.
        let (content, text) = match document.text.clone().filter(|text| text.gap.is_none()) {
            Some(text) => (blobs.get_json(&folder, &text.hash).await?, text),
            None => match self.read(&document, document.original(app, tenant).await?).await? {
                None => return Ok(()),
                Some(Err(Unreadable { kind, reason })) => {
                    return self.fail(serde_json::to_value(kind)?.as_str().unwrap_or_default(), &reason).await;
                }
                Some(Ok((content, gap))) => {
                    let hash = blobs.put_json(&folder, &content).await?;
                    let last_page = |block: &Block| block.lines.last().map(|line| line.rect.page).or(block.page);
                    let pages = content.blocks.iter().filter_map(last_page).max();
                    let recognised_pages = content.recognised_pages.len();
                    let text = Text { hash, format: content.format, pages, recognised_pages, gap };
                    (content, text)
                }
            },
        };
        if !self.report("Finding its fields").await? {
            return Ok(());
        }
        let types = Catalogue::of(app, tenant).await?.document_types;
        let kind = match document.kind_chosen {
            true => document.kind.as_ref().and_then(|key| catalogue::entry(&types, key)),
            false => classify(app, tenant, &types, &document.file_name, &content).await?,
        };
        let extracted = extract(app, tenant, document.id, kind, &content).await?;
        retry_on_conflict(|| async {
            let Some(old) = self.document().await? else { return Ok(()) };
            let earlier = app.table().find::<Extracted>(tenant, &old.id).await?;
            let is_same = old.text.as_ref() == Some(&text) && earlier.as_deref() == Some(&extracted);
            let new = Document {
                category: old.category.clone().or_else(|| kind?.category.clone()),
                kind: kind.map(|kind| kind.key.clone()),
                processing: None,
                text: Some(text.clone()),
                edition: old.edition + u64::from(!is_same),
                ..old.draft()
            };
            let change =
                app.change(tenant, "document.read", old.id).update(&old, &new).save(earlier.as_ref(), &extracted);
            change.reindex(Indexed::Document(old.id)).commit().await
        })
        .await
    }

    async fn fail(&self, cause: &str, reason: &str) -> Result<()> {
        retry_on_conflict(|| async {
            let Some(old) = self.document().await? else { return Ok(()) };
            let failure = Some(Failure { cause: cause.to_owned(), reason: reason.to_owned() });
            let change = self.app.change(&self.tenant, "document.unreadable", old.id);
            let change = change.update(&old, &Document { processing: None, failure, ..old.draft() });
            change
                .create(&old.activity(self.app, None, "could not read"))
                .reindex(Indexed::Document(old.id))
                .commit()
                .await
        })
        .await
    }
}

struct Reader(Context);

impl Handles<ReadDocument> for Reader {
    async fn handle(&self, message: &Envelope, work: ReadDocument) -> Result<()> {
        Job { app: &self.0, tenant: message.tenant, work }.run().await
    }

    async fn abandon(&self, message: &Envelope, work: ReadDocument) -> Result<()> {
        Job { app: &self.0, tenant: message.tenant, work }
            .fail("fault", "It could not be read, because of a fault on our side. Try reading it again.")
            .await
    }
}

pub(super) fn crew(app: &Context) -> Crew {
    Crew::default().with::<ReadDocument>(Reader(app.clone()))
}
