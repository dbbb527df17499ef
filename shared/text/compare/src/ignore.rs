//! Turning "this was noise" into a rule that hides the least that it can.

use std::sync::LazyLock;

use foldhash::HashSet;
use itertools::Itertools;
use lwd_document::{IgnoreKind, IgnoreRule, Part, ignore_pattern, without, wording};
use regex::Regex;

use super::blanks::{blanked, context};
use super::churn::TIMES;
use super::key::key;
use crate::{ChangeKind, TextChange};

const MAX_RULES: usize = 5;
const MAX_CHANGES: usize = 50;
/// Keeps a pattern within the length that an option can have.
const MAX_TEXT_BYTES: usize = 300;
const SHOWN_BYTES: usize = 60;

/// Rules for what differs in these changes, narrowest first.
pub fn suggest_ignore_rules(changes: &[TextChange]) -> Vec<IgnoreRule> {
    let changes = &changes[..changes.len().min(MAX_CHANGES)];
    let mut seen = HashSet::default();
    let mut offer = |make: fn(&TextChange) -> Option<IgnoreRule>, most: usize| -> Vec<IgnoreRule> {
        changes.iter().filter_map(make).filter(|rule| seen.insert(rule.value.clone())).take(most).collect()
    };
    let parts = offer(whole_part, 2);
    let mut rules = offer(what_differs, MAX_RULES);
    rules.extend(offer(this_line, MAX_RULES));
    rules.truncate(MAX_RULES - parts.len());
    rules.extend(parts);
    rules
}

/// Rules for spots that keep changing, for a person to accept. `history` has each revision's changes, newest first.
pub fn propose_ignore_rules(history: &[&[TextChange]]) -> Vec<IgnoreRule> {
    let history: Vec<_> = history.iter().map(|changes| &changes[..changes.len().min(MAX_CHANGES)]).collect();
    let (mut proposed, mut answered) = (Vec::new(), HashSet::default());
    let recent = history.iter().enumerate().take((history.len() + 1).saturating_sub(TIMES));
    let changes = recent.flat_map(|(at, changes)| changes.iter().enumerate().map(move |(index, it)| (at, index, it)));
    // A list that only grows is news.
    for (at, index, change) in changes.filter(|(.., change)| change.kind != ChangeKind::Added).take(MAX_CHANGES) {
        for rule in [what_differs, whole_part].into_iter().filter_map(|make| make(change)) {
            if proposed.len() == MAX_RULES || answered.contains(&(at, index)) {
                break;
            }
            let hides = hider(&rule);
            let all = history.iter().enumerate().flat_map(|(at, all)| all.iter().enumerate().map(move |it| (at, it)));
            let hidden: Vec<_> = all.filter(|(_, (_, change))| hides(change)).collect();
            let replaced = hidden.iter().filter(|(_, (_, change))| change.kind != ChangeKind::Added);
            let times = replaced.map(|(at, _)| at).collect::<HashSet<_>>().len();
            if times >= TIMES && !hidden.iter().any(|(_, (_, change))| change.may_move_a_term()) {
                answered.extend(hidden.iter().map(|(at, (index, _))| (*at, *index)));
                proposed.push(rule);
            }
        }
    }
    proposed
}

/// Tells whether a change would have gone unreported under the rule.
pub fn hider(rule: &IgnoreRule) -> impl Fn(&TextChange) -> bool + use<> {
    let (part, pattern) = match rule.kind {
        IgnoreKind::Region => (Part::parse(&rule.value), None),
        IgnoreKind::Pattern => (None, ignore_pattern(&rule.value).ok()),
    };
    move |change| match (&part, &pattern) {
        (Some(part), _) => change.parts.iter().filter_map(|it| Part::parse(it)).any(|it| part.fit(&it).is_some()),
        (_, Some(pattern)) => {
            let [before, after] = [&change.before, &change.after].map(|text| text.as_deref().unwrap_or_default());
            let [old, new] = [before, after].map(|text| without(text, std::slice::from_ref(pattern)));
            // A line that only moved is hidden only if nothing of it is left.
            let is_move = key(before) == key(after);
            let [old, new] = [(old, before), (new, after)].map(|(left, text)| key(left.as_deref().unwrap_or(text)));
            old == new && (!is_move || new.is_empty())
        }
        _ => false,
    }
}

impl TextChange {
    /// Whether it is [`TextChange::material`] in what differs, and not only for an amount that stays beside that.
    pub fn may_move_a_term(&self) -> bool {
        let is_beside_one = || {
            let line = blanked(self.before.as_deref()?, self.after.as_deref()?)?;
            Some(!line.hides_a_term && wording::has_amount(&line.rest) && line.shown.contains(['(', '（']))
        };
        self.material && is_beside_one() != Some(true)
    }
}

