//! Distill's JSON export. A monitor's `config` and `schedule` are JSON inside a string.

use serde_json::Value;

use super::{
    Entry, Format, Reading, Refusal, schedule,
    values::{self, is_set, items, text, texts},
};
use crate::sources::{RenderMode, Schedule};

const PAUSED: &str = "45";
const IN_THE_TRASH: [&str; 2] = ["90", "100"];
/// How Distill chooses the whole page. A source then finds the main text by itself.
const WHOLE_PAGE: [&str; 6] = ["body", "html", "xpath://body", "xpath:/html", "xpath:/html/body", "xpath://html"];

/// The monitors, if this is an export, or the list cut out of one.
pub(super) fn monitors(file: &Value) -> Option<&[Value]> {
    let monitors = items(file.get("data").unwrap_or(file));
    monitors.iter().any(|monitor| monitor["uri"].is_string()).then_some(monitors)
}

pub(super) fn read(monitors: &[Value]) -> Result<Reading, Refusal> {
    let mut reading = Reading::new(Format::Distill);
    reading.notes.push(
        "Not carried over: earlier versions, and where alerts were sent. Choose that for the project, under \
         Notifications or Integrations."
            .to_owned(),
    );
    for (number, settings) in (1..).zip(monitors) {
        reading.push(monitor(Entry::at(format!("Monitor {number}")), settings))?;
    }
    Ok(reading)
}

fn unpacked(value: &Value) -> Result<Value, Refusal> {
    match value.as_str().map(str::trim) {
        Some("") => Ok(Value::Null),
        Some(json) => values::json(json.as_bytes()),
        None => Ok(value.clone()),
    }
}

fn monitor(mut entry: Entry, monitor: &Value) -> Entry {
    entry.draft.name = text(&monitor["name"]);
    entry.address(&text(&monitor["uri"]).unwrap_or_default());
    let state = text(&monitor["state"]).unwrap_or_default();
    if IN_THE_TRASH.contains(&state.as_str()) {
        return entry.refused("It is in Distill's trash.");
    }
    entry.draft.paused = state == PAUSED;
    let tags = items(&monitor["tags"]).iter().flat_map(|tag| texts(tag.get("name").unwrap_or(tag)));
    entry.tags(&tags.collect::<Vec<_>>());

    match unpacked(&monitor["config"]) {
        Ok(config) => configure(&mut entry, &config),
        Err(_) => entry.cannot_select("its selection, which cannot be read"),
    }
    match unpacked(&monitor["schedule"]) {
        Ok(Value::Null) => {}
        timing => time(&mut entry, &timing.unwrap_or_default()),
    }
    for (names, what) in [
        (["rule", "rule_id"], "its conditions, so every change is reported"),
        (["macro", "macro_id"], "its macro. Check that the right page is read"),
    ] {
        if names.iter().any(|name| is_set(&monitor[*name])) {
            entry.leaves(what);
        }
    }
    entry
}

/// `None` for a script.
fn selector(locator: &Value) -> Option<String> {
    let expression = text(&locator["expr"])?;
    match locator["type"].as_str() {
        Some("xpath") => Some(format!("xpath:{expression}")),
        Some("css") | None => Some(expression),
        Some(_) => None,
    }
}

fn configure(entry: &mut Entry, config: &Value) {
    let selections = items(&config["selections"]);
    let frames = selections.iter().flat_map(|selection| items(&selection["frames"]));
    let (top, inner): (Vec<_>, Vec<_>) = frames.partition(|frame| frame["index"].as_u64().unwrap_or(0) == 0);
    let locators = |list: &'static str| top.iter().flat_map(move |frame| items(&frame[list]));

    match locators("includes").map(selector).collect::<Option<Vec<_>>>() {
        _ if inner.iter().any(|frame| is_set(&frame["includes"])) => entry.cannot_select("selecting inside a frame"),
        Some(all) if all.iter().any(|one| WHOLE_PAGE.contains(&one.as_str())) => {}
        Some(all) => entry.select(&all),
        None => entry.cannot_select("selecting by JavaScript, which is never run"),
    }
    for locator in locators("excludes") {
        match selector(locator) {
            Some(selector) => entry.remove(&[selector]),
            None => entry.leaves("leaving out by JavaScript, which is never run"),
        }
    }
    // Parts that were picked in a live page may not be there without its scripts.
    let options = &mut entry.draft.options;
    if !options.read_options.select.is_empty() && selections.iter().any(|selection| is_set(&selection["dynamic"])) {
        options.rendering.mode = RenderMode::Always;
    }
    if locators("includes").flat_map(|locator| items(&locator["fields"])).any(|field| field["type"] == "attribute") {
        entry.leaves("watching attributes. The text is watched instead");
    }
    if is_set(config["regexp"].get("expr").unwrap_or(&config["regexp"])) {
        entry.leaves("keeping only the text that a pattern matches");
    }
    if is_set(&config["filters"]["included"]) {
        entry.cannot_select("the choice of JSON fields");
    }
    let request = &config["request"];
    if is_set(&request["headers"]) {
        entry.leaves("its request headers. Enter them in the source's settings");
    }
    if is_set(&request["method"]) {
        entry.sends(&request["method"], &request["body"]["data"]);
    }
}

fn time(entry: &mut Entry, timing: &Value) {
    let params = &timing["params"];
    let minutes =
        |name: &str| Some(text(&params[name])?.parse::<f64>().ok()? * schedule::unit("s")?).filter(|it| *it > 0.0);
    match (timing["type"].as_str(), minutes("interval").or_else(|| minutes("min")), text(&params["expr"])) {
        (Some("LIVE"), ..) => entry.every(0.0),
        (Some("CRON"), _, Some(expression)) => {
            let zone = params["tz"].as_str().unwrap_or("UTC");
            entry.draft.schedule = Some(Schedule::Cron { expression, time_zone: zone.to_owned() });
            if !params["tz"].is_string() {
                entry.note("Its schedule names no time zone, so its times are taken as UTC.");
            }
        }
        (_, Some(minutes), _) => entry.every(minutes),
        _ => entry.leaves("its schedule, so it is checked daily"),
    }
}
