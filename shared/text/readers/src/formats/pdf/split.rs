//! Pages as files of their own, for a recognition service that takes one at a time.

use std::collections::BTreeMap;

use lopdf::{Document, Object, ObjectId, dictionary};
use lwd_document::Unreadable;

use super::file::{damaged, with_new_index};

/// All that it takes to draw a page. A page inherits some of these from the nodes above it.
const DRAWN_WITH: [&str; 5] = ["Contents", "Resources", "MediaBox", "CropBox", "Rotate"];

/// One PDF for each of these pages, counted from 1. Use it only on a file that has been read, and so is within limits.
pub fn single_pages(bytes: &[u8], numbers: &[u32]) -> Result<Vec<Vec<u8>>, Unreadable> {
    let whole = Document::load_mem(bytes).ok().or_else(|| Document::load_mem(&with_new_index(bytes)?).ok());
    let whole = whole.ok_or_else(damaged)?;
    let pages = whole.get_pages();
    numbers.iter().map(|number| pages.get(number).and_then(|id| alone(&whole, *id)).ok_or_else(damaged)).collect()
}

fn alone(whole: &Document, id: ObjectId) -> Option<Vec<u8>> {
    let mut single = Document::with_version("1.7");
    single.max_id = whole.max_id;
    let tree = single.new_object_id();
    let mut page = dictionary! { "Type" => "Page", "Parent" => tree };
    for key in DRAWN_WITH {
        let above = std::iter::successors(whole.get_dictionary(id).ok(), |node| {
            whole.get_dictionary(node.get(b"Parent").ok()?.as_reference().ok()?).ok()
        });
        if let Some(value) = above.take(64).find_map(|node| node.get(key.as_bytes()).ok()) {
            page.set(key, value.clone());
        }
    }
    single.objects = reachable(whole, page.iter().map(|(_, value)| value).collect());
    let page = single.add_object(page);
    single.objects.insert(tree, dictionary! { "Type" => "Pages", "Kids" => vec![page.into()], "Count" => 1 }.into());
    let catalog = single.add_object(dictionary! { "Type" => "Catalog", "Pages" => tree });
    single.trailer.set("Root", catalog);
    let mut bytes = Vec::new();
    single.save_to(&mut bytes).ok().map(|_| bytes)
}

fn reachable<'a>(whole: &'a Document, mut waiting: Vec<&'a Object>) -> BTreeMap<ObjectId, Object> {
    let mut found = BTreeMap::new();
    while let Some(object) = waiting.pop() {
        match object {
            Object::Reference(id) if !found.contains_key(id) => {
                let target = whole.objects.get(id).unwrap_or(&Object::Null);
                found.insert(*id, target.clone());
                waiting.push(target);
            }
            Object::Array(items) => waiting.extend(items),
            Object::Dictionary(entries) => waiting.extend(entries.iter().map(|(_, value)| value)),
            Object::Stream(stream) => waiting.extend(stream.dict.iter().map(|(_, value)| value)),
            _ => {}
        }
    }
    found
}
