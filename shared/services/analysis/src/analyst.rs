//! Who reads and judges: the model, then the fallback model, then the built-in comparison.

use std::time::Duration;

use lwd_compare::Churn;
use lwd_document::Document;
use lwd_facts::{Fact, FactChange};
use lwd_llm::{Model, Usage};
use tokio::time::{Instant, timeout};

use crate::busy::busy;
use crate::edits::Edits;
use crate::facts::adopt;
use crate::model::extract::{self, Extraction};
use crate::model::judge::{self, Judgement};
use crate::model::{Purse, Setback, parts::left_unread, planted};
use crate::trace::Trace;
use crate::{Assessment, Brief, Reading, Succession, Verdict, Versions, built_in, doubt, following, holding, verdict};

/// Leaves a Lambda function time to fall back and to store the result.
const TIME_LIMIT: Duration = Duration::from_secs(9 * 60);
const STAND_IN: &str = "The built-in comparison was used instead.";

/// Reads a document's facts and judges new versions of it. It never fails: it falls back, and says so.
#[derive(Debug, Clone)]
pub struct Analyst {
    pub(crate) models: Vec<Model>,
    pub(crate) token_limit: u64,
    pub(crate) time_limit: Duration,
    /// The provisions that a person has asked to hear about.
    pub(crate) named: Vec<String>,
    /// And the facts.
    pub(crate) held: Vec<String>,
}

/// The work of the first model that managed it.
struct Done<'a, T> {
    work: T,
    model: &'a Model,
    /// What went wrong with the models before it.
    setbacks: Option<String>,
}

impl Analyst {
    /// `models` are in order of fallback. With none, the built-in extractor does everything.
    pub fn new(models: Vec<Model>) -> Analyst {
        Analyst { models, token_limit: u64::MAX, time_limit: TIME_LIMIT, named: Vec::new(), held: Vec::new() }
    }

    /// What is left of the budget for each call of [`facts`](Self::facts) or [`assess`](Self::assess). A request
    /// that would exceed it is not sent; the replies to requests under way can.
    pub fn with_token_limit(self, tokens: u64) -> Analyst {
        Analyst { token_limit: tokens, ..self }
    }

    /// How long the models together may take over one call; nine minutes unless set.
    pub fn with_time_limit(self, time: Duration) -> Analyst {
        Analyst { time_limit: time, ..self }
    }

    /// No model may set aside a change in the section of one of these provisions, each a citation or a label.
    pub fn always_reporting(self, provisions: &[String]) -> Analyst {
        Analyst { named: provisions.to_vec(), ..self }
    }

    /// The earlier facts with these names stay among the facts for as long as the text states them.
    pub fn holding(self, facts: &[String]) -> Analyst {
        Analyst { held: facts.to_vec(), ..self }
    }

    /// Reads a baseline. The names of `earlier` facts are offered to the model, so that they can stay.
    pub async fn facts(&self, document: &Document, brief: &Brief, earlier: &[Fact]) -> Reading {
        let purse = Purse::new(self.token_limit);
        let deadline = Instant::now() + self.time_limit;
        let read = self.first_able(document, deadline, |model| extract::read(document, brief, earlier, model, &purse));
        let mut reading = match read.await {
            Ok(Done { work: Extraction { facts: found, answer }, model, setbacks }) => {
                let mut facts = Vec::new();
                adopt(document, &mut facts, found);
                let fallback_reason = sentences([setbacks, left_unread(document, brief)]);
                Reading { facts, answer, extractor: model.to_string(), fallback_reason, usage: purse.spent() }
            }
            Err(reason) => built_in::reading(busy(|| built_in::facts(document, brief)), reason, purse.spent()),
        };
        busy(|| holding::across_a_reading(document, earlier, &self.held, &mut reading.facts));
        reading
    }

    /// Judges `after` against `before`, whose reading is `earlier`. Unchanged text costs no model call.
    pub async fn assess(
        &self,
        before: &Document,
        earlier: &Reading,
        after: &Document,
        brief: &Brief,
        churn: &Churn,
    ) -> Assessment {
        self.judge(Versions::compare(before, after, churn), earlier, brief).await
    }

    /// [`assess`](Self::assess), for versions that have been compared.
    pub async fn judge(&self, versions: Versions<'_>, earlier: &Reading, brief: &Brief) -> Assessment {
        let deadline = Instant::now() + self.time_limit;
        let plain = versions.plain_verdict().filter(|_| versions.read_alike());
        let Versions { before, after, comparison, .. } = versions;
        if let Some(verdict) = plain {
            let reading = Reading { usage: Usage::default(), ..earlier.clone() };
            return Assessment { reading, verdict, comparison, heirs: (0..earlier.facts.len()).map(Some).collect() };
        }
        let edits = busy(|| Edits::new(before, after, &comparison));
        let own = self.models.is_empty() || busy(|| built_in::made(earlier, before, brief));
        let without_model = || {
            let (facts, changes) = if own {
                holding::across_a_change(
                    &edits,
                    &earlier.facts,
                    &self.held,
                    built_in::read_on(&edits, &earlier.facts, brief),
                )
            } else {
                let traces: Vec<_> = earlier.facts.iter().map(|fact| edits.trace(fact)).collect();
                following::follow(&edits, &traces, edits.fact_changes(), &Default::default())
            };
            (verdict::of(&edits, verdict::findings(&edits, changes, brief)), facts)
        };
        let (mut verdict, reading) = if comparison.changes.is_empty() && !self.models.is_empty() {
            let (verdict, facts) = busy(without_model);
            (verdict, Reading { facts, usage: Usage::default(), ..earlier.clone() })
        } else {
            let case =
                Case { edits: &edits, earlier, own, brief, named: &self.named, purse: Purse::new(self.token_limit) };
            match self.first_able(after, deadline, |model| case.hear(model)).await {
                Ok(done) => busy(|| case.conclude(done)),
                Err(reason) => {
                    let (verdict, facts) = busy(without_model);
                    (verdict, built_in::reading(facts, reason, case.purse.spent()))
                }
            }
        };
        doubt::sum_up_loss(&mut verdict, before, after);
        let heirs = busy(|| Succession::across_a_change(&edits, &earlier.facts, &reading.facts)).heirs;
        Assessment { reading, verdict, comparison, heirs }
    }

