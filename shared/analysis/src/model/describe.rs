//! Having a model put a verdict into words. It can add to the verdict, and take nothing from it.

use lwd_document::{Value, values_in};
use lwd_llm::Model;
use serde::Deserialize;

use super::verify::prose;
use super::{Purse, Setback, prompt};
use crate::summary::{Room, difference};
use crate::{Brief, Change, Severity, Verdict, effective_date};

const MAX_CHANGES: usize = 12;
const PASSAGE: Room = Room { chars: 1000, context_words: 30 };
const MAX_SUMMARY_CHARS: usize = 300;

#[derive(Deserialize)]
struct Description {
    summary: String,
    severity: Severity,
    effective_date: Option<String>,
}

/// "Visa fee: 60 EUR → 80 EUR" cannot be bettered, unless a date stands by that may be the effective one.
pub(crate) fn would_help(verdict: &Verdict) -> bool {
    let has_date = |text: &String| values_in(text).iter().any(|(_, value)| matches!(value, Value::Date { .. }));
    verdict.changes.iter().any(|change| {
        !is_plain(change) || verdict.effective_date.is_none() && change.after.as_ref().is_some_and(has_date)
    })
}

fn is_plain(change: &Change) -> bool {
    change.old_number.is_some() && change.new_number.is_some()
}

pub(crate) async fn improve(verdict: &mut Verdict, brief: &Brief, model: &Model, purse: &Purse) -> Result<(), Setback> {
    let shown = &verdict.changes[..verdict.changes.len().min(MAX_CHANGES)];
    let mut text = shown.iter().map(passages).collect::<Vec<_>>().join("\n\n");
    if shown.len() < verdict.changes.len() {
        text += &format!("\n\n{} further changes are not shown.", verdict.changes.len() - shown.len());
    }
    let description: Description = purse.ask(model, &prompt::description(brief, &text)).await?.json()?;

    let stated =
        |date: &String| shown.iter().flat_map(|change| &change.after).any(|text| effective_date::is_stated(date, text));
    verdict.effective_date = description.effective_date.filter(stated).or(verdict.effective_date.take());
    verdict.severity = verdict.severity.max(Some(description.severity));
    // Old and new value lead wherever there are both.
    if !shown.first().is_some_and(is_plain) {
        verdict.summary = prose(&description.summary, &text, MAX_SUMMARY_CHARS).or(verdict.summary.take());
    }
    Ok(())
}

fn passages(change: &Change) -> String {
    let [before, after] = [&change.before, &change.after].map(|text| text.as_deref().unwrap_or_default());
    let [before, after] = difference(before, after, PASSAGE).map(|text| Some(text).filter(|text| !text.is_empty()));
    prompt::labelled([("Fact", &change.name), ("Under", &change.heading), ("Old text", &before), ("New text", &after)])
}
