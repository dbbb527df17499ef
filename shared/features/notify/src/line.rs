//! One difference of a notice, as mail, chat and feeds all set it out.

use lwd_platform::{
    Platform,
    access::Tenant,
    events::{Difference, MovedValue, QuotedFact},
    validate::one_line,
};
use reqwest::Url;
use serde::Serialize;
use similar::{ChangeTag, TextDiff};

use crate::notice::{in_words, page_url};

/// Room for a date, or for the number before a title.
const SHORT_LINE: usize = 32;

/// A run of words, and whether the other side lacks them.
type Run = (String, bool);

#[derive(Serialize)]
pub(crate) struct Side {
    pub text: String,
    runs: Vec<Run>,
}

#[derive(Serialize)]
pub(crate) struct Line {
    pub heading: String,
    /// A provision's heading, or the day on which an entry was published.
    pub about: Option<String>,
    pub meaning: Option<String>,
    /// A row's fields, or the values that moved, if the rest does not show them.
    pub values: Vec<String>,
    pub was: Option<Side>,
    pub now: Option<Side>,
    /// The words of what is simply new, or the words around a value.
    pub quote: Option<String>,
    /// From the document that an entry links to, and what of that was not read.
    pub facts: Vec<Stated>,
    pub unread: Option<String>,
    pub url: Option<String>,
    /// The product's own words for that link.
    pub label: String,
}

#[derive(Serialize)]
pub(crate) struct Stated {
    /// Its name and value, unless it is only a statement.
    pub lead: Option<String>,
    pub quote: String,
    page: Option<u32>,
}

impl Stated {
    fn new(QuotedFact { name, value, quote, page }: &QuotedFact) -> Self {
        let is_statement = quote.starts_with(value.trim_end_matches('…')) && value.len() > SHORT_LINE;
        Self {
            lead: (!is_statement).then(|| one_line(&format!("{name}: {value}"))),
            quote: one_line(quote),
            page: *page,
        }
    }
}

/// An entry's own address, or a provision's page in the app.
pub(crate) fn url_of(difference: &Difference, platform: &Platform, tenant: Tenant) -> Option<String> {
    difference.url.clone().or_else(|| difference.path.as_ref().map(|path| page_url(platform, tenant, path)))
}

/// Adds two versions of a paragraph to their sides, with the words that differ marked.
fn mark(old: &str, new: &str, runs: &mut [Vec<Run>; 2]) {
    for change in TextDiff::from_words(old, new).iter_all_changes() {
        let differs = change.tag() != ChangeTag::Equal;
        let holders = [ChangeTag::Insert, ChangeTag::Delete].into_iter().zip(&mut *runs);
        for (_, side) in holders.filter(|(foreign, _)| *foreign != change.tag()) {
            // A space between two words that differ goes with them.
            if let [.., (_, true), (space, is_marked)] = side.as_mut_slice() {
                *is_marked |= differs && space == " ";
            }
            match side.last_mut() {
                Some((words, marked)) if *marked == differs => words.push_str(change.value()),
                _ => side.push((change.value().to_owned(), differs)),
            }
        }
    }
    // Where both were cut short, they end on different words without differing there.
    if old.ends_with('…') && new.ends_with('…') && runs.iter().all(|side| side.iter().filter(|run| run.1).count() > 1)
    {
        for side in runs {
            side.iter_mut().rev().take_while(|run| run.1).for_each(|run| run.1 = false);
        }
    }
}

impl Side {
    fn new(runs: Vec<Run>) -> Option<Self> {
        Some(Self { text: runs.iter().map(|(words, _)| words.as_str()).collect(), runs })
    }

    fn both(old: &str, new: &str) -> [Option<Self>; 2] {
        let mut runs: [Vec<Run>; 2] = Default::default();
        if old.lines().count() == new.lines().count() {
            for (old, new) in old.lines().zip(new.lines()) {
                runs.iter_mut().filter(|side| !side.is_empty()).for_each(|side| side.push(("\n".to_owned(), false)));
                mark(old, new, &mut runs);
            }
        } else {
            mark(old, new, &mut runs);
        }
        runs.map(Self::new)
    }
}

/// A headline cuts a long title short, and here there is room for it.
fn with_whole_title(headline: String, title: Option<&String>) -> String {
    let whole = headline.strip_suffix('…').and_then(|cut| cut.split_once(": ")).zip(title);
    let whole = whole.filter(|((_, start), title)| title.starts_with(start));
    whole.map(|((lead, _), title)| format!("{lead}: {}", one_line(title))).unwrap_or(headline)
}

