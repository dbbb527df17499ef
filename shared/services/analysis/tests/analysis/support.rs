//! Small documents, and a scripted model behind an OpenAI-compatible server on loopback.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::http::StatusCode;
use axum::response::IntoResponse;
use axum::{Json, Router};
use lwd_analysis::{Analyst, Assessment, Brief, Reading, Verdict};
use lwd_compare::Churn;
use lwd_document::{Block, BlockKind, Document, Format, Input, values_in};
use lwd_fetch::Guard;
use lwd_llm::{Endpoint, Model, Patience, Provider};
use serde_json::{Value, json};

pub const PAGE: &str = "# Travel
    The visa fee is 60 EUR.
    The visa decision takes 15 days.
    Lunch in our canteen costs 9 EUR.
    The building has a garden.";

pub const ACT: &str = "# Ferries Act

## Section 1 Fares

(1) This Act applies to every ferry that carries paying passengers.

(2) The fare is 8 EUR for each crossing, and is reviewed on 1 May 2026.

## Section 2 Licences

(1) An operator must hold a licence, and keep it on board.

(2) An appeal lies within 30 days of a refusal.

(3) The registrar publishes the list of operators.

## Section 3 Harbours

A harbour master keeps the quay clear, as far as section 2(3) allows.

## Section 4 Reports

The council reports by 30 June 2026 on the state of the fleet.
";

pub fn act(edits: &[(&str, &str)]) -> Document {
    let edit = |text: String, (old, new): &(&str, &str)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    };
    file("act.md", &edits.iter().fold(ACT.to_owned(), edit))
}

/// A feed of entries with these numbers and titles, newest first.
pub fn feed(title: &str, entries: &[(u32, &str)]) -> Document {
    let item = |(number, title): &(u32, &str)| {
        format!(
            "<item><title>{title}</title><link>https://regulator.example/{number}</link>\
             <pubDate>{number:02} Mar 2027 09:00:00 GMT</pubDate></item>"
        )
    };
    let items: String = entries.iter().map(item).collect();
    file("feed.xml", &format!("<rss version=\"2.0\"><channel><title>{title}</title>{items}</channel></rss>"))
}

/// A register of `count` vessels, each with this limit, and then these rows.
pub fn register(count: u32, limit: u32, rows: &str) -> Document {
    let vessel = |number| format!("{},Vessel V{number},2026-01-05,{limit} EUR\n", 1000 + number);
    file("register.csv", &format!("Id,Name,Due date,Limit\n{}{rows}", (0..count).map(vessel).collect::<String>()))
}

/// One block a line; `# ` starts a heading.
pub fn document(text: &str) -> Document {
    let block = |line: &str| match line.trim().strip_prefix("# ") {
        Some(heading) => Block::heading(1, heading),
        None => Block::new(BlockKind::Paragraph, line.trim()),
    };
    Document::new(Format::Text, text.lines().map(block).collect())
}

/// A file, as the product reads it.
pub fn file(name: &str, text: &str) -> Document {
    let input = Input { bytes: text.as_bytes(), content_type: None, url: Some(name) };
    lwd_readers::read(&input, &Default::default()).unwrap()
}

pub fn brief(prompt: &str) -> Brief {
    Brief { prompt: prompt.into(), fields: Vec::new() }
}

/// Shares no word with [`PAGE`], so that only the model's facts can tell what is relevant.
pub fn foreign_brief() -> Brief {
    brief("Einreisebedingungen")
}

pub fn edited(old: &str, new: &str) -> String {
    assert!(PAGE.contains(old));
    PAGE.replace(old, new)
}

/// Each fact change as `name: old > new`.
pub fn fact_changes(verdict: &Verdict) -> Vec<String> {
    let shown = |value: &Option<String>| value.clone().unwrap_or("-".into());
    let named = verdict.changes.iter().filter_map(|change| Some((change.name.as_ref()?, change)));
    named.map(|(name, change)| format!("{name}: {} > {}", shown(&change.old_value), shown(&change.new_value))).collect()
}

pub fn facts(reading: &Reading) -> Vec<String> {
    reading.facts.iter().map(|fact| format!("{}: {}", fact.name, fact.value)).collect()
}

/// A source that is checked again and again.
pub struct Source {
    pub brief: Brief,
    pub document: Document,
    pub reading: Reading,
}

