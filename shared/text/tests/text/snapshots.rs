//! What is read from every file under `tests`, against the record in `snapshots.txt`.
//!
//! A source takes a new baseline only when `EXTRACTOR_VERSION` rises. If the same bytes read otherwise under the same
//! version, every source of that kind reports a change that never happened.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use lwd_document::Input;
use lwd_readers::{EXTRACTOR_VERSION, ReadOptions, read};
use sha2::{Digest, Sha256};

const UPDATE: &str = "UPDATE_SNAPSHOTS=1 cargo test --workspace --test text snapshots";

#[derive(Debug, PartialEq)]
struct Record {
    version: u32,
    /// By a file's name and its digest, the digest of what is read from it. An edited file is thus a new one.
    digests: BTreeMap<String, String>,
}

impl Record {
    fn parse(text: &str) -> Self {
        let mut lines = text.lines().map(|line| line.rsplit_once(' ').unwrap());
        let version = lines.next().unwrap().1.parse().unwrap();
        Self { version, digests: lines.map(|(file, digest)| (file.to_owned(), digest.to_owned())).collect() }
    }

    fn print(&self) -> String {
        let lines = self.digests.iter().map(|(file, digest)| format!("{file} {digest}\n"));
        format!("EXTRACTOR_VERSION {}\n{}", self.version, lines.collect::<String>())
    }

    /// The files that now read otherwise, with no higher version to say so.
    fn unannounced(&self, now: &Self) -> Vec<&str> {
        let differs = |file: &&String| now.digests.get(*file).is_some_and(|digest| *digest != self.digests[*file]);
        self.digests.keys().filter(differs).filter(|_| now.version <= self.version).map(String::as_str).collect()
    }
}

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests")
}

/// Each file's name below `tests`, and its bytes.
fn files(name: &str) -> Vec<(String, Vec<u8>)> {
    let path = folder().join(name);
    let Ok(entries) = fs::read_dir(&path) else { return vec![(name.to_owned(), fs::read(path).unwrap())] };
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let inputs = names.filter(|own| !own.starts_with('.') && own != "manifest.jsonl");
    inputs.flat_map(|own| files(&format!("{name}/{own}"))).collect()
}

fn inputs() -> Vec<(String, Vec<u8>)> {
    ["cases", "official-cases", "samples"].into_iter().flat_map(files).collect()
}

fn digest(bytes: impl AsRef<[u8]>) -> String {
    hex::encode(&Sha256::digest(bytes)[..6])
}

/// The document and its built-in facts, or the kind of refusal.
fn reading(name: &str, bytes: &[u8]) -> String {
    match read(&Input { bytes, content_type: None, url: Some(name) }, &ReadOptions::default()) {
        Ok(document) => serde_json::to_string(&(&document, lwd_facts::extract(&document, ""))).unwrap(),
        Err(refusal) => format!("{:?}", refusal.kind),
    }
}

#[test]
fn the_same_bytes_read_the_same_until_the_version_rises() {
    let path = folder().join("snapshots.txt");
    let entry =
        |(name, bytes): (String, Vec<u8>)| (format!("{name} {}", digest(&bytes)), digest(reading(&name, &bytes)));
    let now = Record { version: EXTRACTOR_VERSION, digests: inputs().into_iter().map(entry).collect() };
    let recorded = Record::parse(&fs::read_to_string(&path).unwrap());
    let changed = recorded.unannounced(&now);
    assert!(changed.is_empty(), "These read otherwise. Raise EXTRACTOR_VERSION, then run `{UPDATE}`: {changed:#?}");
    match std::env::var_os("UPDATE_SNAPSHOTS") {
        Some(_) => fs::write(path, now.print()).unwrap(),
        None => assert!(recorded == now, "The version or the set of files is new. Run `{UPDATE}`."),
    }
}

#[test]
fn only_a_higher_version_excuses_another_reading() {
    let recorded = Record::parse("EXTRACTOR_VERSION 2\na.xml 01 aa\nb.xml 02 bb\n");
    let now =
        |version: u32| Record::parse(&format!("EXTRACTOR_VERSION {version}\na.xml 01 ff\nb.xml 03 ff\nc.xml 04 ff\n"));
    assert_eq!(
        [1, 2, 3].map(|version| recorded.unannounced(&now(version))),
        [vec!["a.xml 01"], vec!["a.xml 01"], vec![]]
    );
}

#[test]
fn every_format_with_text_has_a_file_that_is_read() {
    let format = |(name, bytes): &(String, Vec<u8>)| {
        let document = read(&Input { bytes, content_type: None, url: Some(name) }, &ReadOptions::default());
        Some(format!("{:?}", document.ok()?.format))
    };
    let formats: BTreeSet<String> = inputs().iter().filter_map(format).collect();
    let all = "Binary Csv Docx Email Feed Html Json Markdown Ods Odt Pdf Rtf Text Xls Xlsx Xml Zip";
    assert_eq!(Vec::from_iter(formats).join(" "), all);
}