impl Line {
    pub(crate) fn all(differences: &[Difference], platform: &Platform, tenant: Tenant) -> Vec<Self> {
        differences.iter().map(|it| Self::new(it, url_of(it, platform, tenant))).collect()
    }

    fn new(difference: &Difference, url: Option<String>) -> Self {
        let Difference { name, headline, unit, title, date, citation, label, .. } = difference;
        let heading = one_line(headline.as_ref().or(name.as_ref()).map_or("Wording", String::as_str));
        let heading = with_whole_title(heading, title.as_ref());
        let about = match unit.as_deref() {
            Some("entry") => date.as_ref().map(|date| format!("Published on {}", in_words(date))),
            Some("provision") => title.clone(),
            _ => citation.as_ref().and(label.clone()),
        };
        let site = difference.url.as_deref().and_then(|url| Some(Url::parse(url).ok()?.host_str()?.to_owned()));
        let mut line = Self {
            about: about.map(|about| one_line(&about)).filter(|about| !heading.contains(about)),
            heading,
            meaning: difference.meaning.as_deref().map(one_line),
            values: Vec::new(),
            was: None,
            now: None,
            quote: None,
            facts: difference.facts.iter().map(Stated::new).collect(),
            unread: difference.unread.as_deref().map(one_line),
            url,
            label: site.map_or_else(|| "Read the provision".to_owned(), |site| format!("Open it at {site}")),
        };
        line.set_out(difference);
        line
    }

    /// Adds the words that changed, in the form that suits the unit.
    fn set_out(&mut self, difference: &Difference) {
        let Difference { name, old, new, headline, unit, title, date, quote, old_quote, values, .. } = difference;
        let (unit, title) = (unit.as_deref().unwrap_or("passage"), title.as_deref().unwrap_or_default());
        // An entry or a section opens with its title, and an entry may go on with its date.
        let is_told = |line: &&str| {
            let is_date = date.as_ref().and_then(|date| date.get(..4)).is_some_and(|year| line.contains(year));
            let is_title = !title.is_empty() && line.contains(title) && line.len() < title.len() + SHORT_LINE;
            self.heading.contains(line) || is_title && unit != "row" || is_date && line.len() < SHORT_LINE
        };
        let untold = |text: &str| {
            let lines: Vec<_> = text.lines().skip_while(is_told).map(one_line).collect();
            Some(lines.join("\n")).filter(|text| !text.is_empty())
        };
        let moved = |MovedValue { old, new, .. }: &MovedValue| {
            let [old, new] = [old, new].map(|value| value.as_deref().unwrap_or("(none)"));
            one_line(&format!("{old} → {new}"))
        };
        // A fact's name starts with that of its row.
        let field = |it: &MovedValue| {
            let own = it.name.strip_prefix(title).and_then(|rest| rest.strip_prefix(" – "));
            format!("{}: {}", one_line(own.unwrap_or(&it.name)), moved(it))
        };
        match (unit, old_quote, quote) {
            ("passage", ..) if name.is_some() || headline.is_none() => {
                let (old, new) = (old.as_deref().unwrap_or("(not there)"), new.as_deref().unwrap_or("(removed)"));
                self.quote = quote.as_deref().filter(|quote| *quote != new).map(one_line);
                [self.was, self.now] = Side::both(old, new);
            }
            ("row", Some(_), Some(_)) if !values.is_empty() => {
                let is_told = values.len() == 1 && self.heading.contains(&moved(&values[0]));
                self.values = values.iter().filter(|_| !is_told).map(field).collect();
            }
            ("row", Some(row), None) | ("row", None, Some(row)) if row.contains(" | ") && row.contains(": ") => {
                self.values = row.split(" | ").map(one_line).collect();
            }
            (_, Some(old), Some(new)) if old != new => {
                let figures: Vec<_> =
                    values.iter().filter(|it| it.old.is_some() && it.new.is_some()).map(moved).collect();
                self.values.extend(Some(figures.join("; ")).filter(|all| !self.heading.contains(all)));
                [self.was, self.now] = Side::both(old, new);
            }
            (.., Some(text)) => self.quote = untold(text),
            (_, Some(text), None) => self.was = untold(text).and_then(|text| Side::new(vec![(text, false)])),
            (_, None, None) => {}
        }
    }
}
