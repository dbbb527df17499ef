//! The before and after files of statutes, feeds and registers in `official-cases`, one kind of fault each.

use std::path::Path;

use lwd_analysis::{Analyst, Brief};
use lwd_compare::Churn;
use lwd_document::Input;
use lwd_readers::{ReadOptions, read};
use serde_json::{Value, json};

#[tokio::test]
async fn every_case_is_reported_as_labelled() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../text/tests/official-cases");
    let manifest = std::fs::read_to_string(folder.join("manifest.jsonl")).unwrap();
    assert!(manifest.lines().count() >= 19);
    for line in manifest.lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let [before, after] = ["before", "after"].map(|version| {
            let file = case["files"][version].as_str().unwrap();
            let bytes = std::fs::read(folder.join(file)).unwrap();
            read(&Input { bytes: &bytes, content_type: None, url: Some(file) }, &ReadOptions::default()).unwrap()
        });
        let (analyst, brief) = (Analyst::new(Vec::new()), Brief::default());
        let earlier = analyst.facts(&before, &brief, &[]).await;
        let changes = analyst.assess(&before, &earlier, &after, &brief, &Churn::default()).await.verdict.changes;

        let (id, report) = (&case["id"], json!(changes).to_string());
        assert_eq!(if changes.is_empty() { "noise" } else { "change" }, case["label"], "{id}: {report}");
        for (list, is_there) in [("mentions", true), ("omits", false)] {
            for words in case[list].as_array().unwrap() {
                assert_eq!(report.contains(words.as_str().unwrap()), is_there, "{id}, {words}: {report}");
            }
        }
        assert!(case["count"].is_null() || case["count"] == changes.len(), "{id}: {report}");
        let citations: Vec<_> = changes.iter().map(|change| &change.unit.as_ref().unwrap().citation).collect();
        assert!(case["citations"].is_null() || case["citations"] == json!(citations), "{id}: {report}");
    }
}
