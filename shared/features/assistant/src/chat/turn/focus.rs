//! What the person has in view.

use lwd_casework::matters::ReviewId;
use lwd_platform::{DocumentId, MatterId, RevisionId, SourceId, TicketId, indexing::Indexed, wall::Inside};
use serde::Deserialize;
use utoipa::ToSchema;

use crate::tools::Call;

/// It grants nothing: what the caller may not see is left out.
#[derive(Debug, Clone, Default, Deserialize, ToSchema)]
#[schema(as = AssistantContext)]
pub(crate) struct Focus {
    pub source_id: Option<SourceId>,
    /// A change.
    pub revision_id: Option<RevisionId>,
    pub ticket_id: Option<TicketId>,
    pub matter_id: Option<MatterId>,
    pub document_id: Option<DocumentId>,
    /// Of the document, from 1.
    pub page: Option<u32>,
    pub review_id: Option<ReviewId>,
    /// In the review.
    pub requirement_id: Option<String>,
}

impl Focus {
    pub(super) fn source(&self) -> Option<SourceId> {
        self.source_id.or(self.revision_id.map(|revision| revision.source))
    }

    /// What of it belongs to a matter.
    pub(super) fn inside(&self) -> Vec<Inside> {
        let matters = self.matter_id.into_iter().chain(self.review_id.map(|review| review.matter));
        matters.map(Inside::Matter).chain(self.document_id.map(Inside::Document)).collect()
    }

    /// The text that a search looks in first.
    pub(super) fn text(&self) -> Option<Indexed> {
        (self.document_id.map(Indexed::Document).or(self.source().map(Indexed::Source)))
            .or(self.ticket_id.map(Indexed::Ticket))
    }

    /// Calls that describe it, the most particular first.
    pub(super) fn descriptions(&self) -> Vec<Call> {
        let status = |name, id: Option<String>| id.map(|id| Call::to("get_status").with(name, id));
        let requirement = self.review_id.zip(self.requirement_id.as_ref());
        [
            requirement.map(|(review, id)| {
                Call::to("explain_requirement").with("review_id", review).with("requirement_id", id)
            }),
            self.revision_id.map(|id| Call::to("explain_change").with("revision_id", id)),
            status("review_id", self.review_id.map(String::from)),
            status("document_id", self.document_id.map(String::from)),
            status("ticket_id", self.ticket_id.map(String::from)),
            status("matter_id", self.matter_id.map(String::from)),
            status("source_id", self.source().map(String::from)),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    pub(super) fn open_page(&self) -> Option<Call> {
        self.document_id.map(|id| Call::to("read_page").with("document_id", id).with("page", self.page.unwrap_or(1)))
    }
}
