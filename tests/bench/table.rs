//! The table's part of `make bench`: billed units for each kind of check, and costs with ten times the sources.
//! It prints one figure on each line, as JSON.

use std::time::{Duration, Instant};

use futures::future::join_all;
use lwd_tests::{Site, eventually, page, text, world::World};
use serde_json::json;

const SOURCES_CHECKED: usize = 100;
/// The import's limit on rows makes it four files.
const FILES: usize = 4;
const TICKS: usize = 9;

fn print(name: &str, value: f64, at_most: Option<f64>) {
    println!("{}", json!({ "name": name, "value": value, "at_most": at_most }));
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Everything from the scheduler's claim to the mail, less what a tick costs when nothing is due.
async fn units_of_checks() {
    let world = World::with_turns().await;
    // Each on a host of its own. A turn that is lost to another visit costs one unit more.
    let sites = join_all((0..SOURCES_CHECKED).map(|_| Site::start())).await;
    let serve = |fee: u32, visitors: u32| {
        let page = page(&format!("<p>The visa fee is {fee} EUR.</p>"), &format!("{visitors} visitors"));
        sites.iter().map(|site| site.serve("/fees", page.clone())).collect::<Vec<_>>()
    };
    for url in serve(60, 1) {
        world.team.add(json!({ "url": url, "schedule": "daily" })).await;
    }
    world.quiet().await;
    let tick = async || {
        let units = world.meter();
        let queued = world.tick().await;
        world.quiet().await;
        (queued, *units.lock().unwrap())
    };
    let (_, idle) = tick().await;
    print("An idle minute: read units", idle.read, None);
    for (kind, fee, visitors) in [("An unchanged", 60, 1), ("A cosmetic", 60, 2), ("A changed", 80, 2)] {
        serve(fee, visitors);
        world.skip(Duration::from_hours(25));
        let (blobs, (queued, units)) = (world.blobs(), tick().await);
        assert_eq!(queued, SOURCES_CHECKED);
        let (each, quiet) = (|total: f64| total / queued as f64, kind == "An unchanged");
        print(&format!("{kind} check: write units"), each(units.written), quiet.then_some(8.0));
        print(&format!("{kind} check: read units"), each(units.read - idle.read), None);
        let written = world.blobs().into_iter().filter(|(path, at)| blobs.get(path) != Some(at)).count();
        if quiet {
            print("Blobs that they wrote", written as f64, Some(0.0));
        }
    }
}

/// Milliseconds and read units, for a page of the list and then for a tick.
async fn costs_with(sources: usize) -> [f64; 4] {
    let world = World::start().await;
    // An import spreads first checks a second apart, so the clock decides how many are due.
    world.stop_the_clock();
    let start = Instant::now();
    for file in 0..FILES {
        let list: Vec<_> =
            (0..sources / FILES).map(|row| world.site.url(&format!("/fees?page={file}-{row}"))).collect();
        let upload = world.team.upload("list.txt", list.join("\n").as_bytes()).await;
        let import = json!({ "project_id": world.team.project, "upload_id": upload });
        let path = format!("/imports/{}", text(&world.team.post("/imports", import).await.is(202)["id"]));
        let reaches = async |status: &str| {
            eventually(status, async || (world.team.get(&path).await.is(200)["status"] == status).then_some(())).await
        };
        reaches("ready").await;
        world.team.post(&format!("{path}/start"), json!({})).await.is(202);
        reaches("done").await;
    }
    print(&format!("Importing {sources} sources: seconds"), start.elapsed().as_secs_f64(), None);
    world.quiet().await;

    let _held = world.hold_the_workers().await;
    // Past the rows that were checked at once.
    world.skip(Duration::from_secs(20));
    world.tick().await;
    let list = async || assert!(world.team.get("/sources").await.is(200)["next_cursor"].is_string());
    let tick = async || {
        world.skip(Duration::from_secs(50));
        let queued = world.tick().await;
        assert!((180..=220).contains(&queued), "{queued} were due");
    };
    let [list_ms, list_units] = cost_of(&world, 101, list).await;
    let [tick_ms, tick_units] = cost_of(&world, TICKS, tick).await;
    [list_ms, list_units, tick_ms, tick_units]
}

async fn cost_of(world: &World, runs: usize, work: impl AsyncFn()) -> [f64; 2] {
    let mut times = Vec::new();
    for _ in 0..runs {
        let start = Instant::now();
        work().await;
        times.push(start.elapsed().as_secs_f64() * 1000.0);
    }
    let units = world.meter();
    work().await;
    world.stop_meddling();
    let units = *units.lock().unwrap();
    [median(times), units.read + units.written]
}

#[tokio::main]
async fn main() {
    units_of_checks().await;
    let (few, many) = (costs_with(10_000).await, costs_with(100_000).await);
    let names = ["A list page: ms", "A list page: units", "A tick with 200 due: ms", "A tick with 200 due: units"];
    for ((name, few), many) in names.iter().zip(few).zip(many) {
        print(&format!("{name}, {many:.1} with 100,000 against {few:.1}"), many / few, Some(1.5));
    }
}