impl Source {
    pub async fn baseline(analyst: &Analyst, text: &str, brief: Brief) -> Source {
        Source::of(analyst, document(text), brief).await
    }

    pub async fn of(analyst: &Analyst, document: Document, brief: Brief) -> Source {
        Source { reading: analyst.facts(&document, &brief, &[]).await, document, brief }
    }

    pub async fn check(&mut self, analyst: &Analyst, text: &str) -> Verdict {
        self.becomes(analyst, document(text)).await
    }

    /// Assesses on a task of its own, as a worker does, and holds every result to the rules that always hold.
    pub async fn becomes(&mut self, analyst: &Analyst, after: Document) -> Verdict {
        let (analyst, brief) = (analyst.clone(), self.brief.clone());
        let (before, earlier) = (std::mem::replace(&mut self.document, after.clone()), self.reading.clone());
        let work = async move { analyst.assess(&before, &earlier, &after, &brief, &Churn::default()).await };
        let Assessment { reading, verdict, comparison, .. } = tokio::spawn(work).await.unwrap();
        for (index, fact) in reading.facts.iter().enumerate() {
            let block = &self.document.blocks[fact.anchor.block.unwrap() as usize];
            assert!(block.text.contains(fact.anchor.quote.lines().next().unwrap()), "{fact:?}");
            assert!(reading.facts[..index].iter().all(|other| other.name != fact.name), "{fact:?}");
        }
        assert_eq!(
            [!verdict.changes.is_empty(), verdict.summary.is_some(), verdict.severity.is_some()],
            [verdict.changed; 3]
        );
        for change in &verdict.changes {
            assert!(change.effect.is_some() && change.unit.is_some() && change.headline.is_some(), "{change:?}");
            assert_eq!(change.name.as_ref(), change.values.first().map(|value| &value.name));
        }
        assert!(verdict.changes.first().is_none_or(|first| first.severity == verdict.severity));
        assert!(verdict.cosmetic.iter().all(|change| change.why_cosmetic.is_some()));
        assert!(verdict.changed || verdict.cosmetic.len() == comparison.changes.len() + comparison.cosmetic.len());
        self.reading = reading;
        verdict
    }
}

pub enum Says {
    Json(Value),
    Prose,
    CutOff,
    Refusal,
    Status(u16),
    Nothing,
}

pub fn fact(name: &str, kind: &str, value: &str, quote: &str) -> Value {
    json!({"name": name, "kind": kind, "value": value, "quote": quote, "confidence": 0.9})
}

pub fn listing(facts: impl IntoIterator<Item = Value>) -> Says {
    Says::Json(json!({"facts": facts.into_iter().collect::<Value>(), "answer": ""}))
}

/// What a good model finds: each line about a visa, named by its second and third word.
pub fn true_facts(text: &str) -> Vec<Value> {
    let read = |line: &str| {
        let name = line.split(' ').skip(1).take(2).collect::<Vec<_>>().join(" ");
        match values_in(line).first() {
            Some((span, value)) => fact(&name, json!(value.kind()).as_str().unwrap(), &line[span.clone()], line),
            None => fact(&name, "text", line, line),
        }
    };
    text.lines().filter(|line| line.contains("visa")).map(read).collect()
}

pub fn honest(text: &str) -> Says {
    listing(true_facts(text))
}

/// What a good model says of a change that it is shown: relevant if it is about a visa, and nothing more.
pub fn ruling(change: &Value) -> Value {
    let lines = |side: &str| change[side].as_array().unwrap().iter().map(|line| line.as_str().unwrap());
    let (old, new): (Vec<_>, Vec<_>) = (lines("old_text").collect(), lines("new_text").collect());
    json!({
        "change": change["change"],
        "evidence": new.iter().chain(&old).next().unwrap(),
        "facts": true_facts(&new.join("\n")),
        "is_relevant": new.iter().chain(&old).any(|line| line.contains("visa")),
    })
}

/// A good model's rulings, each after `alter`.
pub fn judging(changes: &[Value], summary: &str, alter: impl Fn(&mut Value)) -> Says {
    let mut rulings: Vec<_> = changes.iter().map(ruling).collect();
    rulings.iter_mut().for_each(alter);
    Says::Json(json!({"changes": rulings, "summary": summary}))
}

