//! Having one model read a document, part by part.

use std::collections::BTreeSet;

use futures::{StreamExt, TryStreamExt, stream};
use lwd_document::{Document, Outline};
use lwd_facts::Fact;
use lwd_llm::{Model, ModelError, ModelErrorKind, Request};
use serde::Deserialize;

use super::parts::Part;
use super::verify::{Claim, prose};
use super::{Purse, Setback, prompt};
use crate::Brief;
use crate::facts::{bare, same_statement};
use crate::summary::shorten_to;

const PARTS_AT_ONCE: usize = 4;
/// A part that does not fit is halved, down to an eighth.
const MAX_HALVINGS: u32 = 3;
const MAX_ANSWER_CHARS: usize = 2000;

/// What a model is to read.
pub(crate) struct Task<'a> {
    pub document: &'a Document,
    pub brief: &'a Brief,
    /// The names that facts had before.
    pub names: Vec<&'a str>,
    /// If given, parts that hold none of these blocks are unchanged and need no reading.
    pub only: Option<BTreeSet<u32>>,
    /// Blocks known to state a fact that the brief asks about.
    pub known: BTreeSet<u32>,
}

/// What a model read, after verification. The facts' names are not yet unique.
#[derive(Default)]
pub(crate) struct Extraction {
    pub facts: Vec<Fact>,
    pub answer: Option<String>,
    /// The quotes of the facts that failed verification.
    pub discarded: Vec<String>,
}

#[derive(Deserialize)]
struct Answer {
    facts: Vec<Claim>,
    #[serde(default)]
    answer: serde_json::Value,
}

struct Session<'a> {
    task: &'a Task<'a>,
    outline: Outline<'a>,
    model: &'a Model,
    purse: &'a Purse,
}

impl<'a> Task<'a> {
    pub(crate) fn whole(document: &'a Document, brief: &'a Brief, earlier: &'a [Fact]) -> Task<'a> {
        let names = earlier.iter().map(|fact| fact.name.as_str()).collect();
        Task { document, brief, names, only: None, known: BTreeSet::new() }
    }

    /// Fails if any part cannot be read: a reading with a hole in it would pass for a whole one.
    pub(crate) async fn run(&self, model: &Model, purse: &Purse) -> Result<Extraction, Setback> {
        let session = Session { task: self, outline: self.document.outline(), model, purse };
        let mut parts = Part::all_of(self.document);
        if let Some(only) = self.only.as_ref().filter(|_| parts.len() > 1) {
            parts.retain(|part| only.range(part.blocks()).next().is_some());
        }
        purse.afford(parts.iter().map(|part| session.request(part).estimated_tokens()).sum())?;
        let readings: Vec<_> = parts.into_iter().map(|part| session.read(part)).collect();
        let read: Vec<Vec<Extraction>> = stream::iter(readings).buffered(PARTS_AT_ONCE).try_collect().await?;
        Ok(read.into_iter().flatten().fold(Extraction::default(), Extraction::joined))
    }
}

impl Session<'_> {
    fn request(&self, part: &Part) -> Request {
        let headings = self.outline.path(part.blocks().start as usize);
        prompt::extraction(self.task.brief, &self.task.names, &headings, &part.text())
    }

    async fn read(&self, part: Part<'_>) -> Result<Vec<Extraction>, Setback> {
        let (mut waiting, mut done) = (vec![(part, 0)], Vec::new());
        while let Some((part, halvings)) = waiting.pop() {
            match self.ask_twice(&part).await {
                Ok(extraction) => done.push(extraction),
                Err(Setback::Model(error))
                    if matches!(error.kind, ModelErrorKind::Truncated | ModelErrorKind::TooLong) =>
                {
                    let [first, second] = part.halves().filter(|_| halvings < MAX_HALVINGS).ok_or(error)?;
                    waiting.extend([(second, halvings + 1), (first, halvings + 1)]);
                }
                Err(setback) => return Err(setback),
            }
        }
        Ok(done)
    }

    /// Nonsense gets a second chance. Faults of the connection have had theirs in the client.
    async fn ask_twice(&self, part: &Part<'_>) -> Result<Extraction, Setback> {
        let mut request = self.request(part);
        match self.ask(part, &request).await {
            Err(
                Setback::Unfounded
                | Setback::Silent
                | Setback::Model(ModelError { kind: ModelErrorKind::Malformed, .. }),
            ) => {
                // At temperature zero the same request would get the same answer.
                request.system += prompt::SECOND_TRY;
                self.ask(part, &request).await
            }
            other => other,
        }
    }

    async fn ask(&self, part: &Part<'_>, request: &Request) -> Result<Extraction, Setback> {
        let Answer { facts: claims, answer } = self.purse.ask(self.model, request).await?.json()?;
        let mut read = Extraction::default();
        for claim in claims.iter().filter(|claim| !claim.is_blank()) {
            let repeats = |a: &Fact, b: &Fact| same_statement(a, b) && bare(&a.name) == bare(&b.name);
            match claim.verify(self.task.document, part.blocks(), self.task.brief) {
                Some(fact) if read.facts.iter().any(|other| repeats(other, &fact)) => {}
                Some(fact) => read.facts.push(fact),
                None => read.discarded.push(claim.quote().to_owned()),
            }
        }
        if read.discarded.len() > read.facts.len() {
            return Err(Setback::Unfounded);
        }
        if read.facts.is_empty() {
            return if self.task.known.range(part.blocks()).next().is_some() { Err(Setback::Silent) } else { Ok(read) };
        }
        read.answer = answer.as_str().and_then(|answer| prose(answer, &part.text(), MAX_ANSWER_CHARS));
        Ok(read)
    }
}

impl Extraction {
    fn joined(mut self, next: Extraction) -> Extraction {
        self.facts.extend(next.facts);
        self.discarded.extend(next.discarded);
        self.answer = match (self.answer, next.answer) {
            (Some(first), Some(second)) if !first.contains(&second) => {
                Some(shorten_to(&format!("{first} {second}"), MAX_ANSWER_CHARS))
            }
            (first, second) => first.or(second),
        };
        self
    }
}
