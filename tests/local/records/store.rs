//! A data folder, as someone who has the machine sees it.

use std::{
    fs,
    path::{Path, PathBuf},
};

use lwd_local::{DataFolder, table::Database};
use lwd_tests::{array, text};
use serde_json::{Value, from_value, json, to_value};

pub const TABLE: &str = "legalwatchdog";

pub struct Store(pub dynoxide::Database, PathBuf);

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

pub fn kind(item: &Value) -> &str {
    item["kind"]["S"].as_str().unwrap_or_default()
}

pub fn record(item: &Value) -> Value {
    text(&item["data"]["S"]).parse().unwrap()
}

pub fn with_record(item: &Value, record: &Value) -> Value {
    let mut item = item.clone();
    item["data"]["S"] = record.to_string().into();
    item
}

impl Store {
    pub fn open(data: &Path) -> Self {
        fs::create_dir_all(data.join("table")).unwrap();
        Self(dynoxide::Database::new(data.join("table/table.sqlite").to_str().unwrap()).unwrap(), data.to_owned())
    }

    /// In DynamoDB's JSON.
    pub fn items(&self) -> Vec<Value> {
        let (mut items, mut request) = (Vec::new(), json!({ "TableName": TABLE }));
        loop {
            let mut page = to_value(self.0.scan(from_value(request.clone()).unwrap()).unwrap()).unwrap();
            items.extend(array(&page["Items"]).iter().cloned());
            request["ExclusiveStartKey"] = page["LastEvaluatedKey"].take();
            if request["ExclusiveStartKey"].is_null() {
                return items;
            }
        }
    }

    /// In the way that tells a running server.
    fn write(&self, operation: &str, request: Value) {
        let database = Database::open(&DataFolder::open(&self.1).unwrap()).unwrap();
        assert_eq!(database.answer(operation, request.to_string().as_bytes()).0, 200);
    }

    pub fn put(&self, item: &Value) {
        self.write("PutItem", json!({ "TableName": TABLE, "Item": item }));
    }

    pub fn remove(&self, item: &Value) {
        let key = json!({ "pk": item["pk"], "sk": item["sk"] });
        self.write("DeleteItem", json!({ "TableName": TABLE, "Key": key }));
    }

    /// The kinds and keys of the items that hold this text anywhere.
    pub fn traces(&self, words: &str) -> Vec<String> {
        let found = self.items().into_iter().filter(|item| item.to_string().contains(words));
        found.map(|item| format!("{} at {} {}", kind(&item), text(&item["pk"]["S"]), text(&item["sk"]["S"]))).collect()
    }

    pub fn blobs(&self, shelf: &str) -> Vec<PathBuf> {
        files_in(&self.1.join("blobs").join(shelf))
    }

    pub fn keeps_a_blob_with(&self, words: &str) -> bool {
        self.blobs("kept").iter().any(|path| String::from_utf8_lossy(&fs::read(path).unwrap()).contains(words))
    }
}
