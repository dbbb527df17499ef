//! An evidence bundle, downloaded and unpacked.

use std::{
    collections::BTreeMap,
    io::{Cursor, Read, Write},
};

use base64::{Engine, engine::general_purpose::STANDARD as BASE64};
use ring::signature::{Ed25519KeyPair, KeyPair};
use serde_json::{Value, json};

use crate::{Client, text};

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
        Self::of(client.download(&answer["url"]).await.bytes)
    }

    pub fn of(zip: Vec<u8>) -> Self {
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
        let input = lwd_document::Input { bytes: &self.files["report.pdf"], content_type: None, url: None };
        let blocks = lwd_readers::read(&input, &lwd_readers::ReadOptions::default()).unwrap().blocks;
        blocks.iter().map(|block| block.text.as_str()).collect::<Vec<_>>().join(" ")
    }

    /// The names and the text of all files, with the words of the PDF.
    pub fn everything(&self) -> String {
        let others = self.files.keys().filter(|path| *path != "report.pdf");
        others.map(|path| path.clone() + &self.text(path)).collect::<String>() + &self.report()
    }

    /// A new zip of the files as `edit` leaves them.
    pub fn zipped(&self, edit: impl FnOnce(&mut Self)) -> Vec<u8> {
        let mut edited = self.clone();
        edit(&mut edited);
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (path, bytes) in &edited.files {
            let method =
                if bytes.len() > 1 << 20 { zip::CompressionMethod::Deflated } else { zip::CompressionMethod::Stored };
            zip.start_file(path, zip::write::SimpleFileOptions::default().compression_method(method)).unwrap();
            zip.write_all(bytes).unwrap();
        }
        zip.finish().unwrap().into_inner()
    }

    pub fn put(&mut self, path: &str, bytes: impl Into<Vec<u8>>) {
        self.files.insert(path.to_owned(), bytes.into());
    }

    pub fn forger() -> Ed25519KeyPair {
        Ed25519KeyPair::from_seed_unchecked(&[7; 32]).unwrap()
    }

    /// As a forger would: with the hashes put right, and signed with a key of their own.
    pub fn forged(&self, edit: impl FnOnce(&mut Self, &mut Value)) -> Vec<u8> {
        self.zipped(|bundle| {
            let (pair, mut manifest) = (Self::forger(), bundle.manifest());
            let der = [&BASE64.decode("MCowBQYDK2VwAyEA").unwrap(), pair.public_key().as_ref()].concat();
            let pem = format!("-----BEGIN PUBLIC KEY-----\n{}\n-----END PUBLIC KEY-----\n", BASE64.encode(&der));
            bundle.put("public-key.pem", pem);
            manifest["signer"]["public_key"] = json!(BASE64.encode(pair.public_key()));
            manifest["signer"]["fingerprint"] = json!(sha256(&der));
            edit(bundle, &mut manifest);
            for file in manifest["files"].as_array_mut().unwrap() {
                let bytes = &bundle.files[text(&file["path"])];
                (file["sha256"], file["size"]) = (json!(sha256(bytes)), json!(bytes.len()));
            }
            bundle.put("manifest.sig", pair.sign(manifest.to_string().as_bytes()).as_ref());
            bundle.put("manifest.json", manifest.to_string());
        })
    }
}
