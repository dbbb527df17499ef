//! Documents and evidence on their way into a template, and out of it into a matter.

use lwd_analysis::checklist::Requirement;
use lwd_platform::{
    DocumentId, Error, Platform, Result,
    access::{Caller, Tenant},
    validate,
};
use serde::Deserialize;
use utoipa::ToSchema;

use super::{
    TemplateId, Version,
    record::{Carried, Shared, folder},
};
use crate::{
    matters::{
        Matter, ReviewId,
        documents::{Arrival, Document, Origin, Uploader},
    },
    reviews::{
        Picture, Review,
        remark::{Remark, RemarkKind},
        review::checked,
    },
};

const MOST_SHARED: usize = 20;
const MOST_CARRIED: usize = 400;

#[derive(Deserialize, ToSchema)]
#[schema(as = NewTemplateVersion)]
pub(super) struct NewVersion {
    requirements: Vec<Requirement>,
    /// Documents of any matter that is not restricted. Each is copied, and goes into every matter that uses the template.
    #[serde(default)]
    document_ids: Vec<DocumentId>,
    /// What people clipped from shared documents in this review carries over, to requirements with the same ids.
    review_id: Option<ReviewId>,
    /// The SHA-256 of each shared document of the version before that is to be left out. The rest stay.
    #[serde(default)]
    dropped: Vec<String>,
}

fn expect_open(matter: &Matter, field: &str) -> Result<()> {
    let refusal = "Everyone in the workspace can read a template, so it can take nothing from a restricted matter.";
    if matter.restricted_to.is_empty() { Ok(()) } else { Err(Error::invalid(field, refusal)) }
}

impl NewVersion {
    pub(super) async fn after(
        &self,
        platform: &Platform,
        caller: &Caller,
        id: TemplateId,
        mut version: Version,
    ) -> Result<Version> {
        version.documents.retain(|it| !self.dropped.contains(&it.sha256));
        validate::count("document_ids", version.documents.len() + self.document_ids.len(), MOST_SHARED)?;
        let mut documents = Vec::new();
        for document in &self.document_ids {
            let (document, matter) = Document::get(platform, caller, *document).await?;
            expect_open(&matter, "document_ids")?;
            documents.push(document.into_inner());
        }
        version.requirements = checked(&self.requirements)?;
        for document in documents {
            let sha256 =
                platform.blobs(caller)?.put_by_hash(&folder(id), document.original(platform, caller).await?).await?;
            version.documents.retain(|it| it.sha256 != sha256 && it.file_name != document.file_name);
            version.documents.push(Shared { file_name: document.file_name, sha256, category: document.category });
        }
        if let Some(review) = self.review_id {
            let (review, matter) = Review::get(platform, caller, review).await?;
            expect_open(&matter, "review_id")?;
            let picture = Picture::of(platform, caller, &review).await?;
            for remark in picture.lines.into_iter().flat_map(|line| line.evidence) {
                let (Some(requirement_id), Some(citation)) = (remark.requirement_id, remark.citation) else { continue };
                let Some(source) = picture.documents.iter().find(|it| it.id == citation.document_id) else { continue };
                version.evidence.retain(|it| {
                    it.requirement_id != requirement_id || it.citation.anchor.quote != citation.anchor.quote
                });
                version.evidence.push(Carried {
                    requirement_id,
                    sha256: source.sha256.clone(),
                    citation,
                    note: remark.text,
                });
            }
        }
        let Version { requirements, documents, evidence } = &mut version;
        evidence.retain(|it| {
            documents.iter().any(|shared| shared.sha256 == it.sha256)
                && requirements.iter().any(|known| known.id == it.requirement_id)
        });
        if evidence.len() > MOST_CARRIED {
            return Err(Error::invalid("review_id", format!("At most {MOST_CARRIED} clips can carry over.")));
        }
        Ok(version)
    }
}

/// It adds only what is not there, and each addition writes the review too, so that of two at once one loses a race.
pub(crate) async fn copy_into(platform: &Platform, tenant: &Tenant, id: ReviewId) -> Result<()> {
    let mut seen = platform.table().get::<Review>(tenant, &id).await?;
    let review = seen.draft();
    let Some(template) = review.template.as_ref().filter(|_| review.awaits_template && review.run.is_some()) else {
        return Ok(());
    };
    let (_, version) = Version::get(platform, tenant, template.id, Some(template.version)).await?;
    let (matter, by) = (review.id.matter, &review.created_by);
    let (present, remarks) =
        (Document::all_of(platform, tenant, matter).await?, Remark::list(platform, tenant, review.id).all().await?);
    for Shared { file_name, sha256, category } in version.documents {
        let id = match present.iter().find(|it| it.latest.as_ref().is_some_and(|latest| latest.sha256 == sha256)) {
            Some(known) => known.id,
            None => {
                platform.admit_document(tenant).await?;
                let arrival = Arrival {
                    file_name,
                    bytes: platform.blobs(tenant)?.get(&folder(template.id), &sha256).await?,
                    by: Uploader { id: by.id, name: by.name.clone(), guest: false },
                    category,
                    origin: Some(Origin { id: format!("{}{}", Origin::TEMPLATE, template.id), stamp: sha256.clone() }),
                };
                let (id, change) = arrival.file(platform, tenant, (matter, present.len()), None).await?;
                change.update(&seen, &review).commit().await?;
                seen = seen.followed_by(review.clone());
                id
            }
        };
        for carried in version.evidence.iter().filter(|it| it.sha256 == sha256) {
            let (requirement_id, citation) =
                (Some(carried.requirement_id.clone()), carried.citation.clone().carried_to(id));
            let is_there = |it: &Remark| {
                it.requirement_id == requirement_id
                    && it.citation.as_ref().is_some_and(|it| it.anchor.quote == citation.anchor.quote)
            };
            if !remarks.iter().any(|it| is_there(it)) {
                let remark = Remark::new(platform, review.id, RemarkKind::Evidence, carried.note.clone(), by.clone());
                let change = platform.change(tenant, "review.evidence_carried", review.id).naming(&review.title);
                change
                    .create(&Remark { requirement_id, citation: Some(citation), ..remark })
                    .update(&seen, &review)
                    .commit()
                    .await?;
                seen = seen.followed_by(review.clone());
            }
        }
    }
    Ok(())
}
