//! All that the submitting party can see and do. Each answer has a type of its own, which holds nothing internal.

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    DocumentId, Error, OrganisationId, Platform, Result, Time,
    downloads::Ground,
    events::{MatterNews, RequestAnswered},
    guests::{Guest, Invitation},
    http::{Json, Path},
    retry_on_conflict, rules,
    table::{Record, Stored},
    validate,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::MatterGuest;
use crate::{
    matters::{
        ReviewId, Status,
        documents::{Document, NewUpload, Started, Uploader},
    },
    printing::{self, FileLink},
    reviews::{
        Review,
        progress::{Outcome, Stage},
        report::Report,
        requests::{Answer, LONGEST_MESSAGE, Request, RequestId, RequestStatus},
    },
};

type Party = Guest<MatterGuest>;

const MOST_ANSWERS: usize = 15;

#[derive(Serialize, ToSchema)]
struct PortalRequest {
    id: RequestId,
    message: String,
    status: RequestStatus,
    /// A name.
    by: String,
    at: Time,
    answers: Vec<Answer>,
}

impl From<Request> for PortalRequest {
    fn from(Request { id, message, status, answers, by, at, .. }: Request) -> Self {
        Self { id, message, status, by: by.public_name().to_owned(), at, answers }
    }
}

#[derive(Serialize, ToSchema)]
struct PortalReview {
    id: ReviewId,
    title: String,
    stage: Stage,
    /// Once this is set, there is a report.
    outcome: Option<Outcome>,
    requests: Vec<PortalRequest>,
}

#[derive(Serialize, ToSchema)]
struct PortalDocument {
    id: DocumentId,
    file_name: String,
    size: u64,
    uploaded_at: Time,
    /// Why it could not be read.
    problem: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct PortalMatter {
    organisation_id: OrganisationId,
    organisation_name: String,
    email: String,
    reference: String,
    title: String,
    /// A closed matter takes no uploads.
    closed: bool,
    /// Newest first.
    reviews: Vec<PortalReview>,
    /// Your own.
    documents: Vec<PortalDocument>,
}

async fn documents_of(platform: &Platform, party: &Party) -> Result<Vec<Stored<Document>>> {
    let mut all = Document::all_of(platform, party, party.subject.id).await?;
    all.retain(|it| it.last_uploader().id == party.invitation.id);
    Ok(all)
}

async fn review_of(platform: &Platform, party: &Party, id: ReviewId) -> Result<Stored<Review>> {
    if id.matter == party.subject.id {
        platform.table().get(party, &id).await
    } else {
        Err(Error::not_found(Review::KIND))
    }
}

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new()
        .routes(routes!(get_portal_matter))
        .routes(routes!(upload_portal_document))
        .routes(routes!(download_portal_document))
        .routes(routes!(answer_revision_request))
        .routes(routes!(get_portal_report))
}

/// See the matter that you were invited to: each review's stage and requests, and your own uploads.
#[utoipa::path(get, path = "/portal/matter", security(("party" = [])), responses((status = 200, body = PortalMatter)))]
async fn get_portal_matter(party: Party, State(platform): State<Platform>) -> Result<Json<PortalMatter>> {
    let mut reviews = Vec::new();
    for review in Review::of_matter(&platform, &party, party.subject.id).newest_first().all().await? {
        let requests = Request::of_review(&platform, &party, review.id).await?.into_iter().map(Into::into).collect();
        let outcome = review.determination.as_ref().map(|it| it.outcome);
        reviews.push(PortalReview {
            id: review.id,
            title: review.title.clone(),
            stage: review.stage(),
            outcome,
            requests,
        });
    }
    let document = |stored: Stored<Document>| {
        let Document { id, latest, failure, .. } = stored.into_inner();
        let problem = failure.map(|it| it.reason);
        latest.map(|it| PortalDocument {
            id,
            file_name: it.file_name,
            size: it.size,
            uploaded_at: it.uploaded_at,
            problem,
        })
    };
    Ok(Json(PortalMatter {
        organisation_id: party.organisation.id,
        organisation_name: party.organisation.name.clone(),
        email: party.invitation.email.clone(),
        reference: party.subject.reference(),
        title: party.subject.title.clone(),
        closed: party.subject.status == Status::Closed,
        reviews,
        documents: documents_of(&platform, &party).await?.into_iter().filter_map(document).collect(),
    }))
}

