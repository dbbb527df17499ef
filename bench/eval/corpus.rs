//! A part of the corpus: a `manifest.jsonl`, and the documents that it names.

use std::path::Path;

use lwd_document::{Document, Input, Unreadable};
use lwd_readers::ReadOptions;
use serde::Deserialize;
use serde::de::DeserializeOwned;

#[derive(Deserialize)]
pub struct Entry<Labels> {
    pub id: String,
    files: Files,
    #[serde(flatten)]
    pub labels: Labels,
}

#[derive(Deserialize)]
struct Files {
    document: String,
}

fn contents(path: &Path) -> Vec<u8> {
    std::fs::read(path).unwrap_or_else(|error| panic!("{} cannot be opened: {error}", path.display()))
}

impl<Labels> Entry<Labels> {
    /// Its document's file, if that is text.
    pub fn text(&self, folder: &Path) -> String {
        String::from_utf8_lossy(&contents(&folder.join(&self.files.document))).into_owned()
    }
}

/// Every entry of a folder's manifest, with its document as a check would read it.
pub fn load<Labels: DeserializeOwned>(folder: &Path) -> Vec<(Entry<Labels>, Result<Document, Unreadable>)> {
    let with_document = |entry: Entry<Labels>| {
        let document = read(folder, &entry.files.document);
        (entry, document)
    };
    manifest(folder).into_iter().map(with_document).collect()
}

pub fn manifest<Line: DeserializeOwned>(folder: &Path) -> Vec<Line> {
    let manifest = contents(&folder.join("manifest.jsonl"));
    let lines: Result<_, _> = serde_json::Deserializer::from_slice(&manifest).into_iter().collect();
    lines.unwrap_or_else(|error| panic!("the manifest in {} is not valid: {error}", folder.display()))
}

pub fn read(folder: &Path, file: &str) -> Result<Document, Unreadable> {
    let input = Input { bytes: &contents(&folder.join(file)), content_type: None, url: Some(file) };
    lwd_readers::read(&input, &ReadOptions::default())
}

/// Whether a text holds a phrase, once runs of white space are collapsed in both.
pub fn holds(text: &str, phrase: &str) -> bool {
    let collapsed = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    collapsed(text).contains(&collapsed(phrase))
}

pub fn share(part: usize, whole: usize) -> String {
    format!("{part} of {whole} ({:.1}%)", 100.0 * part as f64 / whole.max(1) as f64)
}
