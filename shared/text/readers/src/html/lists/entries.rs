//! A record's title, link and date. Which field is which is decided for the whole list.

use foldhash::{HashMap, HashSet};
use lwd_document::Unit;
use lwd_document::wording::{self, Words};

use super::dates::Date;
use super::fields::Field;
use super::records::Record;
use super::survey::{Dating, Divider, Linking, Survey};
use super::{hash, median};

const MAX_TITLE_BYTES: usize = 300;
/// Plain text that is longer is a summary.
const SUMMARY_BYTES: usize = 160;
/// More words make a field no more of a name.
const NAME_WORDS: usize = 4;
/// How far above a day its year is sought.
const YEAR_REACH: usize = 2000;

/// A record's fields, each with the column that it is in.
type Columns<'a> = Vec<(u64, &'a Field)>;

impl Field {
    /// Its text, without a date that is set before or after it.
    fn name(&self) -> &str {
        let is_divider = |c: char| c.is_whitespace() || ",;:|–—-·•".contains(c);
        let text = match self.date.as_ref().filter(|date| date.is_apart) {
            Some(date) => {
                let (before, after) = (&self.text[..date.span.start], &self.text[date.span.end..]);
                let is_set_off = before.trim_end().ends_with(|last| is_divider(last) || "([【（".contains(last));
                match (before.contains(char::is_alphanumeric), after.contains(char::is_alphanumeric)) {
                    (false, _) => after.trim_start_matches([')', ']', '】', '）', '.']),
                    (true, false) if is_set_off => before.trim_end().trim_end_matches(['(', '[', '【', '（']),
                    _ => &self.text,
                }
            }
            None => &self.text,
        };
        text.trim_matches(is_divider)
    }

    fn is_label(&self) -> bool {
        self.text.ends_with([':', '：']) && self.link.is_none() && self.text.len() <= 40
    }

    pub(super) fn has_words(&self) -> bool {
        !self.is_label() && self.name().contains(char::is_alphabetic)
    }
}

pub(super) fn describe(survey: &Survey, records: &[Record]) -> Vec<Unit> {
    let columns: Vec<Columns> = records.iter().map(|record| columns(survey.fields(&record.lines))).collect();
    let (names, dates) = (naming(&columns), dating(&columns));
    let titles: Vec<Option<&Field>> = columns.iter().map(|columns| title(columns, &names)).collect();
    let is_summary = median(titles.iter().flatten().map(|title| title.text.len())) * 4 > SUMMARY_BYTES * 3;
    let entry = |((record, columns), title): ((&Record, &Columns), Option<&Field>)| {
        let words = title.map_or(survey.page.lines[record.lines.start].block.text.as_str(), Field::name);
        // A date in one summary is a deadline, more likely than the day of publication.
        let is_telling = |(column, field): &&(u64, &Field)| {
            dates[column] >= 3
                || field.date.as_ref().is_some_and(|it| it.is_apart)
                || title.is_some_and(|it| std::ptr::eq(it, *field))
        };
        let dated =
            columns.iter().filter(is_telling).filter_map(|(column, field)| Some((dates[column], field.date.as_ref()?)));
        let own = dated.rev().max_by_key(|(rank, date)| (date.has_day(), date.is_apart, *rank)).map(|(_, date)| date);
        let heading = record.heading.filter(|_| record.mark.dating < Dating::Apart);
        let date = heading.and_then(|line| day_at(survey, line)).or(own).and_then(|it| whole(survey, it, record));
        // A summary is no name, so the number that the publication is linked by goes before it.
        let is_its_link = |field: &&Field| field.link == record.mark.link && record.mark.linking == Linking::Named;
        let earlier = columns
            .iter()
            .map(|(_, field)| *field)
            .take_while(|field| title.is_some_and(|it| !std::ptr::eq(it, *field)));
        let number = earlier.filter(is_its_link).map(Field::name).find(|it| !it.is_empty());
        let words = match number.filter(|_| is_summary && title.is_some_and(|it| it.link.is_none())) {
            Some(number) => format!("{number}: {words}"),
            None => words.to_owned(),
        };
        Unit::entry(wording::opening(&words, MAX_TITLE_BYTES), links(survey, record, title), date)
    };
    records.iter().zip(&columns).zip(titles).map(entry).collect()
}

fn title<'a>(columns: &Columns<'a>, names: &HashMap<u64, usize>) -> Option<&'a Field> {
    let named = columns.iter().filter(|(_, field)| !field.is_label() && !field.name().is_empty());
    named.rev().max_by_key(|(column, _)| names[column]).map(|(_, field)| *field)
}

