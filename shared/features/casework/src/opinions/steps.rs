//! From draft to issue, and who may take each step.

use crate::matters::{Matter, OpinionId};
use axum::extract::State;
use lwd_platform::access::Person;
use lwd_platform::{
    Error, ErrorKind, Platform, Result, Time, UserId,
    access::{
        Allowed, ApproveOpinions, Caller, EditMatters, EditSettings, InOrganisation, Member, Permission, ReadMatters,
    },
    events::{MatterNews, OpinionDecided, OpinionIssued, OpinionSubmitted},
    http::{Json, Path},
    retry_on_conflict,
    table::{Key, Record},
    validate,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::opinions::{Opinion, Status, issuing, view::OpinionView};

const MOST_STEPS: usize = 60;
const MOST_APPROVERS_TOLD: usize = 50;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = OpinionStep)]
pub(crate) enum Step {
    Submit,
    /// Back to a draft, and any approval lapses.
    Withdraw,
    RequestChanges,
    Approve,
    Issue,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = OpinionStepTaken)]
pub(crate) struct Taken {
    pub step: Step,
    comment: String,
    pub by: Person,
    pub at: Time,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
struct OpinionSettings {
    /// Nobody may approve an opinion that they wrote in. It is on until an admin switches it off.
    second_person_approves: bool,
}

impl Record for OpinionSettings {
    const KIND: &'static str = "opinion settings";
    type Level = InOrganisation;
    type Id = ();

    fn id(&self) {}

    fn key((): &()) -> Key {
        Key::new("OPINION_SETTINGS", "SETTINGS")
    }
}

async fn settings(platform: &Platform, caller: &Caller) -> Result<OpinionSettings> {
    Ok(platform
        .table()
        .find::<OpinionSettings>(caller, &())
        .await?
        .map_or(OpinionSettings { second_person_approves: true }, |it| it.into_inner()))
}

/// Why the caller may not decide on it.
pub(crate) async fn bar_to_approving(
    platform: &Platform,
    caller: &Caller,
    opinion: &Opinion,
) -> Result<Option<&'static str>> {
    if caller.standing < ApproveOpinions::LEAST {
        return Ok(Some("Only a manager can approve an opinion, or send it back."));
    }
    let is_barred =
        opinion.writers.contains(&caller.member.user) && settings(platform, caller).await?.second_person_approves;
    Ok(is_barred.then_some("You wrote in this opinion, so another manager must decide on it."))
}

async fn approvers(platform: &Platform, caller: &Caller, matter: &Matter) -> Result<Vec<UserId>> {
    let may = |member: &Member| {
        matter.admits(member.user) && member.standing(caller.tenant.workspace) >= Some(ApproveOpinions::LEAST)
    };
    let all = Member::all(platform, caller).all().await?;
    Ok(all.iter().filter(|member| may(member)).map(|member| member.user).take(MOST_APPROVERS_TOLD).collect())
}

#[derive(Deserialize, ToSchema)]
struct NewOpinionStep {
    step: Step,
    /// The edition that you read. If it is no longer the latest, the answer is 409.
    edition: u64,
    /// A request for changes needs one.
    #[serde(default)]
    comment: String,
}

