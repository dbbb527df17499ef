//! A register as a grid, and the columns that say which row is which.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use crate::words::fold;
use crate::{Block, Value, ValueKind};

/// The most columns that a key is made of.
const MAX_KEY_COLUMNS: usize = 5;
/// Columns beyond these are compared, but never identify a row.
const MAX_CANDIDATES: usize = 200;
/// How many of a column's values tell what it holds.
const SAMPLE: usize = 40;
const ID_WORDS: [&str; 12] =
    ["id", "uid", "uuid", "identifier", "ref", "reference", "code", "key", "no", "nr", "number", "numero"];
const NAME_WORDS: [&str; 10] =
    ["name", "title", "nom", "nombre", "nome", "naam", "navn", "namn", "bezeichnung", "denomination"];

/// The rows of one register.
pub struct Table<'a> {
    /// In the order in which they first appear.
    pub columns: Vec<String>,
    /// Each row's values by their column, in the row's order.
    pub rows: Vec<Vec<(usize, &'a str)>>,
}

/// What a column holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Codes,
    Words,
    Dates,
    /// Amounts, counts and long text: what is said of a row, and may change.
    Details,
}

impl<'a> Table<'a> {
    /// The grid of these table rows.
    pub fn of(blocks: impl Iterator<Item = &'a Block>) -> Self {
        let (mut places, mut columns) = (HashMap::<Cow<str>, usize>::default(), Vec::new());
        let mut place = |name: Cow<'a, str>| {
            *places.entry(name).or_insert_with_key(|name| {
                columns.push(name.to_string());
                columns.len() - 1
            })
        };
        let rows = blocks.map(|block| block.cells.iter().map(|it| (place(it.column()), it.text.as_str())).collect());
        Self { rows: rows.collect(), columns }
    }

    /// The column with this name, in any letter case.
    pub fn column(&self, name: &str) -> Option<usize> {
        let plain = name.trim().to_lowercase();
        let exact = self.columns.iter().position(|known| known == name);
        exact.or_else(|| self.columns.iter().position(|known| known.to_lowercase() == plain))
    }

    /// A row's value in a column, or nothing.
    pub fn value(&self, row: usize, column: usize) -> &'a str {
        self.rows[row].iter().find(|(at, _)| *at == column).map_or("", |(_, text)| text)
    }

    fn values(&self, column: usize) -> impl Iterator<Item = &'a str> {
        (0..self.rows.len()).map(move |row| self.value(row, column))
    }

    /// Whether a column only counts the rows.
    pub fn is_position(&self, column: usize) -> bool {
        let number = |text: &str| text.trim_end_matches(['.', ')']).parse::<usize>().ok();
        let first = self.values(column).next().and_then(number).filter(|first| *first <= 1);
        self.rows.len() > 1
            && first.is_some_and(|first| (first..).zip(self.values(column)).all(|(at, it)| number(it) == Some(at)))
    }

    fn content(&self, column: usize) -> Content {
        let step = self.rows.len().div_ceil(SAMPLE).max(1);
        let sample: Vec<_> = (0..self.rows.len()).step_by(step).map(|row| self.value(row, column)).collect();
        let of_value = |text: &&str| match Value::parse(text, None).kind() {
            _ if text.len() > 160 || text.is_empty() => Content::Details,
            ValueKind::Date => Content::Dates,
            ValueKind::Number if text.bytes().all(|byte| byte.is_ascii_digit()) => Content::Codes,
            ValueKind::Text if !text.contains(' ') && text.contains(char::is_numeric) => Content::Codes,
            ValueKind::Text | ValueKind::YesNo => Content::Words,
            _ => Content::Details,
        };
        let found: Vec<_> = sample.iter().map(of_value).collect();
        let count = |content: &Content| found.iter().filter(|it| *it == content).count();
        [Content::Details, Content::Dates, Content::Codes, Content::Words]
            .into_iter()
            .max_by_key(count)
            .unwrap_or(Content::Details)
    }

    /// Whether a column's own name, the last part of its path, has one of these words at either end.
    fn is_called(&self, column: usize, words: &[&str]) -> bool {
        let name = self.columns[column].rsplit('›').next().unwrap_or_default();
        let name = name.trim_end_matches(|it: char| it.is_ascii_digit()).trim();
        let folded = fold(name).to_lowercase();
        let mut parts = folded.split(|it: char| !it.is_alphanumeric()).filter(|part| !part.is_empty());
        let ends = [parts.next(), parts.next_back()];
        // "cveID" and "vulnerabilityName" have no space before their last word.
        let closes = |word: &&str| {
            let tail = name.get(name.len().saturating_sub(word.len())..).unwrap_or_default();
            tail.eq_ignore_ascii_case(word)
                && tail.starts_with(char::is_uppercase)
                && (name.contains(char::is_lowercase) || word.len() != 3 && *word != "no")
        };
        words.iter().any(|word| ends.contains(&Some(word)) || closes(word))
    }

    fn distinct(&self, key: &[usize]) -> usize {
        let keys =
            (0..self.rows.len()).map(|row| key.iter().map(|&column| self.value(row, column)).collect::<Vec<_>>());
        keys.filter(|key| key.iter().any(|value| !value.is_empty())).collect::<HashSet<_>>().len()
    }

    /// The columns that identify a row in each of these versions of one table, which have the same columns.
    ///
    /// An id comes first, then a name, then the leading columns together. A few repeats in a long list are borne.
    pub fn identifying(versions: &[&Table], excluded: &[usize]) -> Vec<usize> {
        let Some(table) = versions.iter().max_by_key(|table| table.rows.len()) else { return Vec::new() };
        let distinct = |key: &[usize]| versions.iter().map(|table| table.distinct(key)).sum::<usize>();
        let rows: usize = versions.iter().map(|table| table.rows.len()).sum();
        let is_enough = |count: usize| count * 50 >= rows * 49;
        let is_free = |column: &usize| !excluded.contains(column) && !versions.iter().all(|it| it.is_position(*column));
        let free: Vec<_> =
            (0..table.columns.len().min(MAX_CANDIDATES)).filter(is_free).map(|it| (it, table.content(it))).collect();
        let is_id = |&&(column, content): &&(usize, Content)| {
            matches!(content, Content::Codes | Content::Words)
                && table.is_called(column, &ID_WORDS)
                && !table.columns[column].to_lowercase().contains(" of ")
        };
        let is_name =
            |&&(column, content): &&(usize, Content)| content == Content::Words && table.is_called(column, &NAME_WORDS);
        let leading_code = free.first().filter(|(_, content)| *content == Content::Codes);
        let mut ids: Vec<_> = free.iter().filter(is_id).collect();
        ids.sort_by_key(|(column, content)| (table.columns[*column].matches('›').count(), *content != Content::Codes));
        let mut single = ids.into_iter().chain(leading_code).chain(free.iter().filter(is_name).take(1));
        if let Some((column, _)) = single.find(|(column, _)| is_enough(distinct(&[*column]))) {
            return vec![*column];
        }
        let holding = |content: Content| free.iter().filter(move |it| it.1 == content);
        let (mut key, mut count) = (Vec::new(), 0);
        let leading =
            free.first().filter(|(_, content)| *content != Content::Dates || holding(Content::Words).next().is_none());
        let leading = leading.filter(|_| !free.iter().any(|column| is_name(&column)));
        let ordered = leading.into_iter().chain(free.iter().filter(is_name)).chain(holding(Content::Words));
        for (column, _) in
            ordered.chain(free.iter().filter(is_id)).chain(holding(Content::Dates)).take(3 * MAX_KEY_COLUMNS)
        {
            key.push(*column);
            match distinct(&key) {
                more if more > count => count = more,
                _ => drop(key.pop()),
            }
            if is_enough(count) || key.len() == MAX_KEY_COLUMNS {
                break;
            }
        }
        key
    }

    /// The value that names each row: its name if it has one, and otherwise its key.
    pub fn titles(&self, key: &[usize]) -> impl Iterator<Item = String> {
        let is_words = |column: &usize| self.content(*column) == Content::Words;
        let is_varied = |column: &usize| self.distinct(&[*column]) * 2 > self.rows.len();
        let all = || 0..self.columns.len().min(MAX_CANDIDATES);
        let depth = |column: &usize| self.columns[*column].matches('›').count();
        let is_filled = |column: &usize| self.values(*column).filter(|it| !it.is_empty()).count() * 4 > self.rows.len();
        let mut names: Vec<_> = all().filter(|&it| self.is_called(it, &NAME_WORDS)).filter(is_filled).collect();
        let nearest = names.iter().map(depth).min();
        names.retain(|column| Some(depth(column)) == nearest);
        // A person's name is often kept in parts: first, second, last.
        let is_part = |column: &usize| {
            self.columns[*column].ends_with(|it: char| it.is_ascii_digit())
                || ["first", "given", "second", "third", "middle", "last", "family", "sur"].iter().any(|it| {
                    self.columns[*column].rsplit('›').next().unwrap_or_default().trim().to_lowercase().starts_with(it)
                })
        };
        let naming: Vec<usize> = match names.iter().copied().filter(is_part).collect::<Vec<_>>() {
            parts if parts.len() > 1 => parts,
            _ if key.len() > 1 || key.iter().any(is_words) => key.to_vec(),
            _ => names
                .into_iter()
                .find(is_varied)
                .or_else(|| all().filter(is_words).find(is_varied))
                .into_iter()
                .collect(),
        };
        let joint = if naming == key { ", " } else { " " };
        let key = key.to_vec();
        (0..self.rows.len()).map(move |row| {
            let joined = |columns: &[usize]| {
                let values = columns.iter().map(|&column| self.value(row, column)).filter(|value| !value.is_empty());
                Some(values.collect::<Vec<_>>().join(joint)).filter(|title| !title.is_empty())
            };
            joined(&naming)
                .or_else(|| joined(&key))
                .unwrap_or_else(|| self.rows[row].first().map_or("", |it| it.1).to_owned())
        })
    }
}
