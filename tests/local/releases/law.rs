//! An organisation that watches law, with alert rules and reliances on its facts. It has no model and no integration,
//! so a later release can check its sources through a proxy, and nothing dials the ports that they had.

use std::{fs, path::Path};

use lwd_tests::{Reply, Site, Team, array, matters::Matter, reviews::Opinion, text};
use serde_json::{Value, json};

/// A file of `files/law`, as it was last seen.
pub struct Law {
    pub file: &'static str,
    content_type: &'static str,
    /// Words of the file, and what an earlier version had in their place.
    earlier: Option<(&'static str, &'static str)>,
    /// The value of the fact that the alert rules are about.
    pub ruled: &'static str,
}

pub const LAWS: [Law; 5] = [
    Law { file: "act.xml", content_type: "application/xml", earlier: Some(("£450", "£400")), ruled: "28 days" },
    Law { file: "act.html", content_type: "text/html", earlier: Some(("£5,000", "£2,500")), ruled: "21 days" },
    Law { file: "news.rss", content_type: "application/rss+xml", earlier: None, ruled: "10,000 EUR" },
    Law { file: "register.csv", content_type: "text/csv", earlier: Some(("Lapsed", "Active")), ruled: "75,000 EUR" },
    Law { file: "fees.html", content_type: "text/html", earlier: None, ruled: "215 EUR" },
];

/// Each law is watched once under each kind of rule, at `/{rule}/{file}`. Reliances are on those under `any`.
pub const RULES: [&str; 3] = ["any", "facts", "threshold"];

impl Law {
    pub fn text(&self) -> String {
        fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("files/law").join(self.file)).unwrap()
    }

    pub fn serve(&self, site: &Site, rule: &str, text: String) -> String {
        site.serve(&format!("/{rule}/{}", self.file), Reply::of(&format!("{}; charset=utf-8", self.content_type), text))
    }

    fn rule(&self, kind: &str, facts: &[Value]) -> Value {
        let fact = facts.iter().find(|fact| fact["value"] == self.ruled);
        let name = &fact.unwrap_or_else(|| panic!("{} has no fact of {}: {facts:?}", self.file, self.ruled))["name"];
        match kind {
            "facts" => json!({ "kind": kind, "names": [name] }),
            "threshold" => json!({ "kind": kind, "fact": name, "condition": "moves_by_percent", "value": 25 }),
            _ => json!({ "kind": kind }),
        }
    }
}

pub async fn watch(team: &Team, site: &Site) {
    for law in &LAWS {
        let first = law.earlier.map_or_else(|| law.text(), |(now, before)| law.text().replace(now, before));
        let matter = Matter::with(team, json!({ "title": law.file })).await;
        let subject = json!({ "kind": "opinion", "opinion_id": Opinion::start(&matter, json!({})).await.id });
        for rule in RULES {
            let name = format!("{rule}/{}", law.file);
            let source = team.watch(json!({ "name": name, "url": law.serve(site, rule, first.clone()) })).await;
            let revision = source.revisions().await.remove(0);
            let facts = array(&revision["facts"]);
            source.edit(json!({ "alert_rule": law.rule(rule, facts) })).await.is(200);
            for fact in facts.iter().filter(|_| rule == "any") {
                let reliance = json!({ "subject": subject, "source_id": source.id, "fact_name": text(&fact["name"]) });
                team.create("/reliances", reliance).await;
            }
            if law.earlier.is_some() {
                law.serve(site, rule, law.text());
                source.expect("changed").await;
            }
        }
    }
    let (law, name) = (&LAWS[1], "uploaded/act.html");
    let source =
        team.watch(json!({ "name": name, "upload_id": team.upload(law.file, law.text().as_bytes()).await })).await;
    source.edit(json!({ "alert_rule": law.rule("facts", array(&source.revisions().await[0]["facts"])) })).await.is(200);
}
