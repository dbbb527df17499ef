//! What to do on a page before it is read.

use lwd_fetch::{Failure, FailureKind};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

const MAX_STEPS: usize = 20;
const MAX_TEXT_CHARS: usize = 1000;

/// One action, on the first visible element that a CSS selector matches.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(tag = "action", rename_all = "snake_case")]
#[schema(as = BrowserStep)]
pub enum Step {
    /// Waits until the element is shown.
    WaitFor { selector: String },
    /// Clicks it.
    Click { selector: String },
    /// Types into a text field, replacing what is there. A source shows the value as `••••`, and sent back so it stays.
    Fill { selector: String, value: String },
    /// Picks an option of a drop-down list, by its value or its label.
    Choose { selector: String, value: String },
}

/// How one try at a step went, as `scripts/step.js` reports it.
#[derive(Deserialize, Clone, Copy, PartialEq)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Outcome {
    Done,
    Missing,
    Hidden,
    Disabled,
    NoSuchOption,
    InvalidSelector,
    NotAField,
    NotAList,
}

impl Outcome {
    /// Whether the page may yet put it right.
    pub(crate) fn may_pass(self) -> bool {
        matches!(self, Outcome::Missing | Outcome::Hidden | Outcome::Disabled | Outcome::NoSuchOption)
    }
}

impl Step {
    fn parts(&self) -> (&'static str, &str, &str) {
        match self {
            Step::WaitFor { selector } => ("wait for", selector, ""),
            Step::Click { selector } => ("click", selector, ""),
            Step::Fill { selector, value } => ("fill", selector, value),
            Step::Choose { selector, value } => ("choose in", selector, value),
        }
    }

    /// What is typed into a field is never repeated: it may be a password.
    pub(crate) fn check(&self, number: usize, outcome: Outcome) -> Result<(), Failure> {
        let (verb, selector, value) = self.parts();
        let why = match outcome {
            Outcome::Done => return Ok(()),
            Outcome::Missing => "nothing on the page matches it",
            Outcome::Hidden => "it is on the page, but not shown",
            Outcome::Disabled => "it is disabled",
            Outcome::NoSuchOption => &format!("the list has no option “{value}”"),
            Outcome::InvalidSelector => "that is not a valid CSS selector",
            Outcome::NotAField => "it is not a text field",
            Outcome::NotAList => "it is not a drop-down list",
        };
        Err(Failure::new(FailureKind::Step, format!("Step {number} ({verb} “{selector}”) failed: {why}.")))
    }
}

/// Refuses steps that cannot work on any page, so that a form can say so before they are saved.
pub fn check_steps(steps: &[Step]) -> Result<(), Failure> {
    let refuse = |reason: String| Err(Failure::new(FailureKind::Step, reason));
    if steps.len() > MAX_STEPS {
        return refuse(format!("A source may have at most {MAX_STEPS} steps."));
    }
    for (number, (_, selector, value)) in (1..).zip(steps.iter().map(Step::parts)) {
        if selector.trim().is_empty() {
            return refuse(format!("Step {number} needs a CSS selector."));
        }
        if selector.chars().count().max(value.chars().count()) > MAX_TEXT_CHARS {
            return refuse(format!("Step {number} has a selector or value of more than 1,000 characters."));
        }
    }
    Ok(())
}
