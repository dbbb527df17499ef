//! A file's bytes to draft sources. The format is told from the contents. Nothing here does I/O, or runs anything.

mod address;
mod changedetection;
pub(crate) mod columns;
mod distill;
mod entry;
mod list;
mod open_terms;
pub(crate) mod schedule;
mod selectors;
mod table;
mod urlwatch;
pub(crate) mod values;
mod yaml;

pub(crate) use entry::Entry;
use lwd_document::Unreadable;
use lwd_readers::{Archive, Sheet, decode_file};
use regex::Regex;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::tree::Folder;

const MOST_ROWS: usize = 25_000;
/// Of all rows as JSON. A setting that a file gives once can apply to each of them.
const LARGEST_READING: usize = 100 << 20;
const LARGEST_JSON_PART: usize = 50 << 20;
const FORMATS: &str = "A list of addresses, CSV, Excel (.xlsx), a changedetection.io backup, a Distill export, \
                       urlwatch or webchanges YAML, and Open Terms Archive declarations can be imported.";

/// Why a whole file cannot be read, as a sentence.
type Refusal = String;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = ImportFormat)]
pub(crate) enum Format {
    List,
    Csv,
    Xlsx,
    Changedetection,
    Urlwatch,
    OpenTermsArchive,
    Distill,
}

pub(crate) struct Reading {
    pub format: Format,
    pub entries: Vec<Entry>,
    pub folders: Vec<Folder>,
    pub notes: Vec<String>,
    /// An export is taken at its word: a page that is listed under two jurisdictions is two sources.
    pub is_export: bool,
    size: usize,
}

impl Reading {
    fn new(format: Format) -> Self {
        Self { format, entries: Vec::new(), folders: Vec::new(), notes: Vec::new(), is_export: false, size: 0 }
    }

    fn push(&mut self, entry: Entry) -> Result<(), Refusal> {
        self.size += serde_json::to_vec(&(&entry.draft, &entry.notes)).map_or(0, |json| json.len());
        self.entries.push(entry);
        if self.entries.len() > MOST_ROWS {
            Err("An import can have at most 25,000 rows. Split the file.".to_owned())
        } else if self.size > LARGEST_READING {
            Err("The sources' settings come to more than 100 MB. Split the file.".to_owned())
        } else {
            Ok(())
        }
    }

    /// Whether the file should not be kept once it is read. Other monitors' files hold keys and alert addresses.
    pub fn has_secrets(&self) -> bool {
        matches!(self.format, Format::Changedetection | Format::Urlwatch | Format::Distill)
            || self.entries.iter().any(|Entry { draft, .. }| {
                draft.credentials.is_some() || draft.options.post.is_some() || !draft.options.rendering.steps.is_empty()
            })
    }
}

fn pattern(source: &str) -> Regex {
    Regex::new(source).expect("a fixed pattern")
}

fn reason(unreadable: Unreadable) -> Refusal {
    unreadable.reason
}

/// `name` is empty for pasted text. `encoding` overrides the guess for a text file.
pub(crate) fn file(bytes: &[u8], name: &str, encoding: Option<&str>) -> Result<Reading, Refusal> {
    let reading = if bytes.starts_with(b"PK\x03\x04") {
        archive(bytes)?
    } else if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(
            "This Office file is in the old format, or has a password. Save it as .xlsx without one.".to_owned()
        );
    } else {
        let (decoded, guessed) = decode_file(bytes, encoding);
        let mut reading = text(&decoded, name)?;
        reading.notes.extend(guessed.map(|encoding| {
            format!("The file was read as {encoding}. If letters look wrong, import it again and choose its encoding.")
        }));
        reading
    };
    if reading.folders.is_empty() && reading.entries.is_empty() {
        return Err(format!("No web address was found. {FORMATS}"));
    }
    Ok(reading)
}

