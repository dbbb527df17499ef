//! An evidence bundle, downloaded and unpacked.

use std::{
    collections::BTreeMap,
    io::{Cursor, Read},
};

use lwd_tests::Client;
use serde_json::Value;

#[derive(Clone)]
pub struct Bundle {
    pub zip: Vec<u8>,
    pub files: BTreeMap<String, Vec<u8>>,
}

pub fn sha256(bytes: &[u8]) -> String {
    ring::digest::digest(&ring::digest::SHA256, bytes).as_ref().iter().map(|byte| format!("{byte:02x}")).collect()
}

impl Bundle {
    pub async fn at(client: &Client, path: &str) -> Self {
        let answer = client.get(path).await.is(200);
        let zip = client.download(&answer["url"]).await.bytes;
        let mut archive = zip::ZipArchive::new(Cursor::new(zip.clone())).unwrap();
        let names: Vec<String> = archive.file_names().map(|name| name.unwrap().into_owned()).collect();
        let unpacked = |name: String| {
            let mut bytes = Vec::new();
            archive.by_name(&name).unwrap().read_to_end(&mut bytes).unwrap();
            (name, bytes)
        };
        Self { zip, files: names.into_iter().map(unpacked).collect() }
    }

    pub fn manifest(&self) -> Value {
        serde_json::from_slice(&self.files["manifest.json"]).unwrap()
    }

    pub fn text(&self, path: &str) -> String {
        String::from_utf8_lossy(&self.files[path]).into_owned()
    }

    /// The words of the PDF, on one line.
    pub fn report(&self) -> String {
        let input = lwd_content::Input { bytes: &self.files["report.pdf"], content_type: None, url: None };
        let blocks = lwd_content::read(&input, &lwd_content::ReadOptions::default()).unwrap().blocks;
        blocks.iter().map(|block| block.text.as_str()).collect::<Vec<_>>().join(" ")
    }
}
