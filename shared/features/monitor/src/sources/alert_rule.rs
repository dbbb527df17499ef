//! Which of a source's changes people are told of. Every change is recorded, whatever the rule.

use lwd_analysis::{Change, Succession};
use lwd_document::{Document, same_citation};
use lwd_facts::Fact;
use lwd_platform::{Error, Result, validate};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::revisions::{Amendment, Lineage, Moves};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Condition {
    /// The new value is above the threshold, or the old one was.
    Above,
    /// The new value is below the threshold, or the old one was.
    Below,
    /// The value moves by at least this percentage, up or down.
    MovesByPercent,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum AlertRule {
    Any,
    Facts {
        names: Vec<String>,
    },
    Threshold {
        fact: String,
        condition: Condition,
        value: f64,
        /// That of `value`, such as `days` or `EUR`. Without one it is the fact's own, which is entered here when the
        /// fact comes to be stated in another.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        unit: Option<String>,
    },
    /// Citations or labels, such as `2(1)` and `§ 15`. They are rewritten when a provision is renumbered.
    Provisions {
        citations: Vec<String>,
    },
    /// Chooses among a list's new entries, by their text and their documents'. Any other change is told.
    Words {
        /// At least one of these words or phrases, if there are any. `*` at either end stands for any letters.
        #[serde(default)]
        must_have: Vec<String>,
        /// None of these.
        #[serde(default)]
        must_not_have: Vec<String>,
        /// A model has to find it relevant to the prompt. With no model, every entry is.
        #[serde(default)]
        relevant: bool,
    },
}

/// A change of a source, as a rule sees it.
pub(crate) struct News<'a> {
    pub before: &'a Document,
    pub after: &'a Document,
    pub changes: &'a [Change],
    pub amendments: &'a [Amendment],
    /// The facts before and after it. The rule has followed its own to their later names.
    pub succession: &'a Succession<'a>,
}

impl News<'_> {
    fn moves(&self, fact: &str) -> bool {
        let mut moved = self.changes.iter().flat_map(|it| it.name.iter().chain(it.values.iter().map(|it| &it.name)));
        moved.any(|name| name.to_lowercase() == fact.to_lowercase())
    }
}

impl AlertRule {
    pub(crate) fn checked(&self) -> Result<Self> {
        match self {
            Self::Any => Ok(Self::Any),
            Self::Words { must_have, must_not_have, relevant } => {
                super::word_rule::checked(must_have, must_not_have, *relevant)
            }
            Self::Facts { names } if names.is_empty() => {
                Err(Error::invalid("alert_rule.names", "Choose at least one fact."))
            }
            Self::Facts { names } => {
                validate::count("alert_rule.names", names.len(), 100)?;
                let names = names.iter().map(|name| validate::name("alert_rule.names", name));
                Ok(Self::Facts { names: names.collect::<Result<_>>()? })
            }
            Self::Provisions { citations } if citations.is_empty() => {
                Err(Error::invalid("alert_rule.citations", "Choose at least one provision."))
            }
            Self::Provisions { citations } => {
                validate::count("alert_rule.citations", citations.len(), 100)?;
                let citations = citations.iter().map(|cited| validate::name("alert_rule.citations", cited));
                Ok(Self::Provisions { citations: citations.collect::<Result<_>>()? })
            }
            Self::Threshold { value, .. } if value.abs() > 1e15 || (*value != 0.0 && value.abs() < 1e-15) => {
                Err(Error::invalid("alert_rule.value", "This number is out of range."))
            }
            Self::Threshold { condition: Condition::MovesByPercent, value, .. } if *value <= 0.0 => {
                Err(Error::invalid("alert_rule.value", "A percentage must be above zero."))
            }
            Self::Threshold { fact, condition, value, unit } => Ok(Self::Threshold {
                fact: validate::name("alert_rule.fact", fact)?,
                condition: *condition,
                value: *value,
                unit: unit.as_ref().map(|unit| validate::name("alert_rule.unit", unit)).transpose()?,
            }),
        }
    }

    /// The provisions that it names.
    pub(crate) fn provisions(&self) -> &[String] {
        if let Self::Provisions { citations } = self { citations } else { &[] }
    }

    /// The facts that it names.
    pub(crate) fn facts(&self) -> &[String] {
        match self {
            Self::Facts { names } => names,
            Self::Threshold { fact, .. } => std::slice::from_ref(fact),
            Self::Any | Self::Provisions { .. } | Self::Words { .. } => &[],
        }
    }

    /// What it names that this version lacks.
    pub(crate) fn unfound(&self, document: &Document, facts: &[Fact]) -> Vec<String> {
        let is_lacking = |name: &&String| !facts.iter().any(|fact| fact.name.to_lowercase() == name.to_lowercase());
        let provisions = self.provisions().iter().filter(|cited| document.provision(cited).is_none());
        self.facts().iter().filter(is_lacking).chain(provisions).cloned().collect()
    }

    /// A rule about a fact or a provision that the source lacks cannot be applied, and then alerts: a wrong or
    /// outdated name must not silence a source. Nor can any rule hide that the whole text was repealed or commenced.
    pub(crate) fn alerts(&self, news: &News) -> bool {
        match self {
            _ if news.before.status != news.after.status => true,
            _ if !self.unfound(news.after, news.succession.later).is_empty() => true,
            Self::Any => true,
            Self::Words { .. } => news.changes.iter().any(|change| change.held_back.is_none()),
            Self::Facts { names } => names.iter().any(|fact| news.moves(fact) || news.rewords(fact)),
            Self::Threshold { fact, condition, value, unit } => {
                news.rewords(fact) || news.crosses(fact, *condition, *value, unit.as_deref())
            }
            Self::Provisions { citations } => {
                let moves = Moves::of(news.amendments);
                citations.iter().any(|cited| {
                    let Some(unit) = news.before.provision(cited) else { return true };
                    let place = Lineage::of(news.before, unit);
                    moves.follow(&place).is_some() || news.amendments.iter().any(|it| it.touches(&place, &place))
                })
            }
        }
    }

    /// Gives each provision that has moved its new citation, or its new label if the rule named it so.
    pub(crate) fn follow_provisions(&mut self, News { before, after, amendments, .. }: &News) {
        let (Self::Provisions { citations }, moves) = (self, Moves::of(amendments)) else { return };
        for cited in citations {
            let Some(place) = before.provision(cited).map(|unit| Lineage::of(before, unit)) else { continue };
            let Some(unit) = moves.follow(&place).and_then(|moved| after.provision(moved.citation())) else { continue };
            let unit = after.unit(unit);
            let name = if same_citation(cited, place.citation()) { &unit.citation } else { &unit.label };
            *cited = name.clone().unwrap_or_else(|| cited.clone());
        }
    }
}
