//! The objects and streams of a PDF file, unpacked within a budget.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::io::{ErrorKind, Read};
use std::sync::LazyLock;

use flate2::read::DeflateDecoder;
use lopdf::{Dictionary, Document, Object, Stream};
use lwd_document::{Unreadable, UnreadableKind};
use regex::bytes::Regex;

use super::lexer::from_hex;
use crate::formats::limits::Budget;
use crate::formats::{corrupt, one_line};

pub(super) fn damaged() -> Unreadable {
    corrupt("The PDF is damaged or incomplete, and cannot be read.")
}

pub(super) struct File {
    document: Document,
    budget: RefCell<Budget>,
}

impl File {
    pub fn open(bytes: &[u8]) -> Result<File, Unreadable> {
        let locked =
            || Unreadable::new(UnreadableKind::Encrypted, "The PDF needs a password. Save a copy without one.");
        match Document::load_mem(bytes) {
            // A file that only restricts copying or printing has been opened by now.
            Ok(document) if document.trailer.has(b"Encrypt") => Err(locked()),
            Ok(document) => Ok(File { document, budget: RefCell::default() }),
            Err(lopdf::Error::Decryption(_) | lopdf::Error::InvalidPassword) => Err(locked()),
            Err(_) => Err(damaged()),
        }
    }

    /// The first pages. A page that is missing fails the read, or its text would seem to have been removed.
    pub fn pages(&self, at_most: usize) -> Result<Vec<&Dictionary>, Unreadable> {
        let root = self.document.catalog().ok().and_then(|catalog| catalog.get(b"Pages").ok());
        let mut waiting = vec![root.ok_or_else(damaged)?];
        let mut pages = Vec::new();
        // A tree that loops back on itself never runs out of nodes.
        for _ in 0..10 * at_most {
            let Some(node) = waiting.pop().filter(|_| pages.len() < at_most) else { return Ok(pages) };
            let node = self.resolve(node).and_then(|node| node.as_dict().ok()).ok_or_else(damaged)?;
            match node.has(b"Kids") {
                true => waiting.extend(self.array(node, b"Kids").iter().take(at_most).rev()),
                false => pages.push(node),
            }
            if waiting.len() > 10 * at_most {
                break;
            }
        }
        Err(damaged())
    }

    pub fn title(&self) -> Option<String> {
        let title = lopdf::decode_text_string(self.get(self.dict(&self.document.trailer, b"Info")?, b"Title")?).ok()?;
        Some(one_line(&title)).filter(|title| !title.is_empty())
    }

    pub fn resolve<'a>(&'a self, object: &'a Object) -> Option<&'a Object> {
        self.document.dereference(object).ok().map(|(_, object)| object)
    }

    pub fn get<'a>(&'a self, from: &'a Dictionary, key: &[u8]) -> Option<&'a Object> {
        self.resolve(from.as_hashmap().get(key)?)
    }

    pub fn dict<'a>(&'a self, from: &'a Dictionary, key: &[u8]) -> Option<&'a Dictionary> {
        self.get(from, key)?.as_dict().ok()
    }

    pub fn name<'a>(&'a self, from: &'a Dictionary, key: &[u8]) -> &'a [u8] {
        self.get(from, key).and_then(|name| name.as_name().ok()).unwrap_or_default()
    }

    pub fn array<'a>(&'a self, from: &'a Dictionary, key: &[u8]) -> &'a [Object] {
        self.get(from, key).and_then(|array| array.as_array().ok()).map_or(&[], Vec::as_slice)
    }

    pub fn number(&self, from: &Dictionary, key: &[u8]) -> Option<f32> {
        self.get(from, key)?.as_float().ok()
    }

    pub fn numbers(&self, array: &[Object]) -> Vec<f32> {
        array.iter().map(|item| self.resolve(item).and_then(|item| item.as_float().ok()).unwrap_or(0.0)).collect()
    }

    /// The page, or the nearest node above it, that has an entry.
    pub fn holder<'a>(&'a self, page: &'a Dictionary, key: &[u8]) -> &'a Dictionary {
        let mut above = std::iter::successors(Some(page), |node| self.dict(node, b"Parent")).take(64);
        above.find(|node| node.has(key)).unwrap_or(page)
    }

    /// The stream under a key, if there is one that can be unpacked.
    pub fn optional_stream(&self, from: &Dictionary, key: &[u8]) -> Result<Option<Vec<u8>>, Unreadable> {
        match self.get(from, key).and_then(|stream| stream.as_stream().ok()).map(|stream| self.unpack(stream)) {
            Some(Err(failure)) if failure.kind == UnreadableKind::TooLarge => Err(failure),
            unpacked => Ok(unpacked.and_then(Result::ok)),
        }
    }

