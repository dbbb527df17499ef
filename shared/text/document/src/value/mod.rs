//! Typed values, compared by meaning.

mod date;
mod habits;
mod lexicon;
mod number;
mod quantity;
mod tokens;

use std::ops::Range;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::words::{comparable, fold};
pub use habits::Habits;
use tokens::Tokens;

/// What a fact says.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(tag = "type", rename_all = "snake_case")]
#[schema(as = TypedValue)]
pub enum Value {
    /// A sum of money.
    Money {
        /// The sum, with any "million" multiplied in.
        amount: f64,
        /// An ISO 4217 code; the sign or word ("$", "kr") where several currencies share it; empty if none is given.
        currency: String,
    },
    /// A count or a measure.
    Number {
        /// The number.
        value: f64,
    },
    /// A rate.
    Percentage {
        /// 4.2 for 4.2%.
        value: f64,
    },
    /// A day or a month.
    Date {
        /// `YYYY-MM-DD`; `YYYY-MM` without a day; `--MM-DD` without a year.
        date: String,
        /// The other reading of a spelling such as 01/02/2026. `date` is day first, unless its document is not.
        #[serde(default)]
        alternative: Option<String>,
    },
    /// A period.
    Duration {
        /// How many units.
        length: f64,
        /// Of what.
        unit: DurationUnit,
    },
    /// Yes or no.
    YesNo {
        /// True for yes.
        value: bool,
    },
    /// Anything else.
    Text {
        /// The words.
        text: String,
    },
}

/// The unit of a period. Working days are never equal to calendar days.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum DurationUnit {
    Minute,
    Hour,
    Day,
    WorkingDay,
    Week,
    Month,
    Year,
}

/// The type of a [`Value`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum ValueKind {
    Money,
    Number,
    Percentage,
    Date,
    Duration,
    YesNo,
    Text,
}

/// Every amount, rate, date, period and number in a text, in order, each with its byte range.
///
/// Numbers that only name something ("section 1.10", "I-130", "11:59") are left out.
pub fn values_in(text: &str) -> Vec<(Range<usize>, Value)> {
    let is_wide = |c: char| matches!(c, '０'..='９' | '．');
    if text.is_ascii() || !text.contains(is_wide) {
        return scan(text);
    }
    // Full-width figures are read in a copy, in which each is two bytes shorter.
    let mut narrow = String::with_capacity(text.len());
    let mut shortened = Vec::new();
    for c in text.chars() {
        shortened.extend(is_wide(c).then_some(narrow.len()));
        narrow.push(if is_wide(c) { char::from((c as u32 - 0xfee0) as u8) } else { c });
    }
    let original = |at: usize| at + 2 * shortened.partition_point(|place| *place < at);
    scan(&narrow).into_iter().map(|(span, value)| (original(span.start)..original(span.end), value)).collect()
}

fn scan(text: &str) -> Vec<(Range<usize>, Value)> {
    let tokens = Tokens::of(text);
    let mut found = Vec::new();
    let mut at = 0;
    while at < tokens.len() {
        if tokens.is_plain_word(at) {
            at += 1;
            continue;
        }
        match date::at(&tokens, at).or_else(|| quantity::at(&tokens, at)) {
            Some((end, value)) => {
                found.push((tokens.span(at, end), value));
                at = end;
            }
            None => at = tokens.after_figure(at),
        }
    }
    found
}

impl Value {
    /// Reads a value as a person or a model spells it. What is not clearly one value (of `kind`, if given) is text.
    pub fn parse(text: &str, kind: Option<ValueKind>) -> Value {
        let text = text.trim();
        let bare = text.trim_end_matches(['.', ',', ';', '*']).trim_end();
        let typed = match kind {
            Some(ValueKind::Text) => None,
            Some(ValueKind::YesNo) => bare.split([',', '.', ';', ':']).next().and_then(yes_or_no),
            Some(kind) => only_value_of_kind(bare, kind),
            None => yes_or_no(bare).or_else(|| with_exponent(bare)).or_else(|| match values_in(bare).as_slice() {
                [(span, value)] if span.len() == bare.len() => Some(value.clone()),
                _ => None,
            }),
        };
        typed.unwrap_or_else(|| Value::Text { text: text.to_owned() })
    }

    /// The value's type.
    pub fn kind(&self) -> ValueKind {
        match self {
            Value::Money { .. } => ValueKind::Money,
            Value::Number { .. } => ValueKind::Number,
            Value::Percentage { .. } => ValueKind::Percentage,
            Value::Date { .. } => ValueKind::Date,
            Value::Duration { .. } => ValueKind::Duration,
            Value::YesNo { .. } => ValueKind::YesNo,
            Value::Text { .. } => ValueKind::Text,
        }
    }

