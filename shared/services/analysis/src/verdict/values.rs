//! The facts and fields of a unit that moved.

use std::cmp::Reverse;

use lwd_compare::{FieldChange, UnitChange};
use lwd_document::Value;
use lwd_facts::{Fact, FactChange, cell_name, column_words};

use super::weight::{self, Gravity};
use crate::ValueChange;
use crate::edits::Edits;
use crate::facts::is_figure;

pub(super) struct Moved {
    pub value: ValueChange,
    pub gravity: Gravity,
    /// Whether one figure or date was replaced by another.
    pub is_replaced: bool,
    /// In a row: its column, as people write it.
    pub column: Option<String>,
}

/// The weightiest first.
pub(super) fn of_unit(edits: &Edits, unit: &UnitChange, facts: &[&FactChange]) -> Vec<Moved> {
    let mut moved: Vec<_> = facts.iter().map(|fact| of_fact(edits, unit, fact)).collect();
    let unexplained = unit.fields.iter().filter(|field| !facts.iter().any(|fact| holds(field, fact)));
    moved.extend(unexplained.map(|field| of_field(edits, unit, field)));
    moved.sort_by_key(|moved| Reverse(moved.gravity));
    moved
}

fn of_fact(edits: &Edits, unit: &UnitChange, change: &FactChange) -> Moved {
    let sides = [change.before.as_ref(), change.after.as_ref()];
    let facts = || sides.into_iter().flatten();
    let field = unit.fields.iter().find(|field| holds(field, change));
    let column = field.map(|field| column_words(&field.name));
    let is_replaced = facts().filter(|fact| is_figure(&fact.typed)).count() == 2;
    let gravity = match (facts().rfind(|fact| is_figure(&fact.typed)), field) {
        (Some(fact @ Fact { value, anchor, .. }), _) => {
            let in_column = column.as_ref().map(|column| format!("{} {column}: {value}", change.name));
            let statement = in_column.as_deref().unwrap_or(&anchor.quote);
            let name = column.as_deref().unwrap_or(&change.name);
            weight::of_figure(fact, name, statement, is_replaced, unit.unit.kind)
        }
        (None, Some(field)) => weight::of_field(edits, field),
        (None, None) => weight::of_wording(edits, sides.map(|fact| fact.map(|fact| fact.anchor.quote.as_str()))),
    };
    let shown = sides.map(|fact| fact.map(|fact| (fact.value.as_str(), fact.typed.number())));
    Moved { value: value(change.name.clone(), shown), gravity, is_replaced, column }
}

fn of_field(edits: &Edits, unit: &UnitChange, field: &FieldChange) -> Moved {
    let name = cell_name(unit.unit.title.as_deref().unwrap_or_default(), &field.name);
    let shown =
        [&field.before, &field.after].map(|text| text.as_deref().map(|it| (it, Value::parse(it, None).number())));
    let column = Some(column_words(&field.name));
    Moved { value: value(name, shown), gravity: weight::of_field(edits, field), is_replaced: false, column }
}

fn value(name: String, [old, new]: [Option<(&str, Option<f64>)>; 2]) -> ValueChange {
    ValueChange {
        name,
        old_value: old.map(|(text, _)| text.to_owned()),
        new_value: new.map(|(text, _)| text.to_owned()),
        old_number: old.and_then(|(_, number)| number),
        new_number: new.and_then(|(_, number)| number),
    }
}

/// Whether a fact that moved stands in this field.
fn holds(field: &FieldChange, change: &FactChange) -> bool {
    let sides = [(&field.before, &change.before), (&field.after, &change.after)];
    sides.into_iter().all(|(text, fact)| {
        fact.as_ref().is_none_or(|fact| text.as_ref().is_some_and(|text| text.contains(&fact.value)))
    })
}