    /// Every use counts against the budget, so a form that is drawn over and over is bounded too.
    pub fn unpack(&self, stream: &Stream) -> Result<Vec<u8>, Unreadable> {
        let budget = &mut *self.budget.borrow_mut();
        budget.spend(256)?;
        let filters = match self.get(&stream.dict, b"Filter") {
            Some(Object::Array(filters)) => filters.as_slice(),
            Some(filter @ Object::Name(_)) => std::slice::from_ref(filter),
            _ => &[],
        };
        let mut data = stream.content.clone();
        for filter in filters {
            data = match self.resolve(filter).and_then(|filter| filter.as_name().ok()).unwrap_or_default() {
                b"FlateDecode" | b"Fl" => inflate(&data, budget.left()).ok_or_else(damaged)?,
                b"LZWDecode" | b"LZW" => expand_lzw(&data, budget.left()),
                b"ASCIIHexDecode" | b"AHx" => from_hex(&data),
                b"ASCII85Decode" | b"A85" => {
                    let filter = Dictionary::from_iter([("Filter", Object::from("ASCII85Decode"))]);
                    Stream::new(filter, data).decompressed_content().map_err(|_| damaged())?
                }
                b"Crypt" => data,
                _ => return Err(damaged()),
            };
            budget.spend(data.len())?;
        }
        budget.spend(if filters.is_empty() { data.len() } else { 0 })?;
        // Now that the size is known, the library can be trusted with the rare stream that has a predictor.
        match self.dict(&stream.dict, b"DecodeParms").is_some_and(|parameters| parameters.has(b"Predictor")) {
            true => stream.decompressed_content().map_err(|_| damaged()),
            false => Ok(data),
        }
    }

    /// What a simple font with this `/Encoding` entry has at a code.
    pub fn decoder<'a>(&'a self, font: &'a Dictionary) -> impl Fn(u8) -> Option<String> {
        let encoding = font.get_font_encoding(&self.document).ok();
        move |code| encoding.as_ref()?.bytes_to_string(&[code]).ok().filter(|text| !text.is_empty())
    }
}

/// Gives at most one byte more than the limit. The checksum is skipped, as viewers skip it.
fn inflate(data: &[u8], limit: usize) -> Option<Vec<u8>> {
    let mut unpacked = Vec::new();
    let deflated = data.trim_ascii_start().get(2..).unwrap_or_default();
    match DeflateDecoder::new(deflated).take(limit as u64 + 1).read_to_end(&mut unpacked) {
        Err(error) if error.kind() != ErrorKind::UnexpectedEof => None,
        _ => Some(unpacked),
    }
}

fn expand_lzw(mut data: &[u8], limit: usize) -> Vec<u8> {
    let mut decoder = weezl::decode::Decoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8);
    let (mut unpacked, mut buffer) = (Vec::new(), [0; 4096]);
    loop {
        let step = decoder.decode_bytes(data, &mut buffer);
        data = &data[step.consumed_in..];
        unpacked.extend(&buffer[..step.consumed_out]);
        if unpacked.len() > limit || !matches!(step.status, Ok(weezl::LzwStatus::Ok)) {
            return unpacked;
        }
    }
}

fn pattern(source: &str) -> Regex {
    Regex::new(source).expect("the pattern is valid")
}

/// The library unpacks object and index streams as it opens a file, without a limit, so they are measured first.
pub(super) fn check_packed_indexes(bytes: &[u8]) -> Result<(), Unreadable> {
    static PACKED: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?s-u)/(?:ObjStm|XRef)\b.*?stream\r?\n"));
    let mut budget = Budget::default();
    PACKED
        .find_iter(bytes)
        .try_for_each(|found| budget.spend(inflate(&bytes[found.end()..], budget.left()).map_or(0, |data| data.len())))
}

/// The file with an index of its objects made afresh, as viewers do when its own is wrong.
///
/// A file that was cut short is not repaired: what is missing would be reported as removed.
pub(super) fn with_new_index(bytes: &[u8]) -> Option<Vec<u8>> {
    static OBJECT: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?-u)\b(\d{1,7})\s+(\d{1,5})\s+obj\b"));
    static ROOT: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?-u)/Root\s+\d+\s+\d+\s+R|/Encrypt\b"));
    let bytes = &bytes[bytes.windows(5).position(|window| window == b"%PDF-")?..];
    bytes.windows(5).rev().take(4096).find(|window| window == b"%%EOF")?;
    let entries: Vec<_> = ROOT.find_iter(bytes).map(|found| String::from_utf8_lossy(found.as_bytes())).collect();
    let root = entries.last().filter(|_| entries.iter().all(|entry| entry.starts_with("/Root")))?;
    let number = |digits: &[u8]| String::from_utf8_lossy(digits).parse().unwrap_or(0u32);
    let objects: BTreeMap<_, _> = OBJECT
        .captures_iter(bytes)
        .map(|found| (number(&found[1]), (found.get_match().start(), number(&found[2]))))
        .collect();
    let mut index = String::from("\nxref\n");
    for (id, (offset, generation)) in &objects {
        write!(index, "{id} 1\n{offset:010} {generation:05} n \n").ok()?;
    }
    let (size, start) = (objects.last_key_value()?.0 + 1, bytes.len() + 1);
    write!(index, "trailer\n<< /Size {size} {root} >>\nstartxref\n{start}\n%%EOF\n").ok()?;
    Some([bytes, index.as_bytes()].concat())
}
