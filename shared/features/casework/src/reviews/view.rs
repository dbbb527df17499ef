//! A review as members see it, without its findings.

use lwd_platform::{MatterId, Time, access::Person};
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    matters::ReviewId,
    reviews::{Review, progress::Determination, templates::TemplateRef},
};

#[derive(Serialize, ToSchema)]
#[schema(as = Review)]
pub(crate) struct ReviewView {
    id: ReviewId,
    matter_id: MatterId,
    title: String,
    template: Option<TemplateRef>,
    /// What its run is doing, in words, while one is under way.
    progress: Option<String>,
    /// Why the last run did not finish.
    failure: Option<String>,
    assignee: Option<Person>,
    /// Once this is set, the review is locked.
    determination: Option<Determination>,
    /// Names the checklist as it stands.
    checklist_tag: String,
    created_by: Person,
    created_at: Time,
}

impl From<Review> for ReviewView {
    fn from(review: Review) -> Self {
        Self {
            id: review.id,
            matter_id: review.id.matter,
            title: review.title,
            template: review.template,
            progress: review.run.map(|run| run.progress),
            failure: review.failure,
            assignee: review.assignee,
            determination: review.determination,
            checklist_tag: review.checklist,
            created_by: review.created_by,
            created_at: review.created_at,
        }
    }
}
