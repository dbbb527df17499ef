//! Before and after snapshots, each labelled a change or noise, decided with no selectors and no model.

use std::path::Path;
use std::time::{Duration, Instant};

use lwd_analysis::Doubt;
use lwd_compare::{Churn, Comparison, TextChange, compare};
use lwd_document::{Document, Input, Unreadable, UnreadableKind};
use lwd_readers::{ReadOptions, read};
use serde::Deserialize;

#[derive(Deserialize)]
struct Pair {
    id: String,
    url: Option<String>,
    label: Label,
    files: Files,
    added: Option<Vec<String>>,
    removed: Option<Vec<String>>,
}

#[derive(Deserialize, PartialEq, Clone, Copy)]
#[serde(rename_all = "snake_case")]
enum Label {
    Change,
    Noise,
}

#[derive(Deserialize)]
struct Files {
    before: String,
    after: String,
}

/// Prints each miss and false alert, then the totals.
pub fn run(corpus: &Path) {
    let folder = corpus.join("pairs");
    let load =
        |name: &str| std::fs::read(folder.join(name)).unwrap_or_else(|error| panic!("cannot read {name}: {error}"));
    let manifest = load("manifest.jsonl");
    let pairs = serde_json::Deserializer::from_slice(&manifest).into_iter::<Pair>();
    let pairs: Vec<Pair> = pairs.collect::<Result<_, _>>().expect("a valid manifest");
    let (mut caught, mut false_alerts, mut unreadable, mut phrases, mut reported) = (0, 0, 0, 0, 0);
    let mut times = Vec::new();
    for pair in &pairs {
        let (before, after) = (load(&pair.files.before), load(&pair.files.after));
        let started = Instant::now();
        let outcome = decide(&before, &after, pair.url.as_deref());
        times.push(started.elapsed());
        let changes = match outcome {
            Ok(comparison) => comparison.changes,
            Err(error) => {
                println!("unreadable   {}: {error}", pair.id);
                unreadable += 1;
                continue;
            }
        };
        match (pair.label, changes.is_empty()) {
            (Label::Change, true) => println!("missed       {}", pair.id),
            (Label::Change, false) => caught += 1,
            (Label::Noise, true) => {}
            (Label::Noise, false) => {
                println!("false alert  {} ({} differences)", pair.id, changes.len());
                changes.iter().take(3).for_each(show);
                false_alerts += 1;
            }
        }
        let text = letters(changes.iter().flat_map(|change| [&change.before, &change.after]).flatten());
        for phrase in pair.added.iter().chain(&pair.removed).flatten() {
            phrases += 1;
            match text.contains(&letters([phrase])) {
                true => reported += 1,
                false => println!("not reported {}: {phrase:.140}", pair.id),
            }
        }
    }
    let count = |label| pairs.iter().filter(|pair| pair.label == label).count();
    times.sort();
    println!("pairs: {caught} of {} changes caught", count(Label::Change));
    println!("pairs: {false_alerts} false alerts among {}; {unreadable} pairs unreadable", count(Label::Noise));
    println!("pairs: {reported} of {phrases} sample phrases are in the reported changes");
    let median = times.get(times.len() / 2).unwrap_or(&Duration::ZERO);
    println!("pairs: median time to read both versions and compare them {median:.1?}");
}

fn decide(before: &[u8], after: &[u8], url: Option<&str>) -> Result<Comparison, Unreadable> {
    let document = |bytes| read(&Input { bytes, content_type: None, url }, &ReadOptions::default());
    let (before, after) = (document(before)?, document(after)?);
    believe(&before, &after)?;
    Ok(compare(&before, &after, &Churn::default()))
}

/// Refuses what would fail a check.
pub fn believe(before: &Document, after: &Document) -> Result<(), Unreadable> {
    match Doubt::about(before, after) {
        None | Some(Doubt::Loss(_)) => Ok(()),
        Some(doubt) => Err(Unreadable::new(UnreadableKind::Challenge, doubt.to_string())),
    }
}

fn show(change: &TextChange) {
    for (sign, text) in [('-', &change.before), ('+', &change.after)] {
        if let Some(text) = text {
            println!("    {sign} {text:.140}");
        }
    }
}

fn letters<'a>(texts: impl IntoIterator<Item = &'a String>) -> String {
    texts.into_iter().flat_map(|text| text.chars()).filter(|character| character.is_alphanumeric()).collect()
}