fn columns(fields: &[Field]) -> Columns<'_> {
    let (mut counts, mut label) = (HashMap::default(), None);
    let column = |field: &Field| {
        let key = (field.slot, label.take());
        label = (field.is_label() && !wording::has_digit(&field.text)).then(|| hash(&field.text));
        let count = counts.entry(key).or_insert(0);
        *count += 1;
        hash((key, *count))
    };
    fields.iter().map(column).zip(fields).collect()
}

/// How well each column names the records: by words that differ from one to the next, and that are made to stand out.
fn naming(records: &[Columns]) -> HashMap<u64, usize> {
    let (mut scores, mut seen) = (HashMap::default(), HashSet::default());
    for record in records {
        let mut earlier = 0;
        for (column, field) in record {
            let name = if field.is_label() { "" } else { field.name() };
            let words = name.split(' ').filter(|word| !word.is_ascii() || !wording::has_digit(word));
            let words = words.filter(|word| word.contains(char::is_alphabetic)).collect::<Vec<_>>().join(" ");
            let count = if field.date.as_ref().is_some_and(|date| date.is_apart && name.len() < date.span.len() + 16) {
                Words::of(&words).count().min(1)
            } else {
                Words::of(&words).count().min(NAME_WORDS)
            };
            let is_address = name.contains("//") || (name.contains('/') && !name.contains(' '));
            let is_new = !is_address && seen.insert((*column, hash(&words)));
            let novelty = 10 * count * usize::from(is_new) + 3 * usize::from(seen.insert((*column, hash((name, 0)))));
            let stress = match (field.is_heading, field.link.is_some() && count > 1) {
                (true, _) => 50,
                (_, true) => 40,
                _ if name.len() > SUMMARY_BYTES => 8,
                _ if field.is_bold => 26,
                _ => 20,
            };
            // A list can give many publications one title, but a heading is still their title.
            let least =
                if field.is_heading && count > 1 { 25 } else { usize::from(count > 2 && field.link.is_some()) * 5 };
            *scores.entry(*column).or_insert(0) += novelty.max(least) * stress * 100 / (5 + earlier);
            earlier += usize::from(count > 1);
        }
    }
    scores
}

/// How well each column dates the records, from 0 to 5: most have it, and they are in its order.
fn dating(records: &[Columns]) -> HashMap<u64, usize> {
    let mut days = HashMap::<u64, Vec<&str>>::default();
    for (column, field) in records.iter().flatten() {
        days.entry(*column).or_default().extend(field.date.as_ref().map(|date| date.day.as_str()));
    }
    let rank = |days: &[&str]| {
        let steps = |test: fn(&[&str]) -> bool| days.windows(2).filter(|pair| test(pair)).count();
        (days.len() - steps(|pair| pair[0] < pair[1]).min(steps(|pair| pair[0] > pair[1]))) * 5 / records.len()
    };
    days.into_iter().map(|(column, days)| (column, rank(&days))).collect()
}

fn day_at<'a>(survey: &'a Survey, line: usize) -> Option<&'a Date> {
    survey.fields(&(line..line + 1)).iter().filter_map(|field| field.date.as_ref()).find(|date| date.has_day())
}

/// A day with no year has that of the nearest heading above with one.
fn whole(survey: &Survey, date: &Date, record: &Record) -> Option<String> {
    let Some(day) = date.day.strip_prefix('-') else { return date.is_whole().then(|| date.day.clone()) };
    let above = (0..record.lines.start).rev().take(YEAR_REACH);
    let headings = above.filter(|&line| matches!(survey.marks[line].divider, Some(Divider::Period | Divider::Heading)));
    let mut figures = headings.flat_map(|line| survey.page.lines[line].block.text.split(|c: char| !c.is_ascii_digit()));
    figures.find(|digits| wording::is_year(digits)).map(|year| format!("{year}{day}"))
}

/// A record's addresses. First is the publication's: the title's link, or else a file, or else the most prominent.
fn links(survey: &Survey, record: &Record, title: Option<&Field>) -> Vec<String> {
    let all = survey.links(&record.lines);
    let rank = |link: &usize| {
        let is_title = title.is_some_and(|title| title.link == Some(*link));
        (survey.is_shared(*link), !is_title, survey.address(*link).file.is_none(), record.mark.link != Some(*link))
    };
    let mut seen = HashSet::default();
    let urls = all.clone().min_by_key(rank).into_iter().chain(all).map(|link| survey.address(link).url.as_str());
    urls.filter(|url| seen.insert(*url)).map(str::to_owned).collect()
}
