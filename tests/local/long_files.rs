//! Files that take long to read, and what stays unread of them. A scripted engine stands in for text recognition.

use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

use async_trait::async_trait;
use axum::body::Bytes;
use lwd_analysis::{Recogniser, RecognitionError};
use lwd_document::Rect;
use lwd_readers::{RecognisedPage, Word};
use lwd_tests::{Deployment, Reply, Site, Team, each, eventually, matters::Matter, text, world::World};
use serde_json::{Value, json};
use tokio::sync::Semaphore;

use crate::OPEN;

/// A PDF with these content streams. It has no index, which readers make afresh.
fn pdf(pages: impl Iterator<Item = String>) -> String {
    let (mut kids, mut objects) = (String::new(), String::new());
    for (id, content) in (3..).step_by(2).zip(pages) {
        let (next, length): (u32, _) = (id + 1, content.len());
        kids += &format!("{id} 0 R ");
        objects += &format!("{id} 0 obj\n<< /Type /Page /Parent 2 0 R /Contents {next} 0 R >>\nendobj\n");
        objects += &format!("{next} 0 obj\n<< /Length {length} >>\nstream\n{content}\nendstream\nendobj\n");
    }
    format!(
        "%PDF-1.4\n1 0 obj\n<< /Type /Catalog /Pages 2 0 R >>\nendobj\n\
         2 0 obj\n<< /Type /Pages /MediaBox [0 0 600 800] /Kids [{kids}] >>\nendobj\n\
         {objects}trailer\n<< /Root 1 0 R >>\n%%EOF\n"
    )
}

/// Each page is a picture, beside a comment with the words that [`Scripted`] sees in it.
fn scan(pages: u32, words: impl Fn(u32) -> String) -> Reply {
    let page = |number| format!("q 600 0 0 800 0 0 cm BI /W 1 /H 1 ID x EI Q\n%{number}: {}\n", words(number));
    Reply::of("application/pdf", pdf((1..=pages).map(page)))
}

fn words(page: u32) -> String {
    format!("Holders of permit {} must report.", "x".repeat(page as usize))
}

struct Scripted {
    /// One for each call.
    turns: Semaphore,
    asked: Mutex<Vec<u32>>,
}

#[async_trait]
impl Recogniser for Scripted {
    async fn recognise(&self, file: &Bytes, pages: &[u32]) -> Result<Vec<RecognisedPage>, RecognitionError> {
        self.turns.acquire().await.unwrap().forget();
        self.asked.lock().unwrap().extend(pages);
        let file = std::str::from_utf8(file).unwrap();
        let read = |&number: &u32| {
            let line = file.lines().find_map(|line| line.strip_prefix(&format!("%{number}: "))).unwrap();
            if line.starts_with("smudge") {
                return Err(RecognitionError::Refused("It is smudged.".to_owned()));
            }
            if line.starts_with("blank") {
                return Ok(RecognisedPage { number, aspect: None, lines: Vec::new() });
            }
            let word =
                Word { text: line.to_owned(), rect: Rect { page: number, x: 0.1, y: 0.4, width: 0.5, height: 0.02 } };
            Ok(RecognisedPage { number, aspect: None, lines: vec![vec![word]] })
        };
        pages.iter().map(read).collect()
    }
}

async fn world(turns: usize) -> (World, Arc<Scripted>) {
    let engine = Arc::new(Scripted { turns: Semaphore::new(turns), asked: Mutex::default() });
    (World::with_recogniser(engine.clone()).await, engine)
}

#[tokio::test]
async fn a_long_scan_is_read_in_shifts_with_progress_and_each_page_once() {
    let (mut world, engine) = world(5).await;
    let site = world.site.clone();
    let serve = |fee: u32| {
        site.serve(
            "/scan.pdf",
            scan(60, |page| if page == 57 { format!("The visa fee is {fee} EUR.") } else { words(page) }),
        )
    };
    let id = world.team.add(json!({ "url": serve(60), "schedule": "hourly" })).await.id;
    let is_at = async |world: &World, progress: &str| {
        let look = async || (world.source(&id).read().await["health"]["progress"] == progress).then_some(());
        eventually("its progress", look).await;
    };
    // It outlasts the schedule's interval, and is not begun again.
    for progress in ["Recognising page 11 of 60", "Recognising page 13 of 60"] {
        is_at(&world, progress).await;
        world.pass(Duration::from_mins(40)).await;
        assert_eq!(world.tick().await, 0);
        engine.turns.add_permits(1);
    }
    engine.turns.add_permits(1_000);
    let source = world.source(&id);
    assert_eq!(source.nth_check(1).await["outcome"], "baseline");
    assert!(engine.asked.lock().unwrap().iter().copied().eq(1..=60));
    let shown = source.read().await;
    assert_eq!((&shown["unread"], &shown["health"]["progress"]), (&json!([]), &Value::Null));

    let preview = world.team.post("/previews", json!({ "url": serve(80) })).await;
    assert!(world.team.job("/previews", &preview).await["result"]["facts"].to_string().contains("80 EUR"));
    assert!(text(&source.expect("changed").await["reason"]).contains("60 EUR → 80 EUR"));
    assert_eq!(engine.asked.lock().unwrap().len(), 120);
}

