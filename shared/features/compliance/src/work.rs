//! The review or the opinion behind a reliance's subject.

use lwd_casework::matters::reliance::Subject;
use lwd_casework::opinions::Opinion;
use lwd_casework::reviews::Review;
use lwd_platform::{MatterId, Platform, Result, UserId, access::HasTenant, validate::shorten};

pub(crate) fn matter_of(subject: &Subject) -> MatterId {
    match subject {
        Subject::Requirement { review_id, .. } | Subject::Finding { review_id, .. } => review_id.matter,
        Subject::Opinion { opinion_id } => opinion_id.matter,
    }
}

pub(crate) struct Work {
    /// `None` for a requirement that its checklist does not have.
    pub title: Option<String>,
    pub link: String,
    pub owner: UserId,
    /// Locked, or issued.
    pub is_final: bool,
}

impl From<&Opinion> for Work {
    fn from(opinion: &Opinion) -> Self {
        let title = Some(format!("Opinion “{}”", opinion.name()));
        Self { title, link: opinion.link(), owner: opinion.author.id, is_final: opinion.issue.is_some() }
    }
}

impl Work {
    pub(crate) async fn of(platform: &Platform, tenant: &impl HasTenant, subject: &Subject) -> Result<Self> {
        let (kind, review, id) = match subject {
            Subject::Opinion { opinion_id } => {
                return Ok(Self::from(&*platform.table().get::<Opinion>(tenant, opinion_id).await?));
            }
            Subject::Requirement { review_id, requirement_id } => ("Requirement", review_id, requirement_id),
            Subject::Finding { review_id, requirement_id } => ("The finding on", review_id, requirement_id),
        };
        let review = platform.table().get::<Review>(tenant, review).await?;
        let requirement = review.requirements(platform, tenant).await?.into_iter().find(|it| it.id == *id);
        let title = requirement.map(|it| format!("{kind} {id}, “{}”", shorten(&it.text, 100)));
        Ok(Self { title, link: review.link(), owner: review.owner(), is_final: review.determination.is_some() })
    }
}
