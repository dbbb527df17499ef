//! How a source was watched at one moment, in words.

use std::collections::HashMap;

use lwd_platform::Time;
use serde::Deserialize;
use serde_json::Value;

use super::{Kind, history::History};
use crate::{jurisdictions::DEEPEST, sources::Schedule};

/// The reading options that leave something out.
const RULES: [(&str, &str); 4] = [
    ("select", "Only this part is read"),
    ("json_path", "Only this JSON path is read"),
    ("remove", "This part is ignored"),
    ("ignore_patterns", "Text that matches this is ignored"),
];

/// What stands above a project's sources.
pub(super) struct Above {
    pub organisation: History,
    pub project: History,
    pub jurisdictions: HashMap<String, History>,
}

pub(super) struct Settings {
    pub since: Time,
    /// `None` while no checks are due.
    pub schedule: Option<Schedule>,
    pub is_paused: bool,
    pub statements: Vec<(Kind, String)>,
}

fn words(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// The items of a list, or a value that stands alone.
fn each(value: &Value) -> impl Iterator<Item = String> {
    let all = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    all.iter().filter(|item| !item.is_null()).map(words)
}

pub(super) fn address(source: &Value) -> String {
    source["origin"]["url"].as_str().or(source["origin"]["file_name"].as_str()).unwrap_or_default().to_owned()
}

fn alert_rule(rule: &Value) -> Option<String> {
    let listed = |field: &str| each(&rule[field]).collect::<Vec<_>>().join(", ");
    let when = match rule["kind"].as_str()? {
        "any" => return None,
        "facts" => format!("{} changes", listed("names")),
        "provisions" => format!("provision {} changes", listed("citations")),
        "threshold" => {
            let (fact, value) = (listed("fact"), rule["value"].as_f64()?);
            match rule["condition"].as_str()? {
                "moves_by_percent" => format!("{fact} moves by {value}%"),
                condition => format!("{fact} is {condition} {value} {}", listed("unit")),
            }
        }
        _ => format!("this rule is met: {rule}"),
    };
    Some(format!("Every change is recorded. Watchers are told when {}", when.trim_end()))
}

impl Above {
    /// From the source's own jurisdiction upwards.
    pub(super) fn path<'a>(&'a self, source: &Value, time: Time) -> Vec<&'a History> {
        let find = |id: &Value| self.jurisdictions.get(id.as_str()?).filter(|it| !it.at(time)["id"].is_null());
        let upwards =
            std::iter::successors(find(&source["jurisdiction_id"]), |below| find(&below.at(time)["parent_id"]));
        upwards.take(2 * DEEPEST).collect()
    }

    fn pause(&self, history: &History, time: Time) -> Option<String> {
        let (source, is_paused) = (history.at(time), |it: &History| it.at(time)["paused"] == true);
        Some(if source["id"].is_null() {
            format!("Deleted{}", history.by("id", time))
        } else if self.project.at(time)["id"].is_null() {
            format!("The project was put in the trash{}", self.project.by("id", time))
        } else if self.organisation.at(time)["status"] == "suspended" {
            "The organisation was suspended".to_owned()
        } else if is_paused(history) && !source["unlinked_at"].is_null() {
            "Its page no longer linked to it, or its page's documents were not watched".to_owned()
        } else if is_paused(history) {
            format!("Paused{}", history.by("paused", time))
        } else if is_paused(&self.project) {
            format!("The project was paused{}", self.project.by("paused", time))
        } else {
            let above = self.path(source, time).into_iter().find(|it| is_paused(it))?;
            format!("{} was paused{}", words(&above.at(time)["name"]), above.by("paused", time))
        })
    }

    pub(super) fn settings(&self, history: &History, since: Time) -> Settings {
        let (source, pause) = (history.at(since), self.pause(history, since));
        let is_page = source["origin"]["url"].is_string();
        let schedule = Schedule::deserialize(&source["schedule"]).ok().filter(|_| is_page);
        let mut statements = Vec::new();
        if !source["id"].is_null() {
            let when = schedule.as_ref().map_or_else(|| "Whenever the file is replaced".to_owned(), Schedule::describe);
            statements.extend([(Kind::Address, address(source)), (Kind::Schedule, when)]);
        }
        for (field, meaning) in RULES {
            let rules = each(&source["read_options"][field]);
            statements.extend(rules.map(|rule| (Kind::IgnoreRule, format!("{meaning}: {rule}"))));
        }
        if is_page && source["watch_documents"] == false {
            statements.push((Kind::IgnoreRule, "Linked documents are not watched".to_owned()));
        }
        statements.extend(alert_rule(&source["alert_rule"]).map(|rule| (Kind::AlertRule, rule)));
        let is_paused = pause.is_some();
        statements.extend(pause.map(|why| (Kind::Pause, why)));
        Settings { since, schedule: schedule.filter(|_| !is_paused), is_paused, statements }
    }
}
