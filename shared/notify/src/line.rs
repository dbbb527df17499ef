//! One difference of a notice, as mail, chat and feeds all set it out.

use lwd_platform::{Platform, access::Tenant, events::Difference, validate::one_line};
use serde::Serialize;
use similar::{ChangeTag, TextDiff};

use crate::notice::{in_words, page_url};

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
    /// The facts or fields that moved, if the rest does not show them.
    pub values: Vec<String>,
    pub was: Option<Side>,
    pub now: Option<Side>,
    /// The words of what is simply new, or the words around a value.
    pub quote: Option<String>,
    pub url: Option<String>,
    /// Whether `url` is the publisher's, and not a page of the app.
    pub is_outside: bool,
}

/// An entry's own address, or a provision's page in the app.
pub(crate) fn url_of(difference: &Difference, platform: &Platform, tenant: Tenant) -> Option<String> {
    difference.url.clone().or_else(|| difference.path.as_ref().map(|path| page_url(platform, tenant, path)))
}

fn sides(old: Option<&String>, new: Option<&String>) -> [Option<Side>; 2] {
    let [old, new] = [old, new].map(|text| text.map(|text| one_line(text)));
    let mut runs: [Vec<Run>; 2] = Default::default();
    if let (Some(old), Some(new)) = (&old, &new) {
        for change in TextDiff::from_words(old.as_str(), new.as_str()).iter_all_changes() {
            let differs = change.tag() != ChangeTag::Equal;
            let holders = [ChangeTag::Insert, ChangeTag::Delete].into_iter().zip(&mut runs);
            for (_, side) in holders.filter(|(foreign, _)| *foreign != change.tag()) {
                // A space between two words that differ goes with them.
                if let [.., (_, true), (space, is_marked)] = side.as_mut_slice() {
                    *is_marked |= differs && space.trim().is_empty();
                }
                match side.last_mut() {
                    Some((words, marked)) if *marked == differs => words.push_str(change.value()),
                    _ => side.push((change.value().to_owned(), differs)),
                }
            }
        }
        // Where a side was cut short, what the other goes on with is no difference.
        if old.ends_with('…') || new.ends_with('…') {
            runs.iter_mut().filter_map(|side| side.last_mut()).for_each(|(_, marked)| *marked = false);
        }
    }
    let side = |text: String, runs: Vec<Run>| Side {
        runs: if runs.is_empty() { vec![(text.clone(), false)] } else { runs },
        text,
    };
    let [of_old, of_new] = runs;
    [old.map(|text| side(text, of_old)), new.map(|text| side(text, of_new))]
}

impl Line {
    pub(crate) fn all(differences: &[Difference], platform: &Platform, tenant: Tenant) -> Vec<Self> {
        differences.iter().map(|it| Self::new(it, url_of(it, platform, tenant))).collect()
    }

    fn new(difference: &Difference, url: Option<String>) -> Self {
        let Difference { name, old, new, headline, unit, effect, title, date, quote, old_quote, .. } = difference;
        let heading = one_line(headline.as_ref().or(name.as_ref()).map_or("Wording", String::as_str));
        let is_untold = |text: &&String| !heading.contains(&one_line(text));
        let (unit, effect) = (unit.as_deref().unwrap_or("passage"), effect.as_deref().unwrap_or_default());
        let value = |text: &Option<String>| text.as_deref().map_or_else(|| "(none)".to_owned(), one_line);
        let moved = difference.values.iter().map(|it| format!("{}: {} → {}", it.name, value(&it.old), value(&it.new)));
        let mut line = Self {
            about: None,
            meaning: difference.meaning.as_deref().map(one_line),
            values: Vec::new(),
            was: None,
            now: None,
            quote: None,
            is_outside: difference.url.is_some(),
            heading: heading.clone(),
            url,
        };
        line.about = match (unit, date) {
            ("entry", Some(date)) => Some(format!("Published on {}", in_words(date))),
            ("row", _) => {
                difference.label.as_ref().filter(|_| difference.citation.is_some()).filter(is_untold).cloned()
            }
            _ => title.as_ref().filter(|_| unit == "provision").filter(is_untold).cloned(),
        };
        match (unit, effect) {
            ("row", "amended") if !difference.values.is_empty() => line.values = moved.collect(),
            ("passage", _) if name.is_some() || headline.is_none() => {
                let [old, new] = [(old, "(not there)"), (new, "(removed)")]
                    .map(|(text, absent)| text.clone().unwrap_or_else(|| absent.to_owned()));
                [line.was, line.now] = sides(Some(&old), Some(&new));
                line.values = moved.skip(1).collect();
                line.quote = quote.as_ref().filter(|quote| **quote != new).map(|quote| one_line(quote));
            }
            _ if old_quote.is_none() || old_quote == quote || matches!(effect, "published" | "listed") => {
                line.quote = quote.as_ref().filter(is_untold).map(|quote| one_line(quote));
            }
            _ if quote.is_none() => [line.was, _] = sides(old_quote.as_ref().filter(is_untold), None),
            _ => {
                [line.was, line.now] = sides(old_quote.as_ref(), quote.as_ref());
                line.values = moved.filter(|_| difference.values.len() > 1).collect();
            }
        }
        line
    }
}
