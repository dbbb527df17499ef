//! One watch, with what its tags and the general settings add to it.

use lwd_browser::Step;
use serde_json::Value;

use super::Shared;
use crate::{
    imports::read::{
        Entry, schedule,
        values::{fields, flag, is_set, items, text, texts},
    },
    sources::RenderMode,
};

/// Settings with no counterpart. Most make a watch report less, so the source reports more and misses nothing.
const LEFT_BEHIND: [(&str, &str); 13] = [
    ("trigger_text", "waiting for trigger words, so every change is reported"),
    ("text_should_not_be_present", "holding changes back while some text is shown"),
    ("conditions", "its conditions, so every change is reported"),
    ("check_unique_lines", "reporting only lines that were never seen before"),
    ("extract_text", "keeping only the text that a pattern matches"),
    ("extract_lines_containing", "keeping only some lines"),
    ("ignore_status_codes", "reading error pages, which fail a check here"),
    ("webdriver_js_execute_code", "its JavaScript, which is never run"),
    ("webdriver_delay", "its fixed wait in the browser"),
    ("proxy", "its proxy"),
    ("notification_urls", "where its alerts were sent"),
    ("notification_muted", "muting, so the project's watchers are told of its changes"),
    ("llm_change_summary", "its instructions for summaries"),
];

pub(super) fn read(mut entry: Entry, watch: &Value, shared: &Shared) -> Entry {
    let general = &shared.settings["application"];
    entry.address(&text(&watch["url"]).unwrap_or_default());
    if is_set(&watch["method"]) {
        entry.sends(&watch["method"], &watch["body"]);
    }
    entry.draft.name = text(&watch["title"]);
    entry.draft.prompt = text(&watch["llm_intent"]);
    entry.draft.paused = is_set(&watch["paused"]);
    entry.headers(&watch["headers"]);

    let (chosen, address) = (texts(&watch["tags"]), text(&watch["url"]).unwrap_or_default().to_lowercase());
    let matched = shared.patterns.iter().filter(|(id, pattern)| !chosen.contains(id) && pattern.is_match(&address));
    let tags: Vec<_> = chosen.iter().chain(matched.map(|(id, _)| id)).filter_map(|id| shared.tags.get(id)).collect();
    let mut names: Vec<_> = tags.iter().filter_map(|tag| text(&tag["title"])).collect();
    if watch["tags"].is_null() {
        names.splice(..0, text(&watch["tag"]).unwrap_or_default().split(',').map(str::to_owned));
    }
    entry.tags(&names);

    let owners: Vec<_> = [watch].into_iter().chain(tags).collect();
    let rules = |name: &str| {
        let lists = owners.iter().map(|owner| &owner[name]).chain([&general[format!("global_{name}")]]);
        lists.flat_map(texts).collect::<Vec<_>>()
    };
    entry.select(&[rules("include_filters"), rules("css_filter")].concat());
    entry.remove(&rules("subtractive_selectors"));
    rules("ignore_text").iter().for_each(|rule| ignore(&mut entry, rule));

    timing(&mut entry, watch, &shared.settings["requests"]);
    let backend =
        text(&watch["fetch_backend"]).filter(|own| own != "system").or_else(|| text(&general["fetch_backend"]));
    if backend.is_some_and(|backend| backend != "html_requests") {
        entry.draft.options.rendering.mode = RenderMode::Always;
        items(&watch["browser_steps"]).iter().for_each(|settings| step(&mut entry, settings));
    }
    for (_, what) in LEFT_BEHIND.iter().filter(|(name, _)| owners.iter().any(|owner| is_set(&owner[*name]))) {
        entry.leaves(what);
    }
    if ["added", "removed", "replaced"].iter().any(|kind| flag(&watch[format!("filter_text_{kind}")]) == Some(false)) {
        entry.leaves("reporting only some kinds of change");
    }
    if text(&watch["processor"]).is_some_and(|processor| processor != "text_json_diff") {
        entry.leaves("watching prices, stock or pictures. The page's text is watched instead");
    }
    entry
}

/// Plain text, or `/pattern/flags`. Without flags, letter case does not count.
fn ignore(entry: &mut Entry, rule: &str) {
    match rule.strip_prefix('/').and_then(|rest| rest.rsplit_once('/')) {
        Some((pattern, flags)) if !pattern.is_empty() && flags.chars().all(|flag| "imsx".contains(flag)) => {
            entry.ignore_lines(&format!("(?{}){pattern}", if flags.is_empty() { "i" } else { flags }));
        }
        _ => entry.ignore_lines_with(rule),
    }
}

fn minutes(settings: &Value) -> Option<f64> {
    let number = |value| text(value)?.parse::<f64>().ok();
    let parts = fields(&settings["time_between_check"]);
    let sum: f64 = parts.filter_map(|(unit, count)| Some(schedule::unit(unit)? * number(count)?)).sum();
    [Some(sum), number(&settings["minutes_between_check"])].into_iter().flatten().find(|minutes| *minutes > 0.0)
}

fn timing(entry: &mut Entry, watch: &Value, general: &Value) {
    let own = Some(watch).filter(|_| !is_set(&watch["time_between_check_use_default"]));
    entry.every(own.and_then(minutes).or_else(|| minutes(general)).unwrap_or(3.0 * schedule::HOUR));
    if is_set(&own.unwrap_or(general)["time_schedule_limit"]["enabled"]) {
        entry.leaves("checking only at certain hours");
    }
}

fn step(entry: &mut Entry, settings: &Value) {
    let operation = text(&settings["operation"]).unwrap_or_default();
    let selector = text(&settings["selector"]).and_then(|selector| crate::imports::read::selectors::css(&selector));
    let value = settings["optional_value"].as_str().unwrap_or_default().to_owned();
    let is_template = value.contains("{{") || value.contains("{%");
    let step = match (operation.as_str(), selector) {
        ("" | "Choose one" | "Goto site", _) => return,
        ("Click element", Some(selector)) => Step::Click { selector },
        ("Enter text in field", Some(selector)) if !is_template => Step::Fill { selector, value },
        ("Select by label" | "<select> by option text", Some(selector)) => Step::Choose { selector, value },
        ("Remove elements", Some(selector)) => return entry.remove(&[selector]),
        _ => return entry.leaves(&format!("the browser step “{operation}”. Check that the right page is read")),
    };
    entry.draft.options.rendering.steps.push(step);
}