fn whole_part(change: &TextChange) -> Option<IgnoreRule> {
    let value = change.parts.first().filter(|_| !change.part_holds_more)?.clone();
    let description = format!("Ignore the whole part “{}”", Part::parse(&value)?.name);
    Some(IgnoreRule { kind: IgnoreKind::Region, value, description })
}

fn what_differs(change: &TextChange) -> Option<IgnoreRule> {
    let line = blanked(change.before.as_deref()?, change.after.as_deref()?)?;
    let start = line.shown.floor_char_boundary(line.shown.find("___")?.saturating_sub(SHOWN_BYTES));
    let shown = wording::opening(&line.shown[start..], 2 * SHOWN_BYTES);
    let description = format!("Ignore only what fills the blank in “{}{shown}”", if start > 0 { "…" } else { "" });
    Some(IgnoreRule { kind: IgnoreKind::Pattern, value: line.pattern, description })
}

/// For a line that comes and goes. Any other wording of it is reported.
fn this_line(change: &TextChange) -> Option<IgnoreRule> {
    let text = change.after.as_deref().or(change.before.as_deref()).filter(|text| text.len() <= MAX_TEXT_BYTES)?;
    let description = format!("Ignore the line “{}”", wording::opening(text, SHOWN_BYTES));
    let rule = IgnoreRule { kind: IgnoreKind::Pattern, value: format!("^{}$", regex::escape(text)), description };
    hider(&rule)(change).then_some(rule)
}

/// How "this was noise" once wrote any number.
const ANY_NUMBER: &str = r"\S*\d\S*";

/// Whether a pattern has a form in which "this was noise" once hid a whole line for the sake of a word or two.
pub fn hides_a_whole_line(pattern: &str) -> bool {
    static FORMS: LazyLock<Regex> = LazyLock::new(|| {
        let (text, number) = (r"(?:[^\\.+*?()|\[\]{}^$]|\\[[:punct:]])", regex::escape(ANY_NUMBER));
        let forms = format!(r"^\^(?:{text}+\.\*|\.\*{text}+\$|{text}*(?:{number}{text}*)+\$)$");
        Regex::new(&forms).expect("the pattern is fixed")
    });
    FORMS.is_match(pattern)
}

/// Today's patterns for such a one, given the changes that were marked as noise. Empty if it is to stay as it is, since
/// a person may have written it to mean the whole line.
pub fn narrowed(pattern: &str, noise: &[TextChange]) -> Vec<String> {
    if !hides_a_whole_line(pattern) {
        return Vec::new();
    }
    let hides = hider(&IgnoreRule { kind: IgnoreKind::Pattern, value: pattern.to_owned(), description: String::new() });
    let made = noise.iter().filter(|change| hides(change)).filter_map(what_differs).map(|rule| rule.value);
    let made: Vec<String> = made.unique().take(MAX_RULES).collect();
    if !made.is_empty() {
        return made;
    }
    let plain = |escaped: &str| escaped.split(r"\\").map(|it| it.replace('\\', "")).collect::<Vec<_>>().join(r"\");
    let inner = &pattern[1..];
    let narrow = match inner.strip_suffix(".*").map(plain) {
        Some(start) => {
            wording::has_amount_or_period(&start).then(|| format!("^{}(?<ignore_wording>.*)", context(&start)))
        }
        None => inner.strip_suffix('$').filter(|line| line.contains(ANY_NUMBER)).map(|line| {
            let blank =
                |at: usize| if at == 0 { String::new() } else { format!(r"[^ 0-9]*(?<ignore{at}>[^ ]*[0-9])[^ 0-9]*") };
            let pieces = line.split(ANY_NUMBER).enumerate().map(|(at, text)| blank(at) + &context(&plain(text)));
            format!("^{}$", pieces.collect::<String>())
        }),
    };
    narrow.into_iter().collect()
}

/// Today's patterns for the noise in a part that is ignored whole, if its `lines` also state an amount, a date or a duty.
pub fn narrowed_part(lines: &[&str], noise: &[TextChange]) -> Option<Vec<String>> {
    let made = noise.iter().filter_map(|change| what_differs(change).or_else(|| this_line(change)));
    let made: Vec<String> = made.map(|rule| rule.value).unique().take(MAX_RULES).collect();
    let patterns: Vec<Regex> = made.iter().filter_map(|pattern| ignore_pattern(pattern).ok()).collect();
    let holds_more = |line: &&str| super::regions::states_a_term(without(line, &patterns).as_deref().unwrap_or(line));
    (!made.is_empty() && lines.iter().any(holds_more)).then_some(made)
}