    /// Whether two values mean the same: 1200 and 1,200.00 do, and so do one year and 12 months.
    pub fn same_as(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Money { amount: a, currency: x }, Value::Money { amount: b, currency: y }) => {
                a == b && usual_currency(x) == usual_currency(y)
            }
            (Value::Date { date: a, .. }, Value::Date { date: b, .. }) => a == b,
            (Value::Duration { length: a, unit: x }, Value::Duration { length: b, unit: y }) => {
                in_base_unit(*a, *x) == in_base_unit(*b, *y)
            }
            (Value::Text { text: a }, Value::Text { text: b }) => comparable(a) == comparable(b),
            _ => self == other,
        }
    }

    /// The figure of an amount, number, rate or period (in its own unit).
    pub fn number(&self) -> Option<f64> {
        match self {
            Value::Money { amount: n, .. }
            | Value::Number { value: n }
            | Value::Percentage { value: n }
            | Value::Duration { length: n, .. } => Some(*n),
            _ => None,
        }
    }

    /// Whether the quote states this figure or date. Text and yes or no are a reader's judgement, so any quote will do.
    pub fn borne_out_by(&self, quote: &str) -> bool {
        if matches!(self, Value::Text { .. } | Value::YesNo { .. }) {
            return true;
        }
        let in_words = matches!(self, Value::Number { value } if number::spelled_in(&Tokens::of(quote), *value));
        in_words || values_in(quote).iter().any(|(span, stated)| self.stated_by(stated, &quote[span.clone()]))
    }

    fn stated_by(&self, stated: &Value, spelling: &str) -> bool {
        let same_figure = || match (self.number(), stated.number()) {
            (Some(mine), Some(theirs)) => {
                mine == theirs
                    || habits::readings(spelling).is_some_and(|(_, both)| {
                        both.contains(&mine) && both.contains(&theirs) && stated.kind() == ValueKind::Number
                    })
            }
            _ => false,
        };
        match (self, stated) {
            (Value::Date { date, alternative }, Value::Date { date: theirs, alternative: or }) => {
                let is_part_of = |full: &String| {
                    full.starts_with(date.as_str()) || date.strip_prefix('-').is_some_and(|day| full.ends_with(day))
                };
                is_part_of(theirs) || or.as_ref().is_some_and(is_part_of) || alternative.as_ref() == Some(theirs)
            }
            (Value::Money { currency: mine, .. }, Value::Money { currency: theirs, .. }) => {
                same_figure() && (mine == theirs || !is_code(mine) || !is_code(theirs))
            }
            // A table gives the unit once, in its header, and bare figures below.
            (Value::Number { .. }, _) | (_, Value::Number { .. }) => same_figure(),
            _ => self.same_as(stated),
        }
    }
}

fn is_code(currency: &str) -> bool {
    currency.len() == 3 && currency.bytes().all(|b| b.is_ascii_uppercase())
}

fn usual_currency(currency: &str) -> &str {
    match currency {
        "$" => "USD",
        "¥" => "JPY",
        "rupee" => "INR",
        other => other,
    }
}

/// Only conversions that hold in law: 24 hours are not a day, nor 30 days a month.
fn in_base_unit(length: f64, unit: DurationUnit) -> (f64, DurationUnit) {
    match unit {
        DurationUnit::Hour => (length * 60.0, DurationUnit::Minute),
        DurationUnit::Week => (length * 7.0, DurationUnit::Day),
        DurationUnit::Year => (length * 12.0, DurationUnit::Month),
        _ => (length, unit),
    }
}

fn yes_or_no(text: &str) -> Option<Value> {
    if text.len() > 8 {
        return None;
    }
    match fold(text.trim()).as_str() {
        "yes" | "true" | "oui" | "ja" | "si" | "sim" | "tak" => Some(Value::YesNo { value: true }),
        "no" | "false" | "non" | "nein" | "nee" | "nao" | "nie" => Some(Value::YesNo { value: false }),
        _ => None,
    }
}

/// "1.2E+03", as spreadsheets save a number. Without the sign it is more likely a reference.
fn with_exponent(text: &str) -> Option<Value> {
    let has_exponent = text.len() <= 24 && ["E+", "E-", "e+", "e-"].iter().any(|mark| text.contains(mark));
    text.parse().ok().filter(|value: &f64| has_exponent && value.is_finite()).map(|value| Value::Number { value })
}

fn only_value_of_kind(text: &str, kind: ValueKind) -> Option<Value> {
    let values = values_in(text);
    let mut of_kind = values.iter().map(|(_, value)| value).filter(|value| value.kind() == kind);
    if let Some(first) = of_kind.next() {
        return of_kind.all(|other| other.same_as(first)).then(|| first.clone());
    }
    let [(_, only)] = values.as_slice() else { return None };
    match (kind, only) {
        (ValueKind::Money, Value::Number { value }) => Some(Value::Money { amount: *value, currency: String::new() }),
        (ValueKind::Percentage, Value::Number { value }) => Some(Value::Percentage { value: *value }),
        (ValueKind::Number, _) => only.number().map(|value| Value::Number { value }),
        _ => None,
    }
}

/// The whole dates of a text, each read day first, and month first if it can be.
pub fn dates_in(text: &str) -> impl Iterator<Item = (Range<usize>, (String, Option<String>))> + use<> {
    values_in(text).into_iter().filter_map(|(span, value)| match value {
        Value::Date { date, alternative } if date.len() == 10 => Some((span, (date, alternative))),
        _ => None,
    })
}
