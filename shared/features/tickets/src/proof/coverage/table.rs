//! The CSV file: a row for each thing that held or happened.

use lwd_platform::{Result, Time, csv::Csv};

use super::{Contents, words::label};

const COLUMNS: [&str; 10] =
    ["Jurisdiction", "Source", "Address", "Record", "From", "To", "Detail", "Checks", "Decision", "Source id"];

pub(super) fn csv(contents: &Contents) -> Result<Vec<u8>> {
    let (mut csv, when) = (Csv::new(COLUMNS)?, |time: Time| contents.local(time, "%Y-%m-%dT%H:%M:%S%:z"));
    for source in &contents.sources {
        let (place, id) = (source.jurisdictions.join(" > "), source.id.to_string());
        let mut row = |record: &str, [from, to]: [Time; 2], [detail, checks, decision]: [&str; 3]| {
            let (from, to) = (when(from), when(to));
            csv.row([place.as_str(), &source.name, &source.address, record, &from, &to, detail, checks, decision, &id])
        };
        if let Some(at) = source.added_at {
            row("Added", [at; 2], [if source.is_document { "As a linked document" } else { "" }, "", ""])?;
        }
        for spell in &source.spells {
            row(label(spell.kind), [spell.from, spell.to], [&spell.text, "", ""])?;
        }
        for run in &source.checks {
            row("Checks", [run.first, run.last], [&run.outcome, &run.count.to_string(), ""])?;
        }
        for change in &source.changes {
            row("Change", [change.at; 2], [&change.summary, "", &contents.fate(&change.fate)])?;
        }
    }
    csv.into_bytes()
}
