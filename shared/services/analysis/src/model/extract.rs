//! Having one model read the facts of a document.

use lwd_document::{Document, Outline};
use lwd_facts::Fact;
use lwd_llm::{Model, Reply, Request};
use serde::Deserialize;

use super::asking::{Inquiry, ask_all};
use super::parts::Part;
use super::verify::{Claim, prose};
use super::{Purse, Setback, prompt};
use crate::Brief;
use crate::busy::busy;
use crate::excerpts::shorten_to;
use crate::facts::{bare, same_statement};

pub(super) const MAX_ANSWER_CHARS: usize = 2000;

/// What a model read, after verification. The facts' names are not yet unique.
#[derive(Default)]
pub(crate) struct Extraction {
    pub facts: Vec<Fact>,
    pub answer: Option<String>,
}

#[derive(Deserialize)]
struct Answer {
    facts: Vec<Claim>,
    #[serde(default)]
    answer: serde_json::Value,
}

struct Task<'a> {
    document: &'a Document,
    outline: Outline<'a>,
    brief: &'a Brief,
    /// The names that facts had before.
    names: Vec<&'a str>,
}

pub(crate) async fn read(
    document: &Document,
    brief: &Brief,
    earlier: &[Fact],
    model: &Model,
    purse: &Purse,
) -> Result<Extraction, Setback> {
    let names = earlier.iter().map(|fact| fact.name.as_str()).collect();
    let task = Task { document, outline: document.outline(), brief, names };
    let read = ask_all(&task, busy(|| Part::all_of(document, &brief.topic())), model, purse).await?;
    Ok(read.into_iter().fold(Extraction::default(), Extraction::joined))
}

impl<'a> Inquiry for Task<'a> {
    type Part = Part<'a>;
    type Answer = Extraction;

    fn request(&self, part: &Part<'a>) -> Request {
        let first = part.runs(self.document).first().map_or(0, |run| run.start);
        let headings = self.outline.path(first as usize);
        prompt::extraction(self.brief, &self.names, &headings, &part.text(), part.items(self.document))
    }

    fn halves(part: &Part<'a>) -> Option<[Part<'a>; 2]> {
        part.halves()
    }

    fn verify(&self, part: &Part<'a>, reply: &Reply) -> Result<Extraction, Setback> {
        let Answer { facts: claims, answer } = reply.json()?;
        let (runs, mut facts, mut discarded) = (part.runs(self.document), Vec::<Fact>::new(), 0);
        for claim in claims.iter().filter(|claim| !claim.is_blank()) {
            let repeats = |a: &Fact, b: &Fact| same_statement(a, b) && bare(&a.name) == bare(&b.name);
            match claim.verify(self.document, &runs, self.brief) {
                Some(fact) if facts.iter().any(|other| repeats(other, &fact)) => {}
                Some(fact) => facts.push(fact),
                None => discarded += 1,
            }
        }
        if discarded > facts.len() {
            return Err(Setback::Unfounded);
        }
        let answer = answer.as_str().filter(|_| !facts.is_empty());
        Ok(Extraction { answer: answer.and_then(|answer| prose(answer, &part.text(), MAX_ANSWER_CHARS)), facts })
    }
}

impl Extraction {
    fn joined(mut self, next: Extraction) -> Extraction {
        self.facts.extend(next.facts);
        self.answer = match (self.answer, next.answer) {
            (Some(first), Some(second)) if !first.contains(&second) => {
                Some(shorten_to(&format!("{first} {second}"), MAX_ANSWER_CHARS))
            }
            (first, second) => first.or(second),
        };
        self
    }
}
