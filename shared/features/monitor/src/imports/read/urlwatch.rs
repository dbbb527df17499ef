//! The jobs of urlwatch (`urls.yaml`) and webchanges (`jobs.yaml`). A command is reported, and never run or repeated.

use lwd_browser::Step;
use serde_json::Value;

use super::{
    Entry, Format, Reading, Refusal,
    values::{fields, flag, is_set, items, text, texts},
    yaml,
};
use crate::sources::RenderMode;

/// They turn a document into tidy text, which a source does anyway.
const NEEDLESS_FILTERS: [&str; 14] = [
    "html2text",
    "pdf2text",
    "pypdf",
    "csv2text",
    "beautify",
    "format-json",
    "format-xml",
    "pretty-xml",
    "absolute_links",
    "strip",
    "striplines",
    "sort",
    "reverse",
    "sha1sum",
];
/// Settings that are read below, or that only steer the other program.
const SETTLED: [&str; 18] = [
    "name",
    "url",
    "navigate",
    "kind",
    "method",
    "data",
    "data_as_json",
    "index_number",
    "max_tries",
    "timeout",
    "retries",
    "ignore_cached",
    "no_conditional_request",
    "is_markdown",
    "monospace",
    "contextlines",
    "wait_until",
    "browser",
];

pub(super) fn read(file: &str) -> Result<Reading, Refusal> {
    let mut reading = Reading::new(Format::Urlwatch);
    reading.notes.push("The file has no schedule, so each source is checked daily.".to_owned());
    for (line, document) in yaml::documents(file)? {
        let entry = Entry::at(format!("Line {line}"));
        match document {
            Ok(Value::Array(jobs)) => {
                for (number, settings) in (1..).zip(&jobs) {
                    reading.push(job(Entry::at(format!("Line {line}, job {number}")), settings))?;
                }
            }
            Ok(settings) => reading.push(job(entry, &settings))?,
            Err(why) => reading.push(entry.refused(why))?,
        }
    }
    Ok(reading)
}

fn never_run(entry: &mut Entry, name: &str) {
    entry.note(format!("Its “{name}” is a shell command, which is never run. The page is watched without it."));
}

fn job(mut entry: Entry, job: &Value) -> Entry {
    entry.draft.name = text(&job["name"]);
    if !job["command"].is_null() {
        return entry.refused("This job is a shell command. Commands are never run, so it cannot be a source.");
    }
    entry.address(&text(&job["url"]).or_else(|| text(&job["navigate"])).unwrap_or_default());
    let as_json = job["data"].is_object() && is_set(&job["data_as_json"]);
    entry.sends(&job["method"], &if as_json { job["data"].to_string().into() } else { job["data"].clone() });
    if is_set(&job["navigate"]) || is_set(&job["use_browser"]) {
        entry.draft.options.rendering.mode = RenderMode::Always;
    }
    for (name, value) in fields(job).filter(|(name, value)| !SETTLED.contains(&name.as_str()) && !value.is_null()) {
        match name.as_str() {
            "use_browser" => {}
            "enabled" => entry.draft.paused = flag(value) == Some(false),
            "tags" => entry.tags(&texts(value)),
            "encoding" => entry.draft.options.read_options.encoding = text(value),
            "headers" => entry.headers(value),
            "useragent" => entry.draft.headers.extend(text(value).map(|agent| ("User-Agent".to_owned(), agent))),
            "cookies" => {
                let pairs = fields(value).filter_map(|(name, value)| Some(format!("{name}={}", text(value)?)));
                let cookies = pairs.collect::<Vec<_>>().join("; ");
                entry.draft.headers.extend((!cookies.is_empty()).then(|| ("Cookie".to_owned(), cookies)));
            }
            "wait_for" | "wait_for_selector" if value.is_string() || value["selector"].is_string() => {
                let selector = text(value).or_else(|| text(&value["selector"])).unwrap_or_default();
                entry.draft.options.rendering.steps.push(Step::WaitFor { selector });
            }
            "filter" | "filters" => filters(&mut entry, value),
            "diff_tool" => never_run(&mut entry, name),
            "differ" if value["name"] == "command" || is_set(&value["command"]) => never_run(&mut entry, name),
            _ if is_set(value) => entry.leaves(&format!("the setting “{name}”")),
            _ => {}
        }
    }
    entry
}

