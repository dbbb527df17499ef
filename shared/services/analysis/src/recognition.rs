//! Reading scans and pictures, with an engine that recognises their words.

use async_trait::async_trait;
use bytes::Bytes;
use lwd_document::{Document, Unreadable, UnreadableKind};
use lwd_readers::{ReadOptions, RecognisedPage};

use crate::Reader;

/// For a reading that must be done in one go, with no job to take it up again.
pub const MOST_SCANNED_PAGES: usize = 50;

/// Why no words were recognised.
#[derive(Debug, thiserror::Error)]
pub enum RecognitionError {
    /// There is no engine to be had. It holds a sentence that says what to do.
    #[error("{0}")]
    Absent(String),
    /// The engine cannot read this file. It holds a sentence.
    #[error("{0}")]
    Refused(String),
    /// It may work later.
    #[error("text recognition failed: {0}")]
    Unavailable(String),
}

/// An OCR engine.
#[async_trait]
pub trait Recogniser: Send + Sync {
    /// The words on these pages of a PDF, or on every page of a picture.
    async fn recognise(&self, file: &Bytes, pages: &[u32]) -> Result<Vec<RecognisedPage>, RecognitionError>;

    /// Whether the pages leave the deployment.
    fn is_outside(&self) -> bool {
        true
    }
}

/// A file that may have pages without a text layer.
pub struct Scan {
    /// What can be read without recognition.
    pub plain: Result<Document, Unreadable>,
    /// The pages that need it.
    pub pages: Vec<u32>,
    /// The file.
    pub bytes: Bytes,
    options: ReadOptions,
    /// The document with a hash for each of those pages.
    hashed: Option<Document>,
}

impl Scan {
    /// See [`crate::read`].
    pub async fn open(bytes: Bytes, content_type: Option<String>, url: Option<String>, options: ReadOptions) -> Self {
        let plain = crate::read(bytes.clone(), content_type, url, options.clone()).await;
        let hashed = match &plain {
            Ok(document) if document.unread_pages().is_empty() => None,
            Err(failure) if failure.kind != UnreadableKind::NoTextLayer => None,
            _ => Reader::default().read_recognised(bytes.clone(), options.clone(), Vec::new()).await.ok(),
        };
        let pages = hashed.as_ref().map(Document::unread_pages).unwrap_or_default();
        Self { plain, pages, bytes, options, hashed }
    }

    /// For a caller that is after changes: a file of nothing but scans that are not recognised is their hashes.
    pub fn or_hashed(self) -> Self {
        let hashed = self.hashed.filter(|_| !self.pages.is_empty());
        Self { plain: self.plain.or_else(|failure| hashed.ok_or(failure)), hashed: None, ..self }
    }

    /// Recognises all its pages in one go. The outer error may pass.
    pub async fn read(self, recogniser: &dyn Recogniser) -> Result<Result<Document, Unreadable>, RecognitionError> {
        if self.pages.is_empty() {
            return Ok(self.plain);
        }
        match recogniser.recognise(&self.bytes, &self.pages).await {
            Ok(pages) => Ok(self.with(pages).await),
            Err(RecognitionError::Absent(reason) | RecognitionError::Refused(reason)) => {
                Ok(self.without_recognition(&reason))
            }
            Err(passing) => Err(passing),
        }
    }

    /// The document, with the words of its [`Scan::pages`].
    pub async fn with(self, recognised: Vec<RecognisedPage>) -> Result<Document, Unreadable> {
        let document = Reader::default().read_recognised(self.bytes, self.options, recognised).await?;
        let blank = || Unreadable::new(UnreadableKind::Empty, "Text recognition found no words in it.");
        if document.blocks.iter().any(|block| block.main) { Ok(document) } else { Err(blank()) }
    }

    /// The pages that have a text layer, if any do. Otherwise it is unreadable for this reason.
    pub fn without_recognition(self, reason: &str) -> Result<Document, Unreadable> {
        self.plain.map_err(|failure| Unreadable::new(failure.kind, format!("It has no text layer. {reason}")))
    }
}

/// Like [`crate::read`], and recognises up to [`MOST_SCANNED_PAGES`]. The outer error may pass.
pub async fn read_scanned(
    bytes: Bytes,
    content_type: Option<String>,
    url: Option<String>,
    options: ReadOptions,
    recogniser: Option<&dyn Recogniser>,
) -> Result<Result<Document, Unreadable>, RecognitionError> {
    let scan = Scan::open(bytes, content_type, url, options).await;
    let Some(recogniser) = recogniser else { return Ok(scan.plain) };
    if scan.pages.len() > MOST_SCANNED_PAGES {
        return Ok(scan.without_recognition(&format!("At most {MOST_SCANNED_PAGES} scanned pages are read here.")));
    }
    scan.read(recogniser).await
}
