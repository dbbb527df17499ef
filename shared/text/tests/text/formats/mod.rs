//! Every format but HTML. The files are made here.

mod containers;
mod cut_and_hidden;
mod data;
mod encodings;
mod feeds;
mod grids;
mod json;
mod office;
mod openings;
mod pdf;
mod pdf_files;
mod pdf_layout;
mod prose;
mod struck;
mod tables;
mod word_processors;
mod xml_dialects;
mod xml_schemas;
mod xml_shapes;

use flate2::{Compress, Compression, FlushCompress};
use lwd_compare::{Churn, compare};
use lwd_document::{Document, Input, Unreadable, UnreadableKind};
use lwd_facts::fact_changes;
use lwd_readers::{ReadOptions, read};
use proptest::test_runner::{Config, RngSeed};

pub fn try_open(name: &str, bytes: impl AsRef<[u8]>) -> Result<Document, Unreadable> {
    read(&Input { bytes: bytes.as_ref(), content_type: None, url: Some(name) }, &ReadOptions::default())
}

#[track_caller]
pub fn open(name: &str, bytes: impl AsRef<[u8]>) -> Document {
    try_open(name, bytes).unwrap()
}

#[track_caller]
fn lines(name: &str, bytes: impl AsRef<[u8]>) -> Vec<String> {
    open(name, bytes).text().lines().map(str::to_owned).collect()
}

#[track_caller]
fn assert_refused(name: &str, bytes: impl AsRef<[u8]>, kind: UnreadableKind, cause: &str) {
    let failure = try_open(name, bytes).unwrap_err();
    assert_eq!(failure.kind, kind, "{failure}");
    assert!(failure.reason.contains(cause), "{failure}");
}

/// The fact changes between two versions, as an alert puts them.
pub fn summary(before: &Document, after: &Document) -> Vec<String> {
    let changes = fact_changes(before, after, &compare(before, after, &Churn::default()));
    let shown = |fact: Option<lwd_facts::Fact>| fact.map_or("none".to_owned(), |fact| fact.value);
    changes
        .into_iter()
        .map(|change| format!("{}: {} → {}", change.name, shown(change.before), shown(change.after)))
        .collect()
}

/// A deflate stream of 201 MB of spaces, made by repeating the packed form of one.
fn bomb() -> Vec<u8> {
    let mut packed = Vec::with_capacity(1 << 20);
    let mut packer = Compress::new(Compression::default(), false);
    packer.compress_vec(&vec![b' '; 1 << 20], &mut packed, FlushCompress::Full).unwrap();
    packed.repeat(201)
}

/// The same cases on every run.
pub fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() }
}
