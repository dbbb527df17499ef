//! The before and after files in `tests/cases`, one kind of fault each.

use std::path::Path;

use lwd_compare::{Churn, compare};
use lwd_document::Input;
use lwd_readers::{ReadOptions, read};
use serde_json::Value;

#[test]
fn every_case_is_decided_as_labelled() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let manifest = std::fs::read_to_string(folder.join("manifest.jsonl")).unwrap();
    assert!(manifest.lines().count() >= 22);
    for line in manifest.lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let id = &case["id"];
        let version = |name: &str| {
            let file = case["files"][name].as_str().unwrap();
            let bytes = std::fs::read(folder.join(file)).unwrap();
            read(&Input { bytes: &bytes, content_type: None, url: Some(file) }, &ReadOptions::default())
        };
        let before = version("before").unwrap_or_else(|error| panic!("{id}: {error}"));
        let changes = version("after").map(|after| compare(&before, &after, &Churn::default()).changes);
        let label = match &changes {
            Err(_) => "unreadable",
            Ok(changes) if changes.is_empty() => "noise",
            Ok(_) => "change",
        };
        assert_eq!(label, case["label"], "{id}: {changes:#?}");
        if let Some(words) = case["must_mention"].as_str() {
            let changes = changes.unwrap();
            let mut texts = changes.iter().flat_map(|change| [&change.before, &change.after]).flatten();
            assert!(texts.any(|text| text.contains(words)), "{id} does not mention {words}: {changes:#?}");
        }
    }
}