#[tokio::test]
async fn pages_that_are_refused_are_named_and_compared_by_their_hashes() {
    let (world, _) = world(1_000).await;
    let serve = |smudge: &str| {
        world.site.serve("/scan.pdf", scan(6, |page| if page == 3 { smudge.to_owned() } else { words(page) }))
    };
    let source = world.team.watch(json!({ "url": serve("smudge a") })).await;
    let unread = json!(["Pages 3–4 are scans that were not recognised, and are compared by their hashes."]);
    assert_eq!((&source.read().await["unread"], &source.expect("unchanged").await["unread"]), (&unread, &unread));
    serve("smudge b");
    assert!(text(&source.expect("changed").await["reason"]).starts_with("Page 3 changed."));
    serve("The visa fee is 60 EUR.");
    assert_eq!(source.expect("changed").await["unread"], json!([]));
}

#[tokio::test]
async fn a_restricted_matters_scan_goes_to_an_outside_engine_only_once_that_is_allowed() {
    let (world, engine) = world(1_000).await;
    let fields = json!({ "title": "Loan", "restricted_to": [world.team.user_id().await] });
    let (matter, page) = (Matter::with(&world.team, fields).await, "q 600 0 0 800 0 0 cm BI /W 1 /H 1 ID x EI Q");
    let file = pdf([format!("{page}\n%1: {}\n", words(1))].into_iter());
    let document = matter.upload("scan.pdf", file.as_bytes()).await;
    let unread = document.settled().await;
    assert!(unread.to_string().contains("this restricted matter does not allow"), "{unread}");
    assert!(engine.asked.lock().unwrap().is_empty());

    matter.edit(json!({ "outside_services": true })).await.is(200);
    world.team.post(&document.path("/read"), json!({})).await;
    assert_eq!(document.settled().await["status"], "ready");
    assert_eq!(*engine.asked.lock().unwrap(), [1]);
}

#[tokio::test]
async fn a_page_on_which_nothing_is_recognised_is_unread_on_a_source_and_on_a_document() {
    let (world, _) = world(1_000).await;
    let serve = |third: &str| {
        world.site.serve("/scan.pdf", scan(4, |page| if page == 3 { third.to_owned() } else { words(page) }))
    };
    let source = world.team.watch(json!({ "url": serve("The visa fee is 60 EUR.") })).await;
    serve("blank a");
    assert!(text(&source.expect("changed").await["unread"][0]).starts_with("Page 3 is a scan"));
    let url = serve("blank b");
    assert!(text(&source.expect("changed").await["reason"]).starts_with("Page 3 changed."));

    let file = world.team.http.get(url).send().await.unwrap().bytes().await.unwrap();
    let document = Matter::open(&world.team).await.add("scan.pdf", &file).await;
    let read = document.settled().await;
    assert!(text(&read["warning"]).starts_with("Page 3 is a scan that was not read in full."), "{read}");
    assert_eq!(read["recognised_pages"], 3);
    assert!(!json!(world.team.search("holders").await).to_string().contains("SHA-256"));
}

#[tokio::test]
async fn with_no_engine_a_scanned_source_is_watched_by_its_hashes() {
    let deployment = Deployment::binary(&OPEN, &[("PATH", "/nowhere")]);
    let (team, site) = (Team::on(&deployment).await, Site::start().await);
    let source = team.watch(json!({ "url": site.serve("/scan.pdf", scan(1, words)) })).await;
    assert!(text(&source.read().await["unread"][0]).starts_with("Page 1 is a scan"));
    site.serve("/scan.pdf", scan(1, |_| "Something else".to_owned()));
    source.expect("changed").await;
}

#[tokio::test]
async fn a_matters_file_of_nearly_100_mb_is_read() {
    let deployment = Deployment::binary(&OPEN, &[]);
    let team = Team::on(&deployment).await;
    let (deed, padding) = ("BT /F1 10 Tf 50 400 Td (The rent is 900 EUR.) Tj ET".to_owned(), "x".repeat(95 << 20));
    let unused = format!("9 0 obj\n<< /Length {} >>\nstream\n{padding}\nendstream\nendobj\ntrailer", padding.len());
    let file = pdf([deed].into_iter()).replace("trailer", &unused);
    let document = Matter::open(&team).await.add("lease.pdf", file.as_bytes()).await;
    assert_eq!(each(&team.list(&document.path("/text")).await, "text"), ["The rent is 900 EUR."]);
}
