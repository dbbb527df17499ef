//! Pairs of statutes, feeds and registers, judged as `legalwatchdog diff` judges them with no model and no selectors.

use std::collections::BTreeSet;
use std::path::Path;

use lwd_analysis::{Analyst, Brief, Severity, Verdict};
use lwd_compare::Churn;
use lwd_document::Unreadable;
use serde::Deserialize;

use crate::corpus::{holds, manifest, read, share};

/// How many more changes than truly happened a report may have.
const SPARE_PLACES: usize = 2;

#[derive(Deserialize)]
struct Pair {
    id: String,
    label: Label,
    files: Files,
    units: usize,
    provisions: Vec<String>,
    must_mention: Vec<String>,
    borderline: bool,
}

#[derive(Debug, Deserialize, PartialEq, Clone, Copy)]
#[serde(rename_all = "snake_case")]
enum Label {
    Change,
    Noise,
    Unreadable,
}

#[derive(Deserialize)]
struct Files {
    before: String,
    after: String,
}

/// Prints each pair that falls short, then the totals.
pub fn run(corpus: &Path) {
    let folder = corpus.join("official");
    let pairs: Vec<Pair> = manifest(&folder).into_iter().filter(|pair: &Pair| !pair.borderline).collect();
    let (mut caught, mut quiet, mut exact, mut reported, mut high) = (0, 0, 0, 0, 0);
    for pair in &pairs {
        let verdict = judge(&folder, &pair.files);
        let label = match &verdict {
            Ok(verdict) if verdict.changed => Label::Change,
            Ok(_) => Label::Noise,
            Err(_) => Label::Unreadable,
        };
        let verdict = verdict.unwrap_or_default();
        let summary = verdict.summary.as_deref().unwrap_or_default();
        if label != pair.label {
            println!("wrong verdict  {}: {label:?}, labelled {:?}. {summary}", pair.id, pair.label);
        } else if label == Label::Change {
            let faults = faults(pair, &verdict);
            faults.iter().for_each(|fault| println!("inexact        {}: {fault}", pair.id));
            (caught, exact) = (caught + 1, exact + usize::from(faults.is_empty()));
            reported += verdict.changes.len();
            high += usize::from(verdict.severity == Some(Severity::High));
        } else {
            quiet += 1;
        }
    }
    let changes = pairs.iter().filter(|pair| pair.label == Label::Change).count();
    println!("official: {caught} of {changes} changes caught, {high} of them of high severity");
    println!(
        "official: {} false alerts or wrong verdicts among {}",
        pairs.len() - changes - quiet,
        pairs.len() - changes
    );
    println!("official: {} reports have the phrases, the provisions and few enough places", share(exact, changes));
    println!(
        "official: {reported} changes reported where {} units changed",
        pairs.iter().map(|it| it.units).sum::<usize>()
    );
}

fn judge(folder: &Path, files: &Files) -> Result<Verdict, Unreadable> {
    let (before, after) = (read(folder, &files.before)?, read(folder, &files.after)?);
    crate::pairs::believe(&before, &after)?;
    let (analyst, brief) = (Analyst::new(Vec::new()), Brief::default());
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().expect("a runtime");
    let earlier = runtime.block_on(analyst.facts(&before, &brief, &[]));
    Ok(runtime.block_on(analyst.assess(&before, &earlier, &after, &brief, &Churn::default())).verdict)
}

fn faults(pair: &Pair, verdict: &Verdict) -> Vec<String> {
    let texts = || verdict.changes.iter().flat_map(|change| [&change.before, &change.after]).flatten();
    let missing = pair.must_mention.iter().filter(|phrase| !texts().any(|text| holds(text, phrase)));
    let mut faults: Vec<_> = missing.map(|phrase| format!("does not mention “{phrase}”")).collect();
    if verdict.changes.len() > pair.units + SPARE_PLACES {
        faults.push(format!("{} changes where {} units changed", verdict.changes.len(), pair.units));
    }
    let plain = |number: &String| number.to_lowercase().replace(|it: char| !it.is_alphanumeric(), "");
    let named = verdict.changes.iter().filter_map(|change| change.unit.as_ref()?.number.as_ref());
    let (named, labelled): (BTreeSet<_>, BTreeSet<_>) =
        (named.map(plain).collect(), pair.provisions.iter().map(plain).collect());
    if named != labelled {
        faults.push(format!("names {named:?} in place of {labelled:?}"));
    }
    faults
}
