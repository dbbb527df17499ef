//! An anchor in a document, which follows its words into later versions.

use std::collections::{HashMap, hash_map::Entry};

use lwd_facts::{Anchor, Hint, anchor_near, heal};
use lwd_platform::{
    DocumentId, Error, ErrorKind, MatterId, Platform, Result,
    access::{Caller, HasTenant, InWorkspace, Tenant},
    crypto::MASK,
    table::{Record, Stored},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Document;
use crate::matters::IdentityNumbers;

const LONGEST_QUOTE: usize = 4_000;
const MOST_RECTS: usize = 100;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = CitationStanding)]
pub enum Standing {
    /// It is where it was taken.
    Exact,
    /// It was found again in a later text.
    Healed,
    /// Evidence may have moved: its words are not in the latest text, or in several places that nothing tells apart.
    Lost,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Citation {
    pub document_id: DocumentId,
    pub file_name: String,
    /// The last version that is known to hold the quote.
    pub version: u32,
    /// Names the text that it was last looked for in.
    pub text_id: String,
    /// One that is lost keeps its quote and its page.
    pub anchor: Anchor,
    pub standing: Standing,
}

impl Citation {
    /// For an anchor in the document's latest text.
    pub fn new(document: &Document, mut anchor: Anchor) -> Self {
        anchor.rects.truncate(MOST_RECTS);
        Self {
            document_id: document.id,
            file_name: document.file_name.clone(),
            version: document.latest_number(),
            text_id: text_id(document).to_owned(),
            anchor,
            standing: Standing::Exact,
        }
    }

    /// For an anchor in another copy of the document. It is looked for when it is next read.
    pub fn carried_to(self, document_id: DocumentId) -> Self {
        Self { document_id, version: 1, text_id: "carried".to_owned(), ..self }
    }

    /// "Sale deed.pdf, page 2".
    pub fn place(&self) -> String {
        format!("{}{}", self.file_name, self.anchor.page.map(|page| format!(", page {page}")).unwrap_or_default())
    }
}

fn text_id(document: &Document) -> &str {
    document.text.as_ref().map_or("", |text| &text.hash[..16])
}

/// Words that a person has selected. The rest tells which place is meant, if they stand in several.
#[derive(Debug, Clone, Deserialize, ToSchema)]
#[schema(as = TextSelection)]
pub struct Selection {
    /// At most 4,000 characters. Spacing, case and typography do not matter.
    pub quote: String,
    /// The index of the block in which they start.
    pub block: Option<u32>,
    pub page: Option<u32>,
    /// The words just before them.
    pub prefix: Option<String>,
}

impl Selection {
    pub async fn cite(&self, platform: &Platform, tenant: &impl HasTenant, document: &Document) -> Result<Citation> {
        if self.quote.chars().count() > LONGEST_QUOTE {
            return Err(Error::invalid("quote", "Select at most 4,000 characters."));
        }
        let content = document
            .content(platform, tenant)
            .await?
            .ok_or_else(|| Error::conflict("This document has not been read."))?;
        let mut quote = self.quote.clone();
        // As search and the assistant quote it.
        if quote.contains(MASK) {
            let numbers = IdentityNumbers::default().with_parties(platform, tenant, document.matter_id).await?;
            let first = self.block.unwrap_or_default() as usize;
            quote = numbers.with_content(&document.file_name, &content).restore(&quote, &content, first);
        }
        let prefix = self.prefix.as_deref().unwrap_or_default();
        let prefix = &prefix[prefix.floor_char_boundary(prefix.len().saturating_sub(200))..];
        let anchor =
            anchor_near(&content, &quote, &Hint { block: self.block, page: self.page, prefix, ..Hint::default() });
        let anchor = anchor.ok_or_else(|| Error::invalid("quote", "These words are not in the document."))?;
        Ok(Citation::new(document, anchor))
    }

    /// The same, for a document that a request names, and that must be this matter's.
    pub(crate) async fn cite_in(
        &self,
        platform: &Platform,
        caller: &Caller,
        matter: MatterId,
        id: DocumentId,
    ) -> Result<Citation> {
        let (document, _) = Document::get(platform, caller, id).await?;
        if document.matter_id != matter {
            return Err(Error::invalid("document_id", "This document belongs to another matter."));
        }
        self.cite(platform, caller, &document).await
    }
}

/// Heals citations, reading each document at most once.
pub struct Texts<'a> {
    platform: &'a Platform,
    tenant: Tenant,
    documents: HashMap<DocumentId, Option<Stored<Document>>>,
    contents: HashMap<DocumentId, Option<lwd_document::Document>>,
}

impl<'a> Texts<'a> {
    pub fn new(platform: &'a Platform, tenant: &impl HasTenant) -> Self {
        Self { platform, tenant: tenant.tenant(), documents: HashMap::new(), contents: HashMap::new() }
    }

    /// Brings a citation up to its document's latest text, and tells whether that changed it.
    pub async fn heal(&mut self, citation: &mut Citation) -> Result<bool> {
        let id = citation.document_id;
        let document = match self.documents.entry(id) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(self.platform.table().find(&self.tenant, &id).await?),
        };
        let latest = document.as_deref().map_or("", text_id);
        if latest == citation.text_id || document.as_ref().is_some_and(|document| document.processing.is_some()) {
            return Ok(false);
        }
        if let (Some(document), Entry::Vacant(new)) = (&document, self.contents.entry(id)) {
            new.insert(document.content(self.platform, &self.tenant).await?);
        }
        let healed = self.contents.get(&id).and_then(|content| heal(content.as_ref()?, &citation.anchor));
        match document.as_ref().zip(healed) {
            Some((document, anchor)) => {
                *citation = Citation { standing: Standing::Healed, ..Citation::new(document, anchor) }
            }
            None => {
                (citation.standing, citation.text_id, citation.anchor.block) =
                    (Standing::Lost, latest.to_owned(), None);
                citation.anchor.rects.clear();
            }
        }
        Ok(true)
    }

    /// The records with their citations healed, which is saved. If one was written meanwhile, the next reader does it.
    pub async fn healed<R: Record<Level = InWorkspace> + Clone>(
        &mut self,
        stored: &[Stored<R>],
        cited: fn(&mut R) -> Option<&mut Citation>,
    ) -> Result<Vec<R>> {
        let mut all = Vec::new();
        for old in stored {
            let mut new = old.draft();
            if let Some(citation) = cited(&mut new)
                && self.heal(citation).await?
            {
                let saved = self.platform.table().replace(&self.tenant, old, &new).await;
                saved.or_else(|error| if error.kind() == ErrorKind::Raced { Ok(()) } else { Err(error) })?;
            }
            all.push(new);
        }
        Ok(all)
    }
}
