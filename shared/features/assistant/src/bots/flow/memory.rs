//! What a flow keeps between turns, and filling templates from it.

use std::{collections::BTreeMap, sync::LazyLock};

use regex::{Captures, Regex};
use serde::{Deserialize, Serialize};

use crate::answers::{Answer, Basis, Evidence, shifted, unmarked};

pub(super) const MESSAGE: &str = "message";
/// In bytes, of a variable and of a filled template.
const LONGEST_VALUE: usize = 12_000;

static SLOT: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\{\{\s*([^{}]*?)\s*\}\}").expect("the pattern is valid"));

pub(super) fn is_name(name: &str) -> bool {
    (1..=40).contains(&name.len()) && name.chars().all(|c| c.is_alphanumeric() || c == '_')
}

pub(super) fn names_in(template: &str) -> impl Iterator<Item = &str> {
    SLOT.captures_iter(template).filter_map(|slot| Some(slot.get(1)?.as_str()))
}

/// What a value holds is never read as a template.
pub(super) fn filled(template: &str, mut value_of: impl FnMut(&str) -> String) -> String {
    let mut room = LONGEST_VALUE;
    let fill = |slot: &Captures| {
        let mut value = if room > 0 { value_of(&slot[1]) } else { String::new() };
        value.truncate(value.floor_char_boundary(room));
        room -= value.len();
        value
    };
    SLOT.replace_all(template, fill).into_owned()
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Memory {
    /// The node that has asked a question.
    pub(super) waiting_at: Option<String>,
    /// Each with the citations that its text marks.
    variables: BTreeMap<String, Answer>,
    /// What was last retrieved, each with whether it can stand as an answer.
    retrieved: Vec<(Evidence, bool)>,
}

impl Memory {
    pub(crate) fn is_waiting(&self) -> bool {
        self.waiting_at.is_some()
    }

    pub(super) fn set(&mut self, name: &str, value: Answer) {
        self.variables.insert(name.to_owned(), value);
    }

    /// Without the marks of citations. One that has not been set is empty.
    pub(super) fn plain(&self, name: &str) -> String {
        let text = |it: &Answer| if it.citations.is_empty() { it.answer.clone() } else { unmarked(&it.answer) };
        self.variables.get(name).map(text).unwrap_or_default()
    }

    pub(super) fn fill(&self, template: &str) -> String {
        filled(template, |name| self.plain(name))
    }

    /// With the citations of the variables that it shows.
    pub(super) fn say(&self, template: &str) -> Answer {
        let mut said = Answer::fixed("");
        said.answer = filled(template, |name| match self.variables.get(name) {
            Some(value) => {
                let text = if value.citations.is_empty() {
                    value.answer.clone()
                } else {
                    shifted(&value.answer, said.citations.len())
                };
                said.citations.extend(value.citations.iter().cloned());
                said.basis = if value.basis == Basis::Fixed { said.basis } else { value.basis };
                text
            }
            None => String::new(),
        });
        said
    }

    pub(super) fn keep(&mut self, retrieved: &[Evidence]) {
        self.retrieved = retrieved.iter().map(|it| (it.clone(), it.is_direct)).collect();
    }

    pub(super) fn retrieved(&self) -> Vec<Evidence> {
        self.retrieved.iter().cloned().map(|(evidence, is_direct)| Evidence { is_direct, ..evidence }).collect()
    }
}
