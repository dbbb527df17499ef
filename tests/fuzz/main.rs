//! What `make fuzz` runs: `fuzz ROUNDS [SEED]`. Damaged files go to the readers, the importer and the bundle's
//! verifier. A panic on any thread is a finding, even one that the product contains, and so is a slow round.

mod mutate;
mod seed;

use std::{
    collections::BTreeSet,
    fs,
    io::Cursor,
    panic::{self, AssertUnwindSafe},
    path::Path,
    process::ExitCode,
    sync::Mutex,
    time::{Duration, Instant},
};

use fastrand::Rng;
use futures::FutureExt;
use lwd_compare::Churn;
use lwd_document::{Document, Input};
use lwd_readers::ReadOptions;
use lwd_tests::{
    bundle::Bundle,
    text,
    tickets::{Ticket, changed_fee},
    world::World,
};
use seed::Seed;
use serde_json::json;

const SLOW: Duration = Duration::from_secs(5);
static PANICS: Mutex<Vec<String>> = Mutex::new(Vec::new());

#[derive(Default)]
struct Findings(BTreeSet<String>);

impl Findings {
    /// Keeps the first input for each place that panics. Gives the outcome, or false after a panic.
    async fn try_out(&mut self, name: &str, bytes: &[u8], trial: impl Future<Output = bool>) -> bool {
        let start = Instant::now();
        let outcome = AssertUnwindSafe(trial).catch_unwind().await.unwrap_or(false);
        let mut found = std::mem::take(&mut *PANICS.lock().unwrap());
        found.extend((start.elapsed() > SLOW).then(|| format!("{name} is slow")));
        for finding in found {
            if self.0.insert(finding.lines().next().unwrap().to_owned()) {
                let kept = std::env::temp_dir().join(format!("fuzz-{}-{name}", self.0.len()));
                fs::write(&kept, bytes).unwrap();
                println!("{}: {finding:.300}", kept.display());
            }
        }
        outcome
    }
}

fn read(name: &str, bytes: &[u8]) -> Option<Document> {
    lwd_readers::read(&Input { bytes, content_type: None, url: Some(name) }, &ReadOptions::default()).ok()
}

/// All that a check and its screens do with a document.
fn check(before: &Document, name: &str, bytes: &[u8]) -> bool {
    let Some(after) = read(name, bytes) else { return false };
    let comparison = lwd_compare::compare(before, &after, &Churn::default());
    lwd_facts::fact_changes(before, &after, &comparison);
    lwd_compare::suggest_ignore_rules(&comparison.changes);
    lwd_facts::extract(&after, "What is the visa fee, and when is it due?");
    true
}

async fn import(world: &World, name: &str, bytes: &[u8]) -> bool {
    let upload = world.team.upload(name, if bytes.is_empty() { b" " } else { bytes }).await;
    let import = world.team.post("/imports", json!({ "project_id": world.team.project, "upload_id": upload })).await;
    loop {
        match text(&world.team.get(&format!("/imports/{}", text(&import.is(202)["id"]))).await.is(200)["status"]) {
            "reading" => tokio::time::sleep(Duration::from_millis(2)).await,
            status => return status == "ready",
        }
    }
}

#[tokio::main]
async fn main() -> ExitCode {
    let number = |place| std::env::args().nth(place).map(|number| number.parse::<u64>().expect("a number"));
    let (rounds, mut chance) =
        (number(1).expect("the number of rounds") as usize, Rng::with_seed(number(2).unwrap_or(1)));
    let seeds = |kind| Seed::all_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz").join(kind));
    let (documents, lists, world) = (seeds("documents"), seeds("imports"), World::start().await);
    world.stop_the_clock();
    let ticket = Ticket::open(&world.team, &changed_fee(&world.team, &world.site).await).await;
    let bundle = Bundle::at(&world.team, &ticket.path("/evidence")).await;
    let sound: Vec<_> = documents.iter().map(|seed| read(&seed.name, &seed.bytes()).expect(&seed.name)).collect();
    panic::set_hook(Box::new(|panic| PANICS.lock().unwrap().push(panic.to_string())));
    let (mut findings, mut accepted) = (Findings::default(), [0; 3]);

    for round in 0..rounds {
        let (at, other) = (round % documents.len(), &documents[chance.usize(..documents.len())]);
        let (name, bytes) = (&documents[at].name, documents[at].damaged(&mut chance, other).bytes());
        accepted[0] += usize::from(findings.try_out(name, &bytes, async { check(&sound[at], name, &bytes) }).await);
    }
    println!("Documents: {} of {rounds} could be read", accepted[0]);
    for round in 0..rounds / 50 {
        let (list, other) = (&lists[round % lists.len()], &lists[chance.usize(..lists.len())]);
        let bytes = list.damaged(&mut chance, other).bytes();
        accepted[1] += usize::from(findings.try_out(&list.name, &bytes, import(&world, &list.name, &bytes)).await);
    }
    println!("Imports: {} of {} had a preview", accepted[1], rounds / 50);
    for round in 0..rounds / 20 {
        // Signed anew, or the verifier would stop at the hash.
        let warc = mutate::mutated(&mut chance, &bundle.files["snapshots/after.warc"], &bundle.files["manifest.json"]);
        let forged = bundle.forged(|bundle, _| bundle.put("snapshots/after.warc", warc));
        let bytes = if round % 2 == 0 { forged } else { mutate::mutated(&mut chance, &bundle.zip, &forged) };
        let verify = async { lwd_tickets::proof::verify(Cursor::new(&bytes), None).await.is_ok() };
        accepted[2] += usize::from(findings.try_out("bundle.zip", &bytes, verify).await);
    }
    println!("Bundles: {} of {} had a verdict\nFindings: {}", accepted[2], rounds / 20, findings.0.len());
    ExitCode::from(u8::from(!findings.0.is_empty()))
}
