//! Sound files to begin from. A folder stands for a container, so that damage reaches the parser inside it.

use std::{
    fs,
    io::{Cursor, Write},
    path::Path,
};

use fastrand::Rng;

use crate::mutate::mutated;

#[derive(Clone)]
pub struct Seed {
    pub name: String,
    /// By name. A plain file has one, with no name.
    parts: Vec<(String, Vec<u8>)>,
}

fn parts_in(path: &Path, name: String) -> Vec<(String, Vec<u8>)> {
    let Ok(entries) = fs::read_dir(path) else { return vec![(name, fs::read(path).unwrap())] };
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let inner =
        |path: &Path| format!("{name}/{}", path.file_name().unwrap().display()).trim_start_matches('/').to_owned();
    paths.iter().flat_map(|path| parts_in(path, inner(path))).collect()
}

impl Seed {
    pub fn all_in(folder: &Path) -> Vec<Self> {
        let seed = |entry: fs::DirEntry| Self {
            name: entry.file_name().into_string().unwrap(),
            parts: parts_in(&entry.path(), String::new()),
        };
        let mut seeds: Vec<_> = fs::read_dir(folder).unwrap().map(Result::unwrap).map(seed).collect();
        seeds.sort_by(|a, b| a.name.cmp(&b.name));
        seeds
    }

    pub fn damaged(&self, chance: &mut Rng, other: &Self) -> Self {
        let mut damaged = self.clone();
        let part = &mut damaged.parts[chance.usize(..self.parts.len())].1;
        *part = mutated(chance, part, &other.parts[0].1);
        damaged
    }

    pub fn bytes(&self) -> Vec<u8> {
        match &self.parts[..] {
            [(name, bytes)] if name.is_empty() => bytes.clone(),
            objects if self.name.ends_with(".pdf") => pdf(objects),
            files => {
                let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
                for (name, bytes) in files {
                    let stored =
                        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
                    zip.start_file(name, stored).unwrap();
                    zip.write_all(bytes).unwrap();
                }
                zip.finish().unwrap().into_inner()
            }
        }
    }
}

/// Objects are numbered in order. In one that is a stream, a line of `--` follows the entries of its dictionary.
fn pdf(objects: &[(String, Vec<u8>)]) -> Vec<u8> {
    let (mut file, mut places) = (b"%PDF-1.4\n".to_vec(), String::new());
    for (number, (_, object)) in (1..).zip(objects) {
        places += &format!("{:010} 00000 n \n", file.len());
        let body = match object.windows(3).position(|mark| mark == b"--\n") {
            Some(at) => {
                let length = format!("/Length {}>>stream\n", object.len() - at - 3);
                [b"<<", &object[..at], length.as_bytes(), &object[at + 3..], b"\nendstream"].concat()
            }
            None => object.clone(),
        };
        file.extend([format!("{number} 0 obj\n").as_bytes(), &body, b"\nendobj\n"].concat());
    }
    let (size, start) = (objects.len() + 1, file.len());
    let end = format!(
        "xref\n0 {size}\n0000000000 65535 f \n{places}trailer<</Size {size}/Root 1 0 R>>\nstartxref\n{start}\n%%EOF\n"
    );
    [file, end.into_bytes()].concat()
}