impl NewOpinionStep {
    /// The opinion after the step, with the audit's and the timeline's words for it.
    async fn after(
        &self,
        platform: &Platform,
        caller: &Caller,
        old: &Opinion,
    ) -> Result<(Opinion, &'static str, &'static str)> {
        use {Status::*, Step::*};
        old.expect_unissued().and(old.expect_edition(self.edition))?;
        let (status, action, did) = match (self.step, old.status) {
            (Submit, Draft | ChangesRequested) => (Submitted, "opinion.submitted", "submitted the opinion"),
            (Withdraw, Submitted | Approved) => (Draft, "opinion.withdrawn", "withdrew the opinion"),
            (RequestChanges, Submitted | Approved) => {
                (ChangesRequested, "opinion.changes_requested", "asked for changes to the opinion")
            }
            (Approve, Submitted) => (Approved, "opinion.approved", "approved the opinion"),
            (Issue, Approved) => (Issued, "opinion.issued", "issued the opinion"),
            (Submit, _) => return Err(Error::conflict("It has been submitted already.")),
            (Issue, _) => return Err(Error::conflict("It must be approved first.")),
            _ => return Err(Error::conflict("It is not waiting for a decision.")),
        };
        let (comment, mut new) = (validate::text("comment", &self.comment, 1_000)?, Opinion { status, ..old.clone() });
        if let (Approve | RequestChanges, Some(bar)) = (self.step, bar_to_approving(platform, caller, old).await?) {
            return Err(Error::new(ErrorKind::Forbidden, bar));
        } else if self.step == RequestChanges && comment.is_empty() {
            return Err(Error::invalid("comment", "Say what should change."));
        } else if self.step == Submit {
            old.expect_editable()?;
            let body = old.words(platform, caller).await?;
            if body.recommendation.is_none() || body.runs().any(|run| run.gap) {
                return Err(Error::conflict("Fill in its gaps and choose a recommendation first."));
            } else if old.history.len() >= MOST_STEPS {
                return Err(Error::conflict("It has gone back and forth too often. Start another opinion."));
            }
            new.keep("Submitted".to_owned(), None, platform.now());
        }
        new.history.push(Taken { step: self.step, comment, by: Person::from(&caller.member), at: platform.now() });
        Ok((new, action, did))
    }
}

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(take_opinion_step)).routes(routes!(get_opinion_settings, set_opinion_settings))
}

/// Submit, withdraw, send back, approve or issue an opinion. Approving and sending back need `opinions:approve`.
#[utoipa::path(post, path = "/opinions/{id}/steps", responses((status = 200, body = OpinionView)))]
async fn take_opinion_step(
    caller: Allowed<EditMatters>,
    State(platform): State<Platform>,
    Path(id): Path<OpinionId>,
    Json(body): Json<NewOpinionStep>,
) -> Result<Json<OpinionView>> {
    retry_on_conflict(|| async {
        let (old, matter) = Opinion::get(&platform, &caller, id).await?;
        let (mut new, action, did) = body.after(&platform, &caller, &old).await?;
        let mut change = platform.change(&*caller, action, id).naming(&old.title);
        if body.step == Step::Issue {
            change = issuing::issue(&platform, &caller, change, &mut new, &matter).await?;
        }
        let news = |people: Vec<UserId>| MatterNews {
            link: new.link(),
            quote: Some(validate::shorten(&body.comment, 500)).filter(|it| !it.is_empty()),
            ..matter.news(
                format!("{} {did} “{}”", caller.member.name, new.name()),
                people.into_iter().filter(|it| *it != caller.member.user),
            )
        };
        change = match body.step {
            Step::Submit => change.enqueue(&OpinionSubmitted(news(approvers(&platform, &caller, &matter).await?))),
            Step::Approve | Step::RequestChanges => change.enqueue(&OpinionDecided(news(new.writers.clone()))),
            Step::Issue => change.enqueue(&OpinionIssued(news(vec![new.author.id, matter.owner()]))),
            Step::Withdraw => change,
        };
        change.update(&old, &new).create(&new.activity(&platform, &caller.member.name, did)).commit().await?;
        OpinionView::of(&platform, &caller, new, &matter).await
    })
    .await
}

/// Read the organisation's rule on approving.
#[utoipa::path(get, path = "/opinion-settings", responses((status = 200, body = OpinionSettings)))]
async fn get_opinion_settings(
    caller: Allowed<ReadMatters>,
    State(platform): State<Platform>,
) -> Result<Json<OpinionSettings>> {
    settings(&platform, &caller).await.map(Json)
}

/// Set it.
#[utoipa::path(put, path = "/opinion-settings", responses((status = 200, body = OpinionSettings)))]
async fn set_opinion_settings(
    caller: Allowed<EditSettings>,
    State(platform): State<Platform>,
    Json(new): Json<OpinionSettings>,
) -> Result<Json<OpinionSettings>> {
    let old = platform.table().find::<OpinionSettings>(&caller, &()).await?;
    platform
        .change(&caller, "opinion_settings.updated", caller.tenant.organisation)
        .save(old.as_ref(), &new)
        .commit()
        .await?;
    Ok(Json(new))
}
