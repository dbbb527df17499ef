//! Reviews and opinions as work that relies on the law. A restricted matter's wall stands around their reliances too.

use std::collections::HashMap;

use async_trait::async_trait;
use axum::{extract::State, http::StatusCode};
use lwd_compliance::{Alarm, Reliance, RelianceId, Subject as Work, SubjectId, Subjects};
use lwd_platform::{
    Error, Platform, Result, SourceId,
    access::{Allowed, Caller, EditMatters, Tenant},
    events::{MatterNews, RelianceChanged},
    http::Json,
    retention::lingering,
    table::Change,
    validate::shorten,
};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};
use uuid::Uuid;

use crate::{
    matters::{Activity, Matter, Subject},
    opinions::Opinion,
    reviews::Review,
};

const MOST_IN_A_MATTER: usize = 200;

fn of_opinion(opinion: &Opinion, is_deleted: bool) -> Work {
    let (id, title) = (Subject::Opinion { opinion_id: opinion.id }.id(), Some(format!("Opinion “{}”", opinion.name())));
    Work { id, title, link: opinion.link(), owner: opinion.author.id, is_final: opinion.issue.is_some(), is_deleted }
}

pub struct Casework;

#[async_trait]
impl Subjects for Casework {
    async fn get(&self, platform: &Platform, tenant: &Tenant, id: &SubjectId) -> Result<Work> {
        let (kind, review, number) = match Subject::deserialize(id)? {
            Subject::Opinion { opinion_id } => {
                let found = lingering::<Opinion>(platform, tenant, &opinion_id).await?;
                return found
                    .map(|(it, is_deleted)| of_opinion(&it, is_deleted))
                    .ok_or_else(|| Error::not_found("opinion"));
            }
            Subject::Requirement { review_id, requirement_id } => ("Requirement", review_id, requirement_id),
            Subject::Finding { review_id, requirement_id } => ("The finding on", review_id, requirement_id),
        };
        let found = lingering::<Review>(platform, tenant, &review).await?;
        let (review, is_deleted) = found.ok_or_else(|| Error::not_found("review"))?;
        let requirement = review.requirements(platform, tenant).await?.into_iter().find(|it| it.id == number);
        let title = requirement.map(|it| format!("{kind} {number}, “{}”", shorten(&it.text, 100)));
        let is_final = review.determination.is_some();
        Ok(Work { id: id.clone(), title, link: review.link(), owner: review.owner(), is_final, is_deleted })
    }

    /// The opinions that were drawn from a review.
    async fn heirs(&self, platform: &Platform, tenant: &Tenant, id: &SubjectId) -> Result<Vec<(Work, Uuid)>> {
        let Some(review) = Subject::deserialize(id)?.review() else { return Ok(Vec::new()) };
        let opinions = Opinion::of_matter(platform, tenant, review.matter).all().await?;
        let drawn = opinions.iter().filter(|opinion| opinion.review_id == Some(review));
        Ok(drawn.map(|opinion| (of_opinion(opinion, false), opinion.id.own.into())).collect())
    }

    async fn admit(&self, platform: &Platform, caller: &Caller, id: RelianceId) -> Result<()> {
        Matter::get(platform, caller, id.matter).await.map(drop)
    }

    async fn visible(
        &self,
        platform: &Platform,
        caller: &Caller,
        work: Vec<(RelianceId, SubjectId)>,
    ) -> Result<HashMap<RelianceId, Option<String>>> {
        let (mut subjects, mut reviews, mut opinions) = (Vec::new(), Vec::new(), Vec::new());
        for (id, subject) in work {
            let subject = Subject::deserialize(&subject)?;
            reviews.extend(subject.review());
            opinions.extend(subject.opinion());
            subjects.push((id, subject));
        }
        let (table, ids) = (platform.table(), subjects.iter().map(|(id, _)| id.matter).collect::<Vec<_>>());
        let (reviews, opinions, matters, visible) = futures::try_join!(
            table.find_many::<Review>(caller, reviews),
            table.find_many::<Opinion>(caller, opinions),
            table.find_many::<Matter>(caller, ids.clone()),
            Matter::visible(platform, caller, ids)
        )?;
        subjects.retain(|(id, subject)| {
            matters.contains_key(&id.matter)
                && subject.review().is_none_or(|id| reviews.contains_key(&id))
                && subject.opinion().is_none_or(|id| opinions.contains_key(&id))
        });
        Ok(subjects.into_iter().map(|(id, _)| (id, visible.get(&id.matter).map(|it| it.name()))).collect())
    }

    /// The work of a matter in the trash is flagged, as it may come back, but nobody is told.
    async fn raise(
        &self,
        platform: &Platform,
        tenant: &Tenant,
        on: &Reliance,
        alarm: Alarm,
        change: Change<'_, Tenant>,
    ) -> Result<()> {
        let Some((matter, is_deleted)) = lingering::<Matter>(platform, tenant, &on.matter_id).await? else {
            return Ok(());
        };
        let people = alarm.people.into_iter().chain([matter.owner()]).filter(|_| !is_deleted);
        let news = matter.news(alarm.headline, people);
        let news = MatterNews { link: on.link.clone(), differences: vec![alarm.difference], ..news };
        let told = Activity::new(platform, matter.id, None, alarm.words).linking(on.link.clone());
        change.create(&told).enqueue(&RelianceChanged(news)).commit().await
    }

    async fn note(
        &self,
        platform: &Platform,
        caller: &Caller,
        on: &Reliance,
        words: String,
        change: Change<'_, Caller>,
    ) -> Result<()> {
        let told = Activity::new(platform, on.matter_id, Some(&caller.member.name), words).linking(on.link.clone());
        change.create(&told).commit().await
    }
}

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(create_reliance))
}

#[derive(Deserialize, ToSchema)]
struct NewReliance {
    subject: Subject,
    source_id: SourceId,
    /// Of a fact in the source's latest revision.
    fact_name: String,
}

/// Say that a requirement, a finding or an opinion relies on a watched fact. Work that is final can be given one too.
#[utoipa::path(post, path = "/reliances", responses((status = 201, body = Reliance)))]
async fn create_reliance(
    caller: Allowed<EditMatters>,
    State(platform): State<Platform>,
    Json(body): Json<NewReliance>,
) -> Result<(StatusCode, Json<Reliance>)> {
    let matter = Matter::get(&platform, &caller, body.subject.matter()).await?;
    let work = Casework.get(&platform, &caller.tenant, &body.subject.id()).await?;
    if work.is_deleted {
        return Err(Error::not_found("review or opinion"));
    } else if work.title.is_none() {
        return Err(Error::invalid("subject", "The checklist has no such requirement."));
    }
    let id = RelianceId::generate(matter.id);
    let reliance = Reliance::on_fact(&platform, &caller, id, work, body.source_id, &body.fact_name).await?;
    if Reliance::kept_in(&platform, &caller, matter.id).await?.len() >= MOST_IN_A_MATTER {
        return Err(Error::conflict(format!("A matter's work can rely on at most {MOST_IN_A_MATTER} facts.")));
    }
    reliance.add(&platform, &caller).await.map(|()| (StatusCode::CREATED, Json(reliance)))
}
