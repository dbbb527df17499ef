//! A whole verdict in one line, as a colleague would say it.

use lwd_compare::Effect;
use lwd_document::UnitKind;
use lwd_document::words::{fold, words};

use super::Finding;
use super::headline::{capitalised, name};
use super::weight::Weight;
use crate::edits::Edits;
use crate::excerpts::{and_more, shorten_to};

/// No clause but the first is added beyond this many characters.
const MOST_CHARS: usize = 280;
/// What the titles in one clause share.
const TITLES_CHARS: usize = 180;
const MOST_TITLES: usize = 3;
const MOST_CITATIONS: usize = 6;

/// What a summary can call entries, where the list does so too. A wrong noun is worse than "entries".
const PUBLICATIONS: &str = "alert announcement bulletin circular consultation decision decree directive guideline \
    judgment notice opinion order publication regulation release report resolution rule ruling statement warning";

/// Changes that are said together.
#[derive(Clone, Copy, PartialEq)]
enum Clause {
    Alone(usize),
    Alike(UnitKind, Effect),
}

/// The findings are ranked.
pub(super) fn of(edits: &Edits, findings: &[Finding]) -> Option<String> {
    let mut clauses: Vec<(Clause, Vec<&Finding>)> = Vec::new();
    for (rank, finding) in findings.iter().enumerate() {
        let unit = &edits.comparison.units[finding.unit];
        let clause = match (unit.unit.kind, unit.effect) {
            _ if unit.whole_text => Clause::Alone(rank),
            (UnitKind::Passage, _) if rank > 0 => continue,
            (UnitKind::Passage, _) | (UnitKind::Row, Effect::Amended) => Clause::Alone(rank),
            (kind, effect @ (Effect::Repealed | Effect::Commenced)) if unit.unit.number == unit.unit.citation => {
                Clause::Alike(kind, effect)
            }
            (_, Effect::Corrected) if finding.weight > Weight::Wording => Clause::Alone(rank),
            (UnitKind::Provision, _) if rank == 0 || matches!(finding.weight, Weight::Amount | Weight::Period) => {
                Clause::Alone(rank)
            }
            (kind, effect) => Clause::Alike(kind, effect),
        };
        let has_room = matches!(clause, Clause::Alike(..)) || clauses.len() < MOST_CITATIONS;
        match clauses.iter_mut().find(|(known, _)| *known == clause) {
            Some((_, alike)) => alike.push(finding),
            None if has_room => clauses.push((clause, vec![finding])),
            None => {}
        }
    }
    let (mut line, mut unsaid) = (String::new(), findings.len());
    for (clause, alike) in clauses {
        let (words, said) = say(edits, clause, &alike);
        if line.is_empty() || line.chars().count() + words.chars().count() <= MOST_CHARS {
            line = if line.is_empty() { words } else { format!("{line}; {words}") };
            unsaid -= said;
        }
    }
    (!line.is_empty()).then(|| and_more(&line, unsaid))
}

/// A clause, and how many of its changes it accounts for.
fn say(edits: &Edits, clause: Clause, alike: &[&Finding]) -> (String, usize) {
    let Clause::Alike(kind, effect) = clause else { return (alike[0].change.headline.clone().unwrap_or_default(), 1) };
    let mut alike = alike.to_vec();
    if kind == UnitKind::Provision {
        alike.truncate(MOST_CITATIONS);
        alike.sort_by_key(|finding| finding.unit);
        let label = |finding: &&Finding| {
            let unit = &edits.comparison.units[finding.unit].unit;
            unit.label.clone().filter(|label| label.len() < 50).unwrap_or_else(|| name(unit))
        };
        let mut labels: Vec<_> = alike.iter().map(label).collect();
        let last = labels.pop().unwrap_or_default();
        let labels = if labels.is_empty() { last } else { format!("{} and {last}", labels.join(", ")) };
        return (format!("{labels} {}", effect.verb()), alike.len());
    }
    let titles = alike.iter().take(MOST_TITLES).map(|finding| name(&edits.comparison.units[finding.unit].unit));
    let titles: Vec<_> = titles.map(|title| shorten_to(&title, TITLES_CHARS / alike.len().min(MOST_TITLES))).collect();
    let opening = match (effect, alike.len()) {
        (Effect::Published, 1) => format!("New {}", noun(edits, &alike).unwrap_or("entry")),
        (Effect::Published, count) => {
            noun(edits, &alike).map_or_else(|| format!("{count} new entries"), |noun| format!("{count} new {noun}s"))
        }
        _ => capitalised(effect.verb()),
    };
    let rest = match alike.len() - titles.len() {
        0 => String::new(),
        more => format!(" and {more} more"),
    };
    (format!("{opening}: {}{rest}", titles.join("; ")), alike.len())
}

/// The word that opens every title, or else the only kind of publication that the list's heading names.
fn noun(edits: &Edits, entries: &[&Finding]) -> Option<&'static str> {
    let known = |word: &str| PUBLICATIONS.split_whitespace().find(|noun| *noun == word);
    let opening = |entry: &&Finding| {
        let title = edits.comparison.units[entry.unit].unit.title.as_deref()?;
        known(&fold(words(title).next()?.1))
    };
    let first = opening(&entries[0]).filter(|first| entries.iter().all(|entry| opening(entry) == Some(*first)));
    let named_in = |heading: &str| {
        let heading: Vec<_> = words(heading).map(|(_, word)| fold(word)).collect();
        let mut nouns = heading.iter().filter_map(|word| known(word.strip_suffix('s')?));
        // "News and decisions" holds other things too.
        nouns.next().filter(|_| nouns.next().is_none() && !heading.iter().any(|word| word == "and"))
    };
    let outline = edits.after.outline();
    let heading = |entry: &&Finding| {
        let start = edits.trees[1].span(edits.comparison.units[entry.unit].after_unit?).start;
        let mut above = std::iter::successors(outline.parent(start), |&block| outline.parent(block));
        let heading = above.find(|&block| edits.after.blocks[block].unit.is_none());
        named_in(heading.map(|block| edits.after.blocks[block].text.as_str()).or(edits.after.title.as_deref())?)
    };
    first.or_else(|| heading(&entries[0]).filter(|first| entries.iter().all(|entry| heading(entry) == Some(*first))))
}
