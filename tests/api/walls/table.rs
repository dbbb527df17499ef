//! `routes.txt`, and how it compares with the OpenAPI document.

use std::collections::BTreeSet;

use reqwest::Method;
use serde_json::Value;

/// In rising order of rights.
pub const ROLES: [&str; 6] = ["viewer", "contributor", "editor", "manager", "admin", "owner"];

pub struct Row {
    pub who: &'static str,
    /// The status, if there is nothing to act on.
    pub finds_nothing: Option<u16>,
    pub method: Method,
    pub path: &'static str,
    pub body: &'static str,
}

fn word(line: &'static str) -> (&'static str, &'static str) {
    line.split_once(' ').map_or((line, ""), |(word, rest)| (word, rest.trim_start()))
}

pub fn rows() -> Vec<Row> {
    let row = |line| {
        let (who, rest) = word(line);
        let (method, rest) = word(rest);
        let (path, body) = word(rest);
        let (who, finds_nothing) = who.split_once('/').map_or((who, None), |(who, status)| (who, status.parse().ok()));
        Row {
            who,
            finds_nothing,
            method: method.parse().unwrap(),
            path,
            body: if body.is_empty() { "{}" } else { body },
        }
    };
    include_str!("routes.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#')).map(row).collect()
}

impl Row {
    /// Its place in [`ROLES`], if it is a route for members.
    pub fn least(&self) -> Option<usize> {
        ROLES.iter().position(|role| *role == self.who)
    }

    pub fn names_something(&self) -> bool {
        self.path.contains('{') || self.body.contains("\"{")
    }
}

fn signature(credential: &str, method: &str, path: &str) -> String {
    let segments = path.split('?').next().unwrap().split('/');
    let path: Vec<_> = segments.map(|segment| if segment.starts_with(['{', '<']) { "*" } else { segment }).collect();
    format!("{} {} for {credential}", method.to_uppercase(), path.join("/"))
}

/// Each route that has no row, and each row that has no route. A route's stated credential must be its row's.
pub fn disagreements(rows: &[Row], document: &Value) -> Vec<String> {
    let listed = |row: &Row| signature(row.least().map_or(row.who, |_| "members"), row.method.as_str(), row.path);
    let (listed, mut served): (BTreeSet<_>, _) = (rows.iter().map(listed).collect(), BTreeSet::new());
    for (path, operations) in document["paths"].as_object().unwrap() {
        for (method, operation) in operations.as_object().unwrap() {
            let credential = match operation["security"][0].as_object().map(|schemes| schemes.keys().next()) {
                None => "members",
                Some(None) => "anyone",
                Some(Some(scheme)) => scheme.trim_start_matches("api_"),
            };
            served.insert(signature(credential, method, path.strip_prefix("/api/v1").unwrap()));
        }
    }
    let missing = served.difference(&listed).map(|route| format!("routes.txt has no row {route}"));
    missing.chain(listed.difference(&served).map(|row| format!("there is no route {row}"))).collect()
}