/// Rulings whose facts are what `script` finds in each new text. If it gives no facts, that is the whole answer.
fn judging_like(script: &dyn Fn(&str) -> Says, changes: &[Value]) -> Says {
    let mut rulings = Vec::new();
    for change in changes {
        let new: Vec<_> = change["new_text"].as_array().unwrap().iter().map(|line| line.as_str().unwrap()).collect();
        let mut ruling = ruling(change);
        match script(&new.join("\n")) {
            Says::Json(said) if said["facts"].is_array() => ruling["facts"] = said["facts"].clone(),
            other => return other,
        }
        rulings.push(ruling);
    }
    Says::Json(json!({"changes": rulings}))
}

type Opinion = Option<Box<dyn Fn(&[Value]) -> Says + Send>>;

#[derive(Clone)]
pub struct Scripted {
    pub model: Model,
    questions: Arc<Mutex<Vec<Value>>>,
    opinion: Arc<Mutex<Opinion>>,
}

impl Scripted {
    /// `script` gets the fenced document of each request for facts. Every answer costs 100 tokens in and 10 out.
    pub async fn start(name: &str, script: impl Fn(&str) -> Says + Send + Sync + 'static) -> Scripted {
        let questions = Arc::<Mutex<Vec<Value>>>::default();
        let opinion = Arc::<Mutex<Opinion>>::default();
        let (script, asked, opined) = (Arc::new(script), questions.clone(), opinion.clone());
        let answer = async move |Json(body): Json<Value>| {
            asked.lock().unwrap().push(body.clone());
            let says = match (fenced(&body, "document"), &*opined.lock().unwrap()) {
                (Some(text), _) => script(text),
                (None, Some(opinion)) => opinion(&shown(&body)[1..]),
                (None, None) => judging_like(&*script, &shown(&body)[1..]),
            };
            let (content, ending) = match says {
                Says::Json(json) => (json.to_string(), "stop"),
                Says::Prose => ("Nothing of note has changed on this page.".to_owned(), "stop"),
                Says::CutOff => ("{\"facts\": [".to_owned(), "length"),
                Says::Refusal => (String::new(), "content_filter"),
                Says::Status(status) => return StatusCode::from_u16(status).unwrap().into_response(),
                Says::Nothing => std::future::pending().await,
            };
            let choice = json!({"message": {"content": content}, "finish_reason": ending});
            Json(json!({"choices": [choice], "usage": {"prompt_tokens": 100, "completion_tokens": 10}})).into_response()
        };
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = Some(format!("http://{}/v1", listener.local_addr().unwrap()));
        tokio::spawn(async { axum::serve(listener, Router::new().fallback(axum::routing::post(answer))).await });
        let endpoint = Endpoint { provider: Provider::OpenAi, url, model: name.into(), api_key: None };
        let patience = Patience { first_pause: Duration::from_millis(1), ..Patience::default() };
        Scripted { model: Model::new(endpoint, &Guard::new(true)).unwrap().with_patience(patience), questions, opinion }
    }

    pub fn analyst(&self) -> Analyst {
        Analyst::new(vec![self.model.clone()])
    }

    /// Sets the answer to requests about changes, which otherwise follows the script for facts.
    pub fn on_changes(&self, opinion: impl Fn(&[Value]) -> Says + Send + 'static) {
        *self.opinion.lock().unwrap() = Some(Box::new(opinion));
    }

    pub fn requests(&self) -> Vec<Value> {
        self.questions.lock().unwrap().clone()
    }

    /// The texts that it was given to read.
    pub fn texts(&self) -> Vec<String> {
        self.requests().iter().filter_map(|body| fenced(body, "document").map(str::to_owned)).collect()
    }
}

fn fenced<'a>(body: &'a Value, what: &str) -> Option<&'a str> {
    let (_, opened) = body["messages"][1]["content"].as_str()?.split_once(&format!("<{what}-"))?;
    Some(opened.split_once(">\n")?.1.rsplit_once(&format!("\n</{what}-"))?.0)
}

/// What a request about changes says of the source, and then each change.
pub fn shown(body: &Value) -> Vec<Value> {
    fenced(body, "changes").unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

pub async fn analyst(script: impl Fn(&str) -> Says + Send + Sync + 'static) -> Analyst {
    Scripted::start("small", script).await.analyst()
}

/// [`PAGE`], as an honest model read it.
pub async fn watched() -> Source {
    Source::baseline(&analyst(honest).await, PAGE, foreign_brief()).await
}
