//! Reading a feed of any kind.

use bytes::Bytes;
use lwd_context::Context;
use lwd_document::Document;
use lwd_monitor::{external::Reach, lookup};
use lwd_platform::{Error, ProjectId, Result, access::Tenant, http::Paging};
use lwd_readers::ReadOptions;

use super::{Feed, Harvest, Leaf, MOST_TEXT, Origin, crawl, notion, text_bytes, upload_name};

/// Of a project.
const MOST_SOURCES: usize = 500;

async fn read_file(app: &Context, name: &str, bytes: Bytes) -> Result<Document> {
    let name = Some(name.replace(['?', '#'], "_"));
    let read = lwd_analysis::read_scanned(bytes, None, name, ReadOptions::default(), app.recogniser()).await;
    let read = read.map_err(|error| Error::conflict(error.to_string()))?.and_then(lwd_analysis::legible);
    read.map_err(|unreadable| Error::conflict(unreadable.reason))
}

impl Feed {
    /// `earlier` is what it gave before. A conflict says, for people, why it cannot be read.
    pub(crate) async fn read(&self, app: &Context, tenant: &Tenant, earlier: &[Leaf]) -> Result<Harvest> {
        let one = |title: &str, document: Document| Harvest {
            problem: lwd_analysis::unread_scans(&document),
            pages: vec![self.page("", title, None, document)],
        };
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