    /// Tries each model in turn. The error is the reason for falling back; there is none if no model is set.
    async fn first_able<'a, T, Work: Future<Output = Result<T, Setback>>>(
        &'a self,
        document: &Document,
        deadline: Instant,
        work: impl Fn(&'a Model) -> Work,
    ) -> Result<Done<'a, T>, Option<String>> {
        if self.models.is_empty() {
            return Err(None);
        }
        if let Some(objection) = busy(|| planted::objection(document)) {
            return Err(Some(format!("{objection} {STAND_IN}")));
        }
        let mut setbacks = String::new();
        for (tried, model) in self.models.iter().enumerate() {
            // A model that hangs must leave time for those after it.
            let share = deadline.saturating_duration_since(Instant::now()) / (self.models.len() - tried) as u32;
            match timeout(share, work(model)).await.unwrap_or(Err(Setback::OutOfTime)) {
                Ok(work) => {
                    let setbacks = (tried > 0).then(|| format!("{setbacks}The fallback model was used instead."));
                    return Ok(Done { work, model, setbacks });
                }
                Err(Setback::OverBudget) => return Err(Some(format!("{setbacks}{} {STAND_IN}", Setback::OverBudget))),
                Err(setback) => {
                    tracing::warn!(%model, %setback, "a model's reading cannot be used");
                    setbacks += &format!("{model}: {setback} ");
                }
            }
        }
        Err(Some(setbacks + STAND_IN))
    }
}

fn sentences<const N: usize>(notes: [Option<String>; N]) -> Option<String> {
    notes.into_iter().flatten().reduce(|all, next| format!("{all} {next}"))
}

/// One assessment with a model.
struct Case<'a> {
    edits: &'a Edits<'a>,
    earlier: &'a Reading,
    /// Whether the earlier facts are the built-in extractor's own.
    own: bool,
    brief: &'a Brief,
    named: &'a [String],
    purse: Purse,
}

/// What one model made of a [`Case`].
struct Heard {
    /// The facts that are watched.
    traces: Vec<Trace>,
    /// What the built-in extractor found to have changed.
    changes: Vec<FactChange>,
    judgement: Judgement,
}

impl Case<'_> {
    async fn hear(&self, model: &Model) -> Result<Heard, Setback> {
        let Case { edits, earlier, brief, purse, .. } = self;
        let watched = if self.own { &[] } else { earlier.facts.as_slice() };
        let mut traces: Vec<_> = busy(|| watched.iter().map(|fact| edits.trace(fact)).collect());
        let mut answer = earlier.answer.clone();
        // The model never saw the earlier version. Its facts are no news just because it is back.
        if earlier.is_built_in() && planted::objection(edits.before).is_none() {
            let missed = extract::read(edits.before, brief, watched, model, purse).await?;
            let mut facts: Vec<_> = traces.iter().map(|trace| trace.old.clone()).collect();
            adopt(edits.before, &mut facts, missed.facts);
            busy(|| traces.extend(facts[watched.len()..].iter().map(|fact| edits.trace(fact))));
            answer = missed.answer;
        }
        let changes = busy(|| edits.fact_changes());
        let ranked = busy(|| verdict::findings(edits, changes.clone(), brief));
        let judgement = judge::ask(edits, &ranked, &traces, (brief, answer), model, purse).await?;
        Ok(Heard { traces, changes, judgement })
    }

    fn conclude(&self, done: Done<'_, Heard>) -> (Verdict, Reading) {
        let Done { work: Heard { traces, changes, judgement }, model, setbacks } = done;
        let Case { edits, brief, purse, .. } = self;
        let (facts, changes) = following::follow(edits, &traces, changes, &judgement.rulings);
        let is_watched = |name: &str| traces.iter().any(|trace| trace.old.name == name);
        let verdict = judgement.verdict(edits, verdict::findings(edits, changes, brief), is_watched, self.named);
        let fallback_reason = sentences([setbacks, judgement.shortfall(edits), judgement.partly_shown()]);
        let answer = judgement.answer(&verdict, &facts);
        (verdict, Reading { facts, answer, extractor: model.to_string(), fallback_reason, usage: purse.spent() })
    }
}
