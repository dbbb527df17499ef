//! Building pages and asking what a check would decide about them.

use lwd_compare::{Churn, Comparison, compare};
use lwd_document::{Document, Input, Unreadable};
use lwd_readers::{ReadOptions, read};

pub const INTRO: &str = "<h1>Work permit</h1><p>You need a work permit to take a job here, whether it is paid or not. \
    Apply before you travel, and keep the confirmation with your passport.</p><p>Your employer tells us about the job \
    first. We then write to you, and you bring the letter to your appointment at the consulate.</p>";
pub const MENU: &str = r#"<header><nav><a href="/">Home</a> <a href="/permits">Permits</a></nav></header>"#;

/// A whole page with this body.
pub fn html(body: &str) -> String {
    format!("<!doctype html><html><head><title>Work permit</title></head><body>{body}</body></html>")
}

/// An ordinary page whose main content ends with `content`.
pub fn page(content: &str) -> String {
    framed("", content, "")
}

/// The same, with more markup before and after the main content.
pub fn framed(above: &str, content: &str, below: &str) -> String {
    html(&format!("{MENU}{above}<main>{INTRO}{content}</main>{below}"))
}

pub fn try_read(source: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Document, Unreadable> {
    read(&Input { bytes: source.as_ref(), content_type: None, url: Some("https://permits.example/work/") }, options)
}

pub fn document(source: &str) -> Document {
    try_read(source, &ReadOptions::default()).unwrap_or_else(|error| panic!("{error}\n{source:.2000}"))
}

/// The main text that `content` adds to the ordinary page.
pub fn lines(content: &str) -> Vec<String> {
    document(&page(content)).text().lines().skip(3).map(str::to_owned).collect()
}

pub fn diff(before: &str, after: &str) -> Comparison {
    compare(&document(before), &document(after), &Churn::default())
}

/// Fills the `{}` of a template with each of two texts.
pub fn versions(template: &str, before: &str, after: &str) -> [String; 2] {
    [before, after].map(|text| template.replace("{}", text))
}

#[track_caller]
pub fn assert_change(template: &str, before: &str, after: &str) -> Comparison {
    let [old, new] = versions(template, before, after);
    let comparison = diff(&old, &new);
    assert!(!comparison.changes.is_empty(), "missed {before:?} to {after:?} in {template}\n{comparison:#?}");
    assert_ne!(document(&old).fingerprint(), document(&new).fingerprint(), "a check would not look at {after:?}");
    comparison
}

#[track_caller]
pub fn assert_noise(template: &str, before: &str, after: &str) -> Comparison {
    let [old, new] = versions(template, before, after);
    let comparison = diff(&old, &new);
    assert_eq!(comparison.changes, [], "false alert for {before:?} to {after:?} in {template}");
    assert!(comparison.cosmetic.iter().all(|change| change.why_cosmetic.is_some()));
    comparison
}
