//! Where a knowledge base's texts come from.

mod crawl;
mod input;
mod notion;

use std::sync::Arc;

use bytes::Bytes;
pub(crate) use input::NewFeed;
use lwd_context::Context;
use lwd_document::Document;
use lwd_monitor::{lookup, outlet::Reach};
use lwd_platform::{
    Error, ProjectId, Result, UserId,
    access::Tenant,
    crypto::{Sealed, sha256},
    http::Paging,
    id,
};
use lwd_readers::ReadOptions;
use serde::{Deserialize, Serialize};
use url::Url;

use crate::knowledge::corpus::Leaf;

/// Of a project.
const MOST_SOURCES: usize = 500;
/// Of a whole knowledge base. No feed reads on beyond it.
pub(crate) const MOST_TEXT: usize = 8 << 20;

id!(FeedId);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum Origin {
    /// An upload on the scratch shelf. Its text is then carried from build to build.
    File {
        upload: FeedId,
    },
    Site {
        url: Url,
        max_pages: usize,
    },
    /// Read with the Drive connection of the person who added it.
    GoogleDoc {
        url: Url,
        file: String,
        user: UserId,
    },
    Notion {
        url: Url,
        page: String,
        token: Sealed,
    },
    Project {
        id: ProjectId,
    },
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Feed {
    pub id: FeedId,
    pub name: String,
    pub origin: Origin,
}

/// What a feed gave, and what it left out.
#[derive(Default)]
pub(crate) struct Harvest {
    pub pages: Vec<Leaf>,
    pub problem: Option<String>,
}

pub(crate) fn text_bytes(pages: &[Leaf]) -> usize {
    pages.iter().flat_map(|page| &page.document.blocks).map(|block| block.text.len()).sum()
}

pub(crate) fn upload_name(upload: FeedId) -> String {
    format!("knowledge/{upload}")
}

async fn read_file(app: &Context, name: &str, bytes: Bytes) -> Result<Document> {
    let name = Some(name.replace(['?', '#'], "_"));
    let read = lwd_analysis::read_scanned(bytes, None, name, ReadOptions::default(), app.recogniser()).await;
    let read = read.map_err(|error| Error::conflict(error.to_string()))?.and_then(lwd_analysis::legible);
    read.map_err(|unreadable| Error::conflict(unreadable.reason))
}

impl Feed {
    /// `name` tells the page from the feed's others.
    fn page(&self, name: &str, title: &str, url: Option<String>, mut document: Document) -> Leaf {
        document.blocks.retain(|block| block.main);
        (document.links, document.regions) = Default::default();
        let (key, title) = (sha256(format!("{} {name}", self.id))[..16].to_owned(), title.to_owned());
        Leaf { feed: self.id, key, title, url, revision: None, document: Arc::new(document) }
    }

    /// `earlier` is what it gave before. A conflict says, for people, why it cannot be read.
    pub(crate) async fn read(&self, app: &Context, tenant: &Tenant, earlier: &[Leaf]) -> Result<Harvest> {
        let one = |title: &str, document| Harvest { pages: vec![self.page("", title, None, document)], problem: None };
        match &self.origin {
            Origin::File { upload } => {
                let bytes = app.scratch(tenant)?.find(&upload_name(*upload)).await?;
                let bytes = bytes.ok_or_else(|| Error::conflict("Its upload has expired. Add the file again."))?;
                Ok(one(&self.name, read_file(app, &self.name, bytes).await?))
            }
            Origin::Site { url, max_pages } => crawl::site(app, self, url, *max_pages, earlier).await,
            Origin::GoogleDoc { file, user, .. } => {
                let (title, bytes) = lwd_casework::drive::download(app, tenant, *user, file).await?;
                Ok(one(&title, read_file(app, &title, bytes).await?))
            }
            Origin::Notion { page, token, .. } => {
                notion::pages(app, self, page, app.unseal(tenant, token).await?).await
            }
            Origin::Project { id } => self.sources(app, tenant, *id, earlier).await,
        }
    }

    async fn sources(&self, app: &Context, tenant: &Tenant, project: ProjectId, earlier: &[Leaf]) -> Result<Harvest> {
        let (reach, mut paging) = (Reach { tenant: *tenant, projects: None }, Some(Paging::largest()));
        let (mut harvest, mut bytes) = (Harvest::default(), 0);
        while let Some(current) = paging {
            let listed = reach.sources(app, Some(project), current.clone()).await?;
            paging = current.after(&listed);
            for source in listed.items {
                let Some(revision) = source.latest_revision_id else { continue };
                if harvest.pages.len() == MOST_SOURCES || bytes > MOST_TEXT {
                    harvest.problem = Some(format!("Only its first {} sources were taken.", harvest.pages.len()));
                    return Ok(harvest);
                }
                let page = match earlier.iter().find(|page| page.revision == Some(revision)) {
                    Some(known) => Leaf { title: source.name, ..known.clone() },
                    None => {
                        let document = lookup::document(app, tenant, revision).await?;
                        let Ok(document) = lwd_analysis::legible(document) else { continue };
                        Leaf {
                            revision: Some(revision),
                            ..self.page(&source.id.to_string(), &source.name, source.url, document)
                        }
                    }
                };
                bytes += text_bytes(std::slice::from_ref(&page));
                harvest.pages.push(page);
            }
        }
        Ok(harvest)
    }
}
