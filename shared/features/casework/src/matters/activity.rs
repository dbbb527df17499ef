//! A matter's timeline.

use axum::extract::State;
use lwd_platform::{
    MatterId, Platform, Result, Time,
    access::{Allowed, InWorkspace, ReadMatters},
    http::{Json, Page, Paging, Path, Query, Search},
    id,
    table::{Key, Record, Stored},
    validate::shorten,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::matters::Matter;

const ACTIVITY: &str = "ACTIVITY#";

id!(ActivityId);

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = MatterActivity)]
pub struct Activity {
    id: ActivityId,
    matter_id: MatterId,
    at: Time,
    /// A name. Null when the product acted by itself.
    by: Option<String>,
    /// The words that follow the name.
    text: String,
    /// A path in the web app.
    link: Option<String>,
}

impl Activity {
    pub fn new(platform: &Platform, matter_id: MatterId, by: Option<&str>, text: impl AsRef<str>) -> Self {
        let (id, by, text) = (ActivityId::generate(), by.map(str::to_owned), shorten(text.as_ref(), 2_000));
        Self { id, matter_id, at: platform.now(), by, text, link: None }
    }

    pub fn linking(self, path: String) -> Self {
        Self { link: Some(path), ..self }
    }
}

impl Record for Activity {
    const KIND: &'static str = "matter activity";
    const AUDITED: bool = false;
    const INVENTORIED: bool = false;
    type Level = InWorkspace;
    type Id = (MatterId, ActivityId);

    fn id(&self) -> Self::Id {
        (self.matter_id, self.id)
    }

    fn key((matter, id): &Self::Id) -> Key {
        Key::new(matter.partition(), format!("{ACTIVITY}{id}"))
    }
}

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(list_matter_activity))
}

/// List what has happened on a matter, newest first.
#[utoipa::path(get, path = "/matters/{id}/activity", params(Paging, Search), responses((status = 200, body = Page<Activity>)))]
async fn list_matter_activity(
    caller: Allowed<ReadMatters>,
    State(platform): State<Platform>,
    Path(id): Path<MatterId>,
    Query(paging): Query<Paging>,
    Query(search): Query<Search>,
) -> Result<Json<Page<Activity>>> {
    Matter::get(&platform, &caller, id).await?;
    let all = platform.table().list::<Activity>(&caller, &id.partition()).starting_with(ACTIVITY).newest_first();
    let page = all.page_where(&paging, |it| search.matches([&*it.text, it.by.as_deref().unwrap_or_default()])).await?;
    Ok(Json(page.map(Stored::into_inner)))
}
