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
    let manifest = contents(&folder.join("manifest.jsonl"));
    let read = |entry: serde_json::Result<Entry<Labels>>| {
        let entry = entry.unwrap_or_else(|error| panic!("the manifest in {} is not valid: {error}", folder.display()));
        let bytes = contents(&folder.join(&entry.files.document));
        let input = Input { bytes: &bytes, content_type: None, url: Some(&entry.files.document) };
        let document = lwd_readers::read(&input, &ReadOptions::default());
        (entry, document)
    };
    serde_json::Deserializer::from_slice(&manifest).into_iter().map(read).collect()
}

/// Whether a text holds a phrase, once runs of white space are collapsed in both.
pub fn holds(text: &str, phrase: &str) -> bool {
    let collapsed = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    collapsed(text).contains(&collapsed(phrase))
}

pub fn share(part: usize, whole: usize) -> String {
    format!("{part} of {whole} ({:.1}%)", 100.0 * part as f64 / whole.max(1) as f64)
}
