//! Measures each function's size, time from exec to first reply, and memory: `cold_start FOLDER`, where the folder holds
//! `NAME/bootstrap` as cargo-lambda leaves it. Fails if an API function is over its budget on a real request.

#[path = "../tests/functions/template.rs"]
mod template;
#[path = "../tests/functions/world.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod world;

use std::{env, fs, path::PathBuf, process::ExitCode, time::Duration};

use world::World;

const RUNS: usize = 21;
const API_TIME: Duration = Duration::from_millis(30);
const API_MEMORY: u64 = 40_000_000;

struct Run {
    time: Duration,
    /// The part of `time` in which the stand-ins for AWS were at work.
    waited: Duration,
    memory: u64,
}

/// Each run has a world of its own, as a worker would find the second run's work already done.
async fn run(binary: impl Fn(&str) -> PathBuf + 'static, name: &str) -> Run {
    let mut world = World::new(binary).await;
    match name {
        "extractor" => world.fetch().await,
        "external-api" => drop(world.add_key().await),
        _ => {}
    }
    let event = world.sample(name);
    world.cloud.account().busy = Duration::ZERO;
    let mut function = world.start(name).await;
    let response = function.invoke(&event).await.expect(name);
    let time = function.started.elapsed();
    let failed = response["statusCode"].as_u64() >= Some(300) || response["batchItemFailures"].get(0).is_some();
    assert!(!failed, "{name} answered {response}");
    let waited = world.cloud.account().busy;
    Run { time, waited, memory: function.peak_memory().expect("this benchmark needs Linux") }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    let folder = PathBuf::from(env::args().nth(1).expect("usage: cold_start FOLDER"));
    let binary = move |name: &str| folder.join(name).join("bootstrap");
    let mut outcome = ExitCode::SUCCESS;
    println!("| Function | Size, MB | First reply, ms | Of that in stand-ins | Range | Peak memory, MB |");
    println!("|---|--:|--:|--:|--:|--:|");
    for (name, _) in template::functions(&template::template()) {
        let mut runs = Vec::new();
        for _ in 0..RUNS {
            runs.push(run(binary.clone(), name).await);
        }
        runs.sort_by_key(|run| run.time);
        let memory = runs.iter().map(|run| run.memory).max().unwrap_or_default();
        let [least, median, most] = [0, RUNS / 2, RUNS - 1].map(|place| runs[place].time.as_secs_f64() * 1e3);
        let [size, megabytes] = [fs::metadata(binary(name)).expect(name).len(), memory].map(|bytes| bytes as f64 / 1e6);
        let waited = runs[RUNS / 2].waited.as_secs_f64() * 1e3;
        println!("| {name} | {size:.1} | {median:.0} | {waited:.0} | {least:.0} to {most:.0} | {megabytes:.0} |");
        if name.ends_with("-api") && (runs[RUNS / 2].time > API_TIME || memory > API_MEMORY) {
            eprintln!("{name} is over {API_TIME:?} or {} MB", API_MEMORY / 1_000_000);
            outcome = ExitCode::FAILURE;
        }
    }
    println!("\nLoad average: {}", fs::read_to_string("/proc/loadavg").unwrap_or_default().trim());
    outcome
}
