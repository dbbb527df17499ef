//! Writing and searching with tantivy, in memory. The index holds terms and keys, and no text to show.

use std::path::Path;

use anyhow::{Context, Result};
use foldhash::HashMap;
use rust_stemmers::Algorithm;
use tantivy::{
    Directory, IndexSettings, IndexWriter, ReloadPolicy, Searcher, TantivyDocument, Term,
    collector::TopDocs,
    indexer::{IndexWriterOptions, LogMergePolicy},
    query::{BooleanQuery, BoostQuery, ConstScoreQuery, DisjunctionMaxQuery, Occur, PhraseQuery, TermQuery},
    schema::{Field, IndexRecordOption, STORED, STRING, Schema, TEXT, Value},
    tokenizer::WhitespaceTokenizer,
};

use crate::{
    Query, Strictness,
    directory::{Files, Overlay},
    query::Part,
    words::{language_of, spans, term},
};

const META: &str = "meta.json";
const KEY: Field = Field::from_field_id(0);
const TAGS: Field = Field::from_field_id(1);
const TITLE: Field = Field::from_field_id(2);
const BODY: Field = Field::from_field_id(3);
const TITLE_WEIGHT: f32 = 2.0;
/// Bounds the size of a blob, and the time of a merge.
const LARGEST_MERGED: usize = 1_000;
/// Of one entry.
const MOST_WORDS: usize = 1_000_000;

/// Something to be found.
#[derive(Debug, Clone)]
pub struct Entry {
    pub key: String,
    /// For a [`Filter`].
    pub tags: Vec<String>,
    pub title: String,
    pub text: String,
}

/// Which entries a search may give, by their tags.
#[derive(Debug, Clone, Default)]
pub struct Filter {
    pub all_of: Vec<String>,
    pub none_of: Vec<String>,
}

/// An index as tantivy has it.
#[derive(Clone, Default)]
pub(crate) struct Image {
    /// Empty for an index that has never been written.
    pub meta: String,
    pub files: Files,
}

fn schema() -> Schema {
    let mut schema = Schema::builder();
    for (name, options) in [("key", STRING | STORED), ("tags", STRING), ("title", TEXT), ("body", TEXT)] {
        schema.add_text_field(name, options);
    }
    schema.build()
}

/// The term of each word that has been met, by language, so that a word is stemmed once for all entries.
#[derive(Default)]
struct Stems<'a>(HashMap<(u8, &'a str), String>);

impl<'a> Stems<'a> {
    /// The terms, with a space after each. tantivy would pass a list of tokens through JSON, which is slow.
    fn terms(&mut self, text: &'a str, language: Algorithm) -> String {
        let mut terms = String::with_capacity(text.len());
        for word in spans(text).take(MOST_WORDS).map(|span| &text[span]) {
            terms.push_str(self.0.entry((language as u8, word)).or_insert_with(|| term(word, language)));
            terms.push(' ');
        }
        terms
    }

    fn document(&mut self, entry: &'a Entry) -> TantivyDocument {
        let (mut document, language) = (TantivyDocument::new(), language_of(&entry.text));
        document.add_text(KEY, &entry.key);
        entry.tags.iter().for_each(|tag| document.add_text(TAGS, tag));
        document.add_text(TITLE, self.terms(&entry.title, language));
        document.add_text(BODY, self.terms(&entry.text, language));
        document
    }
}

impl Image {
    fn open(&self) -> Result<(tantivy::Index, Overlay)> {
        let folder = Overlay::over(self.files.clone());
        if self.meta.is_empty() {
            return Ok((tantivy::Index::create(folder.clone(), schema(), IndexSettings::default())?, folder));
        }
        folder.atomic_write(Path::new(META), self.meta.as_bytes())?;
        Ok((tantivy::Index::open(folder.clone())?, folder))
    }

    pub(crate) fn searcher(&self) -> Result<Searcher> {
        Ok(self.open()?.0.reader_builder().reload_policy(ReloadPolicy::Manual).try_into()?.searcher())
    }

