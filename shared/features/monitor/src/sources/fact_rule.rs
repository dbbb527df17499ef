//! What a rule on a fact looks at: the fact on each side of a change, its figures in one unit, and its own sentence.

use lwd_document::{Document, sentences::sentences, values_in, words::comparable};
use lwd_facts::Fact;

use super::alert_rule::{AlertRule, Condition, News};
use crate::facts::{figure_in, unit_of};

/// The words around the figures in the sentences or the row that a fact's quote stands in.
fn wording(document: &Document, fact: &Fact) -> Vec<String> {
    let mut frame = Vec::new();
    for line in fact.anchor.quote.lines() {
        // A reading outlasts cosmetic changes, so its blocks may have shifted.
        let places = document.blocks.iter().enumerate().filter(|(_, block)| block.main);
        let places = places.filter_map(|(index, block)| Some((index, block, block.text.find(line)?)));
        let nearest = places.min_by_key(|(index, ..)| index.abs_diff(fact.anchor.block.unwrap_or(0) as usize));
        let text = nearest.map_or(line, |(_, block, at)| {
            let all = sentences(&block.text, &values_in(&block.text));
            let own = || all.iter().filter(|sentence| sentence.start < at + line.len() && at < sentence.end);
            let start = own().next().map_or(at, |first| first.start).max(block.numbering.into());
            block.text.get(start..own().next_back().map_or(at + line.len(), |last| last.end)).unwrap_or(line)
        });
        let mut from = 0;
        for (span, _) in values_in(text) {
            frame.push(comparable(&text[from..span.start]));
            from = span.end;
        }
        frame.push(comparable(text[from..].trim_end_matches([';', ',', ':'])));
    }
    frame
}

impl News<'_> {
    /// The fact before and after. `None` if only one version states it.
    fn sides(&self, name: &str) -> Option<[&Fact; 2]> {
        let name = name.to_lowercase();
        let is_it = |fact: &&Fact| fact.name.to_lowercase() == name;
        let new = self.succession.later.iter().find(is_it)?;
        let old = self.succession.pairs().find_map(|(old, heir)| heir.filter(is_it).map(|_| old));
        Some([old.or_else(|| self.succession.earlier.iter().find(is_it))?, new])
    }

    /// "Per family" that becomes "per person" changes a fee, and not its figure.
    pub(super) fn rewords(&self, fact: &str) -> bool {
        self.sides(fact).is_some_and(|[old, new]| wording(self.before, old) != wording(self.after, new))
    }

    /// Whatever cannot be compared crosses. Without a unit, the threshold is in that of the earlier value.
    pub(super) fn crosses(&self, fact: &str, condition: Condition, threshold: f64, unit: Option<&str>) -> bool {
        let Some([old, new]) = self.sides(fact).map(|sides| sides.map(|fact| &fact.typed)) else { return true };
        if old.same_as(new) {
            return false;
        }
        let unit = unit.filter(|_| condition != Condition::MovesByPercent).or(unit_of(old));
        let Some((old, new)) = unit.and_then(|unit| figure_in(old, unit).zip(figure_in(new, unit))) else {
            return true;
        };
        match condition {
            Condition::Above => old.end().max(*new.end()) > threshold,
            Condition::Below => old.start().min(*new.start()) < threshold,
            Condition::MovesByPercent => {
                (new.end() - old.start()).max(old.end() - new.start()) * 100.0 >= old.start().abs() * threshold
            }
        }
    }
}

impl AlertRule {
    /// "Above 30" goes on meaning days once "15 days" has become "3 months".
    pub(crate) fn keep_unit(&mut self, news: &News) {
        if let Self::Threshold { fact, condition: Condition::Above | Condition::Below, unit: unit @ None, .. } = self
            && let Some([old, new]) = news.sides(fact).map(|sides| sides.map(|fact| unit_of(&fact.typed)))
            && old != new
        {
            *unit = old.filter(|old| !old.is_empty()).map(str::to_owned);
        }
    }
}