/// Each filter's name and options, from a list or from the old form, `css:body,html2text`.
fn each_filter(filters: &Value) -> Vec<(String, Value)> {
    let named = |filter: &str| match filter.split_once(':') {
        Some((name, option)) => (name.trim().to_owned(), Value::from(option)),
        None => (filter.trim().to_owned(), Value::Null),
    };
    if let Some(chain) = filters.as_str() {
        // The commas after a command may be the command's own.
        let mut is_over = false;
        let is_before_end = |(name, _): &(String, Value)| !std::mem::replace(&mut is_over, is_command(name));
        return chain.split(',').map(named).take_while(is_before_end).collect();
    }
    let one = |filter: &Value| match filter.as_str() {
        Some(name) => vec![named(name)],
        None => fields(filter).map(|(name, options)| (name.clone(), options.clone())).collect(),
    };
    items(filters).iter().flat_map(one).collect()
}

fn is_command(filter: &str) -> bool {
    ["shellpipe", "execute"].contains(&filter)
}

fn filters(entry: &mut Entry, filters: &Value) {
    let mut has_chosen = false;
    for (name, options) in each_filter(filters) {
        // A filter's main option can stand alone.
        let main = |key: &str| text(&options).or_else(|| text(&options[key]));
        let quoted = |key| main(key).map(|value| Value::from(value).to_string());
        let selector = match name.as_str() {
            "css" => main("selector"),
            "xpath" => main("path").map(|path| format!("xpath:{path}")),
            "jq" => main("query").map(|query| format!("jq:{query}")),
            "element-by-tag" => main("tag"),
            "element-by-id" => quoted("id").map(|id| format!("[id={id}]")),
            "element-by-class" => quoted("class").map(|class| format!("[class={class}]")),
            "element-by-style" => quoted("style").map(|style| format!("[style={style}]")),
            _ => None,
        };
        match (name.as_str(), selector) {
            (_, Some(selector)) if has_chosen => entry.leaves(&format!("narrowing further to “{selector}”")),
            (_, Some(selector)) => {
                has_chosen = true;
                entry.select(&[selector]);
                let prefix = if name == "xpath" { "xpath:" } else { "" };
                entry.remove(text(&options["exclude"]).map(|exclude| format!("{prefix}{exclude}")).as_slice());
                if is_set(&options["skip"]) || is_set(&options["maxitems"]) {
                    entry.leaves("“skip” and “maxitems”, so every match is watched");
                }
            }
            ("grepi", _) => main("re").iter().for_each(|pattern| entry.ignore_lines(pattern)),
            ("delete_lines_containing", _) => {
                let pattern = main("text").map(|text| regex::escape(&text)).or_else(|| text(&options["re"]));
                pattern.iter().for_each(|pattern| entry.ignore_lines(pattern));
            }
            // Patterns here apply to each paragraph, so one that is tied to the ends of the page would hide too much.
            ("re.sub", _)
                if text(&options["repl"]).is_none() && main("pattern").is_some_and(|it| !is_anchored(&it)) =>
            {
                entry.draft.options.read_options.ignore_patterns.extend(main("pattern"));
            }
            (name, _) if is_command(name) => never_run(entry, name),
            (name, _) if NEEDLESS_FILTERS.contains(&name) => {}
            (name, _) => entry.leaves(&format!("the filter “{name}”")),
        }
    }
}

fn is_anchored(pattern: &str) -> bool {
    !pattern.starts_with("(?m)")
        && (pattern.replace("[^", "").contains('^') || pattern.replace("\\$", "").contains('$'))
}