/// Begin an upload to your matter. With the `document_id` of one of your own files, it is a new version of that.
#[utoipa::path(post, path = "/portal/documents", security(("party" = [])), responses((status = 201, body = Started)))]
async fn upload_portal_document(
    party: Party,
    State(platform): State<Platform>,
    Json(body): Json<NewUpload>,
) -> Result<(StatusCode, Json<Started>)> {
    if party.subject.status == Status::Closed {
        return Err(Error::conflict("This matter is closed."));
    }
    let by = Uploader { id: party.invitation.id, name: party.invitation.person().name, guest: true };
    let started = NewUpload { category: None, ..body }.start(&platform, &party, by, party.subject.id).await?;
    Ok((StatusCode::CREATED, Json(started)))
}

/// Get a signed address of one of your own uploads.
#[utoipa::path(get, path = "/portal/documents/{id}/download", security(("party" = [])), responses((status = 200, body = FileLink)))]
async fn download_portal_document(
    party: Party,
    State(platform): State<Platform>,
    Path(id): Path<DocumentId>,
) -> Result<Json<FileLink>> {
    let latest =
        documents_of(&platform, &party).await?.into_iter().find(|it| it.id == id).and_then(|it| it.into_inner().latest);
    let url = latest
        .ok_or_else(|| Error::not_found(Document::KIND))?
        .download_url(&platform, &party, &party.leave(Ground::Document(id)), party.subject.id)
        .await?;
    Ok(Json(FileLink { url }))
}

#[derive(Deserialize, ToSchema)]
struct NewRequestAnswer {
    #[serde(with = "rules::Words::<LONGEST_MESSAGE>")]
    text: String,
    /// Uploads of yours that go with it.
    #[serde(default, with = "rules::AtMost::<50>")]
    document_ids: Vec<DocumentId>,
}

/// Answer a revision request.
#[utoipa::path(post, path = "/portal/reviews/{id}/requests/{request_id}/answers", security(("party" = [])), responses((status = 201, body = PortalRequest)))]
async fn answer_revision_request(
    party: Party,
    State(platform): State<Platform>,
    Path(id): Path<(ReviewId, RequestId)>,
    Json(body): Json<NewRequestAnswer>,
) -> Result<(StatusCode, Json<PortalRequest>)> {
    retry_on_conflict(|| async {
        let review = review_of(&platform, &party, id.0).await?;
        let (old, own) = (platform.table().get::<Request>(&party, &id).await?, documents_of(&platform, &party).await?);
        review.expect_unlocked()?;
        if old.status == RequestStatus::Closed || old.answers.len() >= MOST_ANSWERS {
            return Err(Error::conflict("This request takes no more answers."));
        } else if body.document_ids.iter().any(|id| own.iter().all(|it| it.id != *id)) {
            return Err(Error::invalid("document_ids", "Each must be one of your own uploads."));
        }
        let (name, text) = (&party.invitation.person().name, body.text.clone());
        let news =
            review.news(&party.subject, format!("{name} answered a revision request"), [review.owner(), old.by.id]);
        let news = RequestAnswered(MatterNews { quote: Some(validate::shorten(&text, 500)), ..news });
        let mut new = Request { status: RequestStatus::Answered, ..old.draft() };
        new.answers.push(Answer {
            by: name.to_owned(),
            text,
            document_ids: body.document_ids.clone(),
            at: platform.now(),
        });
        Review::change(&review, &platform, &party, "review.request_answered")
            .update(&old, &new)
            .create(&review.activity(&platform, name, "answered a request in"))
            .enqueue(&news)
            .commit()
            .await?;
        Ok((StatusCode::CREATED, Json(new.into())))
    })
    .await
}

/// Get a signed address of a completed review's final report: its determination, as a PDF.
#[utoipa::path(get, path = "/portal/reviews/{id}/report", security(("party" = [])), responses((status = 200, body = FileLink)))]
async fn get_portal_report(
    party: Party,
    State(platform): State<Platform>,
    Path(id): Path<ReviewId>,
) -> Result<Json<FileLink>> {
    let review = Some(review_of(&platform, &party, id).await?).filter(|it| it.determination.is_some());
    let review = review.ok_or_else(|| Error::not_found("final report"))?;
    let report = Report::of_outcome(&party.organisation, &party.subject, &review);
    let bytes = report.pdf(&platform, &party.organisation, &review.title).await?;
    let leave = party.leave(Ground::Review(id.to_string()));
    printing::hand_over(&platform, &party, &leave, format!("{} {}.pdf", party.subject.reference(), review.title), bytes)
        .await
}
