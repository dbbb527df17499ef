//! Other monitors' ways to name a part of a page, as selectors and JSON paths.

use std::sync::LazyLock;

use regex::Regex;

use super::{Entry, pattern};

static STEP: LazyLock<Regex> = LazyLock::new(|| pattern(r"^(//?)(\*|[A-Za-z][A-Za-z0-9-]*)"));
static TEST: LazyLock<Regex> = LazyLock::new(|| {
    let (name, value) = (r"@([A-Za-z][A-Za-z0-9_-]*)", r#"(?:'([^'"\\]*)'|"([^'"\\]*)")"#);
    pattern(&format!(r"^\[ *(?:([0-9]+)|{name}(?: *= *{value})?|(contains|starts-with)\( *{name} *, *{value} *\)) *\]"))
});
static JQ_PATH: LazyLock<Regex> = LazyLock::new(|| pattern(r"^(?:\.[A-Za-z_][A-Za-z0-9_]*|\[[0-9]*\])+$"));

/// One test in square brackets. A position means the same in CSS only as the first test of its step.
fn test(parts: &regex::Captures, element: &str, is_first: bool) -> Option<String> {
    let part = |numbers: &[usize]| numbers.iter().find_map(|number| parts.get(*number)).map(|part| part.as_str());
    if let Some(position) = part(&[1]) {
        return is_first.then(|| format!(":nth-{}({position})", if element == "*" { "child" } else { "of-type" }));
    }
    let operator = match part(&[5]) {
        Some("contains") => "*=",
        Some(_) => "^=",
        None => "=",
    };
    let value = part(&[3, 4, 7, 8]).map(|value| format!("{operator}\"{value}\""));
    Some(format!("[{}{}]", part(&[2, 6])?, value.unwrap_or_default()))
}

/// An XPath that only walks down, by element, attribute and position, as a browser's "Copy XPath" does.
fn css_of_path(path: &str) -> Option<String> {
    let (mut rest, mut css) = (path.trim(), String::new());
    while !rest.is_empty() {
        let step = STEP.captures(rest)?;
        css += if css.is_empty() {
            ""
        } else if &step[1] == "/" {
            " > "
        } else {
            " "
        };
        css += &step[2];
        rest = &rest[step[0].len()..];
        let mut is_first = true;
        while let Some(parts) = TEST.captures(rest) {
            css += &test(&parts, &step[2], is_first)?;
            (rest, is_first) = (&rest[parts[0].len()..], false);
        }
    }
    Some(css).filter(|css| !css.is_empty())
}

fn xpath(selector: &str) -> Option<&str> {
    let path = ["xpath:", "xpath1:"].iter().find_map(|prefix| selector.strip_prefix(prefix));
    path.or(selector.starts_with(['/', '(']).then_some(selector)).map(str::trim)
}

/// CSS as it is, or the same as an XPath. A browser step takes nothing else.
pub(super) fn css(selector: &str) -> Option<String> {
    match xpath(selector) {
        Some(path) => Some(path.split('|').map(css_of_path).collect::<Option<Vec<_>>>()?.join(", ")),
        None => Some(selector.to_owned()),
    }
}

/// As a source's options have it: CSS where that says the same, and otherwise the XPath.
fn carried(selector: &str) -> String {
    css(selector).unwrap_or_else(|| match xpath(selector).unwrap_or(selector) {
        path if path.starts_with(['/', '(']) => path.to_owned(),
        path => format!("xpath:{path}"),
    })
}

/// `None` if it is no filter for JSON; `Some(None)` if it is one that has no JSON path.
fn json_path(selector: &str) -> Option<Option<String>> {
    if let Some(path) = selector.strip_prefix("json:").map(str::trim) {
        return Some(Some(if path.starts_with('$') { path.to_owned() } else { format!("$.{path}") }));
    }
    let query = ["jq:", "jqraw:"].iter().find_map(|prefix| selector.strip_prefix(prefix))?.trim();
    Some(JQ_PATH.is_match(query).then(|| format!("${}", query.replace("[]", "[*]"))))
}

impl Entry {
    /// All of the selectors or none: watching only some of the chosen parts would miss changes.
    pub(super) fn select(&mut self, selectors: &[String]) {
        let options = &mut self.draft.options.read_options;
        if let [only] = selectors
            && let Some(Some(path)) = json_path(only)
        {
            options.json_path = Some(path);
            return;
        }
        let converted = selectors.iter().map(|it| json_path(it).is_none().then(|| carried(it)).ok_or(it));
        match converted.collect() {
            Ok(all) => options.select = all,
            Err(odd) => self.cannot_select(&format!("the filter “{odd}”")),
        }
    }

    pub(super) fn cannot_select(&mut self, what: &str) {
        self.note(format!("Not carried over: {what}. All of the page's main text is watched instead."));
    }

    pub(super) fn remove(&mut self, selectors: &[String]) {
        self.draft.options.read_options.remove.extend(selectors.iter().map(|it| carried(it)));
    }
}