/// Without what programs leave in text: NULs, DOS's closing Ctrl-Z, the byte order marks of files that were joined, and
/// the fence around a block that was copied from a chat. Lines keep their numbers.
fn cleaned(text: &str) -> String {
    let text = text.replace(['\0', '\x1a', '\u{feff}'], "").replace("\r\n", "\n").replace('\r', "\n");
    let fenced = text.trim_start().strip_prefix("```").and_then(|rest| rest.trim_end().strip_suffix("```"));
    match fenced.and_then(|inner| Some(&inner[inner.find('\n')?..])) {
        Some(inner) => inner.to_owned(),
        None => text,
    }
}

fn text(raw: &str, file_name: &str) -> Result<Reading, Refusal> {
    let text = cleaned(raw);
    let is_binary = text.bytes().filter(|byte| (1..9).contains(byte)).count() * 100 > text.len();
    let start = text.trim_start();
    let has_ending = |endings: &[&str]| endings.iter().any(|ending| file_name.to_lowercase().ends_with(ending));
    let is_markup = ["<!doctype", "<html", "<?xml", "{\\rtf", "%pdf"]
        .iter()
        .any(|mark| start.get(..mark.len()).is_some_and(|start| start.eq_ignore_ascii_case(mark)));
    if is_markup || is_binary {
        return Err(format!("This kind of file cannot be read. {FORMATS}"));
    }
    if has_ending(&[".yaml", ".yml"]) {
        return urlwatch::read(&text);
    }
    match values::json(text.as_bytes()) {
        Ok(value @ (Value::Object(_) | Value::Array(_))) => return json(&value),
        Err(why) if start.starts_with('{') || has_ending(&[".json"]) => return Err(why),
        _ => {}
    }
    if yaml::has_jobs(&text) && !has_ending(&[".csv", ".tsv"]) {
        return urlwatch::read(&text);
    }
    match Sheet::delimited(&text) {
        Ok(sheet) if table::is_table(&sheet, has_ending(&[".csv", ".tsv"])) => table::read(Format::Csv, &[sheet]),
        Err(unreadable) if has_ending(&[".csv", ".tsv"]) || !list::is_list(&text) => Err(reason(unreadable)),
        _ => list::read(&text),
    }
}

fn json(value: &Value) -> Result<Reading, Refusal> {
    let items = values::items(value);
    if value["watching"].is_object() {
        changedetection::read_store(value)
    } else if items.iter().any(open_terms::is_declaration) {
        open_terms::read(items)
    } else if let Some(monitors) = distill::monitors(value) {
        distill::read(monitors)
    } else if value["app_guid"].is_string() {
        Err("This holds changedetection.io's settings, and no watches. Import the whole backup.".to_owned())
    } else if items.iter().all(|item| item.is_string()) {
        list::read(&values::texts(value).join("\n"))
    } else {
        Err(format!("This JSON is not from changedetection.io, Distill or Open Terms Archive. {FORMATS}"))
    }
}

fn archive(bytes: &[u8]) -> Result<Reading, Refusal> {
    let mut archive = Archive::open(bytes).map_err(reason)?;
    let mut names = archive.names();
    // A zip made on a Mac holds a shadow of each file.
    names.retain(|name| !name.starts_with("__MACOSX") && !base_name(name).starts_with("._"));
    names.sort();
    if names.iter().any(|name| name == "xl/workbook.xml") {
        table::read(Format::Xlsx, &Sheet::workbook(bytes).map_err(reason)?)
    } else if names.iter().any(|name| changedetection::is_part(name)) {
        changedetection::read_backup(&mut archive, &names)
    } else if names.iter().any(|name| name == "content.xml" || name == "xl/workbook.bin" || name.ends_with(".iwa")) {
        Err("This kind of spreadsheet cannot be read. Save it as .xlsx or CSV.".to_owned())
    } else {
        open_terms::read_folder(&mut archive, &names)
    }
}

fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// A JSON file in a zip. The outer error is the archive's, and the inner one the file's alone.
fn json_part(archive: &mut Archive, name: &str) -> Result<Result<Value, Refusal>, Refusal> {
    let mut bytes = Vec::new();
    archive.copy(name, &mut bytes).map_err(reason)?;
    if bytes.len() > LARGEST_JSON_PART {
        return Ok(Err("It is larger than 50 MB.".to_owned()));
    }
    Ok(values::json(decode_file(&bytes, None).0.as_bytes()))
}
