//! One row of a file: a draft source, and what was left behind in making it.

use lwd_readers::one_line;
use serde_json::Value;
use url::form_urlencoded;

use super::{
    address,
    values::{self, levels},
};
use crate::{
    imports::draft::Draft,
    sources::{Post, PostField, Schedule},
};

const SHORTEST_MINUTES: u32 = 5;
const LONGEST_MINUTES: u32 = 366 * 24 * 60;

#[derive(Clone, Default)]
pub(crate) struct Entry {
    /// Where it stands in the file.
    pub position: String,
    pub draft: Draft,
    pub notes: Vec<String>,
    /// Why it cannot be a source.
    pub refusal: Option<String>,
}

/// From JSON text, an encoded form, or a form's fields. A template is filled in at each check, so it gives none.
fn post(body: &Value) -> Option<Post> {
    let field = |name: &str, value: &str| PostField { name: name.to_owned(), value: value.to_owned() };
    let fields = match body {
        Value::Null => Vec::new(),
        Value::String(text) if text.contains("{{") || text.contains("{%") => return None,
        Value::String(text) if text.trim_start().starts_with(['{', '[']) => {
            return Some(Post::Json { body: text.clone() });
        }
        Value::String(text) if text.trim().is_empty() || text.contains('=') && !text.contains('<') => {
            form_urlencoded::parse(text.trim().as_bytes()).map(|(name, value)| field(&name, &value)).collect()
        }
        Value::Object(fields) => {
            let plain = |value: &Value| value.as_str().map(str::to_owned).or_else(|| values::text(value));
            fields.iter().map(|(name, value)| Some(field(name, &plain(value)?))).collect::<Option<_>>()?
        }
        _ => return None,
    };
    Some(Post::Form { fields })
}

impl Entry {
    pub(super) fn at(position: impl Into<String>) -> Self {
        Self { position: position.into(), ..Self::default() }
    }

    /// The first reason stands.
    pub(super) fn refuse(&mut self, why: impl Into<String>) {
        self.refusal.get_or_insert_with(|| why.into());
    }

    pub(super) fn refused(mut self, why: impl Into<String>) -> Self {
        self.refuse(why);
        self
    }

    pub(super) fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub(super) fn leaves(&mut self, what: &str) {
        self.note(format!("Not carried over: {what}."));
    }

    /// A user name and password in the address become the source's credentials.
    pub(super) fn address(&mut self, text: &str) {
        let text = address::bare(text);
        // changedetection.io's way to ask for it.
        let page =
            text.strip_prefix("source:").inspect(|_| self.leaves("watching HTML code. The text is watched instead"));
        (self.draft.url, self.draft.credentials) = address::without_credentials(page.unwrap_or(&text));
        let url = &self.draft.url;
        if url.is_empty() {
            self.refuse("It has no address.");
        } else if url.contains("{{") || url.contains("{%") {
            self.refuse("The address is a template that is filled in at each check, which a source cannot do.");
        } else if !address::is_address(url) {
            self.refuse("This is not a web address, such as https://www.example.gov/fees.");
        } else if url.contains(' ') {
            self.note("The address holds a space. Check that all of it belongs to the address.");
        }
    }

    /// A source stands in one jurisdiction, so the first tag decides.
    pub(super) fn tags(&mut self, tags: &[String]) {
        let mut tags = tags.iter().map(|tag| one_line(tag)).filter(|tag| !tag.is_empty());
        if self.draft.place.is_empty() {
            self.draft.place = tags.next().map(|tag| levels(&tag)).unwrap_or_default();
        }
        let others: Vec<_> = tags.filter(|tag| levels(tag) != self.draft.place).collect();
        if !others.is_empty() {
            self.note(format!("A source has one jurisdiction, so these tags are left out: {}.", others.join(", ")));
        }
    }

    pub(super) fn every(&mut self, minutes: f64) {
        let wanted = minutes.round() as u32;
        if wanted < SHORTEST_MINUTES {
            self.note("It is checked every 5 minutes, which is the shortest interval.");
        } else if wanted > LONGEST_MINUTES {
            self.note("It is checked once a year, which is the longest interval.");
        }
        self.draft.schedule = Some(Schedule::Interval { minutes: wanted.clamp(SHORTEST_MINUTES, LONGEST_MINUTES) });
    }

    pub(super) fn headers(&mut self, headers: &Value) {
        let header = |(name, value): (&String, &Value)| Some((name.clone(), values::text(value)?));
        self.draft.headers.extend(values::fields(headers).filter_map(header));
    }

    /// A request that cannot be repeated refuses the row, since asking in another way would watch something else.
    pub(super) fn sends(&mut self, method: &Value, body: &Value) {
        let method = values::text(method).unwrap_or_else(|| if values::is_set(body) { "POST" } else { "GET" }.into());
        match (method.to_ascii_uppercase().as_str(), post(body)) {
            ("GET", _) => {}
            ("POST", Some(post)) => self.draft.options.post = Some(post),
            _ => self.refuse("A source can send a POST with a form or with JSON, and this request is neither."),
        }
    }

    /// Leaves out each paragraph or table row in which a regular expression matches.
    pub(super) fn ignore_lines(&mut self, pattern: &str) {
        self.draft.options.read_options.ignore_patterns.push(format!("^.*(?:{pattern}).*$"));
    }

    pub(super) fn ignore_lines_with(&mut self, text: &str) {
        self.ignore_lines(&format!("(?i){}", regex::escape(text)));
    }
}