    /// With these entries in the place of any that have their keys. No word of a removed entry is left in it.
    pub(crate) fn with(&self, entries: &[Entry], removed: &[String]) -> Result<Self> {
        let (index, folder) = self.open()?;
        index.tokenizers().register("default", WhitespaceTokenizer::default());
        let open = || index.writer_with_options(IndexWriterOptions::builder().num_merge_threads(1).build());
        let mut writer: IndexWriter = open()?;
        let mut merging = LogMergePolicy::default();
        merging.set_min_layer_size(8);
        merging.set_max_docs_before_merge(LARGEST_MERGED);
        merging.set_del_docs_ratio_before_merge(0.3);
        writer.set_merge_policy(Box::new(merging));
        for key in removed.iter().chain(entries.iter().map(|entry| &entry.key)) {
            writer.delete_term(Term::from_field_text(KEY, key));
        }
        let mut stems = Stems::default();
        for entry in entries {
            writer.add_document(stems.document(entry))?;
        }
        drop(stems);
        writer.commit()?;
        writer.wait_merging_threads()?;
        for segment in index.searchable_segment_metas()?.iter().filter(|it| it.has_deletes() && !removed.is_empty()) {
            let mut writer: IndexWriter = open()?;
            writer.set_merge_policy(Box::new(tantivy::indexer::NoMergePolicy));
            writer.merge(&[segment.id()]).wait()?;
            writer.wait_merging_threads()?;
        }
        let mut files = Files::new();
        for path in index.load_metas()?.list_segment_files() {
            if folder.exists(&path)? {
                files.insert(path.clone(), folder.open_read(&path)?.read_bytes()?);
            }
        }
        Ok(Self { meta: String::from_utf8(folder.atomic_read(Path::new(META))?)?, files })
    }
}

type Boxed = Box<dyn tantivy::query::Query>;

fn in_field(part: &Part, field: Field) -> Boxed {
    let spelled = |terms: &Vec<String>| -> Boxed {
        match terms.iter().map(|text| Term::from_field_text(field, text)).collect::<Vec<_>>() {
            one if one.len() == 1 => Box::new(TermQuery::new(one[0].clone(), IndexRecordOption::WithFreqs)),
            several => Box::new(PhraseQuery::new(several)),
        }
    };
    Box::new(DisjunctionMaxQuery::new(part.spellings.iter().map(spelled).collect()))
}

/// The keys of the best entries, by BM25.
pub(crate) fn search(searcher: &Searcher, query: &Query, filter: &Filter, limit: usize) -> Result<Vec<String>> {
    let words = query.parts.iter().map(|part| -> (Occur, Boxed) {
        let occur = match query.strictness {
            _ if part.excluded => Occur::MustNot,
            Strictness::AllWords => Occur::Must,
            Strictness::AnyWord => Occur::Should,
        };
        let title = Box::new(BoostQuery::new(in_field(part, TITLE), TITLE_WEIGHT));
        (occur, Box::new(BooleanQuery::union(vec![title, in_field(part, BODY)])))
    });
    let tagged = |tag: &String| -> Boxed {
        let query = TermQuery::new(Term::from_field_text(TAGS, tag), IndexRecordOption::Basic);
        Box::new(ConstScoreQuery::new(Box::new(query), 0.0))
    };
    let mut clauses: Vec<(Occur, Boxed)> = vec![(Occur::Must, Box::new(BooleanQuery::new(words.collect())))];
    clauses.extend(filter.all_of.iter().map(|tag| (Occur::Must, tagged(tag))));
    clauses.extend(filter.none_of.iter().map(|tag| (Occur::MustNot, tagged(tag))));
    let best = searcher.search(&BooleanQuery::new(clauses), &TopDocs::with_limit(limit).order_by_score())?;
    let key = |(_, address)| {
        let found: TantivyDocument = searcher.doc(address)?;
        Ok(found.get_first(KEY).and_then(|key| key.as_str()).context("an entry has no key")?.to_owned())
    };
    best.into_iter().map(key).collect()
}
