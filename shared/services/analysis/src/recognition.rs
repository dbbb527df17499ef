//! Reading scans and pictures, with an engine that recognises their words.

use async_trait::async_trait;
use bytes::Bytes;
use lwd_document::{Block, Document, Unreadable, UnreadableKind};
use lwd_readers::{ReadOptions, RecognisedPage, Word};

use crate::Reader;

/// For a reading that must be done in one go, with no job to take it up again.
pub const MOST_SCANNED_PAGES: usize = 50;

/// An engine's confidence in a line, out of 100. Tesseract gives clean print over 90, and a script that it lacks
/// mostly under 45.
const LEAST_CONFIDENCE: f32 = 70.0;
/// About a sentence. A stamp or a signature makes fewer.
const MOST_UNSURE_LETTERS: usize = 40;
const MOST_PAGES_NAMED: usize = 30;
const ILLEGIBLE: &str = "Text recognition found no words there, or was unsure of them: a page may be blank, faint, \
                         handwritten, or in a script that the engine lacks.";

/// A page's lines, from words with the engine's confidence in each. If more than a little is unsure, those lines are
/// left empty: what an engine makes of a script that it lacks looks like words and figures, and is neither.
pub fn sure_lines(lines: Vec<Vec<(Word, f32)>>) -> Vec<Vec<Word>> {
    let letters = |line: &[(Word, f32)]| line.iter().map(|(word, _)| word.text.chars().count()).sum::<usize>();
    let is_sure = |line: &[(Word, f32)]| {
        let weighed: f32 = line.iter().map(|(word, confidence)| confidence * word.text.chars().count() as f32).sum();
        weighed >= LEAST_CONFIDENCE * letters(line) as f32
    };
    let all: usize = lines.iter().map(|line| letters(line)).sum();
    let unsure: usize = lines.iter().filter(|line| !is_sure(line)).map(|line| letters(line)).sum();
    let is_legible = unsure < MOST_UNSURE_LETTERS && 4 * unsure < all;
    let words = |line: Vec<(Word, f32)>| match is_legible || is_sure(&line) {
        true => line.into_iter().map(|(word, _)| word).collect(),
        false => Vec::new(),
    };
    lines.into_iter().filter(|line| !line.is_empty()).map(words).collect()
}

/// Names the scanned pages that were not read, or not in full.
pub fn unread_scans(document: &Document) -> Option<String> {
    let mut pages = document.unread_pages();
    pages.sort();
    let named = pages.iter().take(MOST_PAGES_NAMED).map(u32::to_string).collect::<Vec<_>>().join(", ");
    let which = match pages.len() {
        0 => return None,
        1 => format!("Page {named} is a scan that was"),
        count if count <= MOST_PAGES_NAMED => format!("Pages {named} are scans that were"),
        count => format!("Pages {named} and {} more are scans that were", count - MOST_PAGES_NAMED),
    };
    let is_illegible = pages.iter().any(|page| document.recognised_pages.contains(page));
    Some(format!("{which} not read in full. {}", if is_illegible { ILLEGIBLE } else { "" }).trim_end().to_owned())
}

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
    /// The words on these pages of a PDF, or on every page of a picture. A page with no lines, or with an empty one,
    /// stays unread: see [`sure_lines`].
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
    /// Those hashes.
    hashes: Vec<Block>,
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
        let hashes = hashed.iter().flat_map(|it| &it.blocks).filter(|block| block.is_hash()).cloned().collect();
        Self { plain, pages, bytes, options, hashed, hashes }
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

    /// The document, with the words of its [`Scan::pages`]. One that was not legible keeps what was, and stays unread.
    pub async fn with(self, mut recognised: Vec<RecognisedPage>) -> Result<Document, Unreadable> {
        let is_illegible = |page: &&RecognisedPage| page.lines.is_empty() || page.lines.iter().any(Vec::is_empty);
        let illegible: Vec<_> = recognised.iter().filter(is_illegible).map(|page| page.number).collect();
        recognised.iter_mut().for_each(|page| page.lines.retain(|line| !line.is_empty()));
        let mut document =
            Reader::default().read_recognised(self.bytes.clone(), self.options.clone(), recognised).await?;
        if !document.blocks.iter().any(|block| block.main && !block.is_hash()) {
            return match illegible.is_empty() {
                true => Err(Unreadable::new(UnreadableKind::Empty, "Text recognition found no words in it.")),
                false => self.without_recognition(ILLEGIBLE),
            };
        }
        for page in illegible {
            // The pages of a TIFF have only the file's.
            let hash = self.hashes.iter().find(|hash| hash.page == Some(page)).or(self.hashes.first());
            document.blocks.push(Block::unread(page));
            document.blocks.extend(hash.map(|hash| Block { page: Some(page), ..hash.clone() }));
        }
        Ok(document)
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
