//! The people and bodies in a matter. Their identity numbers are sealed, and each look at one is audited.

use axum::extract::State;
use lwd_platform::{
    Error, MatterId, Platform, Result,
    access::{Allowed, Caller, ReadIdentities},
    crypto::MASK,
    http::{Json, Path},
    validate,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{
    Matter,
    record::{Identities, Party, PartyId},
};
use crate::matters::{Activity, identities::masked};

#[derive(Deserialize, ToSchema)]
pub(super) struct PartyInput {
    /// For a party that the matter has already.
    id: Option<PartyId>,
    role: String,
    name: String,
    /// Left out, or sent back masked, it stays as it is. Empty removes it.
    identity_number: Option<String>,
}

pub(super) async fn checked(
    platform: &Platform,
    caller: &Caller,
    given: &[PartyInput],
    old: &Matter,
) -> Result<(Vec<Party>, Identities)> {
    let (mut parties, mut identities) = (Vec::<Party>::new(), Identities::new());
    for (place, input) in given.iter().enumerate() {
        let field = |name: &str| format!("parties.{place}.{name}");
        let known =
            old.parties.iter().find(|party| Some(party.id) == input.id && parties.iter().all(|it| it.id != party.id));
        let id = known.map_or_else(PartyId::generate, |party| party.id);
        let identity_number = match input.identity_number.as_deref().map(str::trim).filter(|it| !it.starts_with(MASK)) {
            None => {
                identities.extend(old.identity_numbers.get(&id).map(|sealed| (id, sealed.clone())));
                known.and_then(|party| party.identity_number.clone())
            }
            Some("") => None,
            Some(number) => {
                identities
                    .insert(id, platform.seal(caller, &validate::text(&field("identity_number"), number, 100)?).await?);
                Some(masked(number))
            }
        };
        let (role, name) = (validate::name(&field("role"), &input.role)?, validate::name(&field("name"), &input.name)?);
        parties.push(Party { id, role, name, identity_number });
    }
    Ok((parties, identities))
}

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(reveal_identity_number))
}

#[derive(Serialize, ToSchema)]
struct IdentityNumber {
    identity_number: String,
}

/// Read a party's identity number in full. The audit trail and the matter's timeline record that you did.
#[utoipa::path(post, path = "/matters/{id}/parties/{party_id}/reveal", responses((status = 200, body = IdentityNumber)))]
async fn reveal_identity_number(
    caller: Allowed<ReadIdentities>,
    State(platform): State<Platform>,
    Path((id, party_id)): Path<(MatterId, PartyId)>,
) -> Result<Json<IdentityNumber>> {
    let matter = Matter::get(&platform, &caller, id).await?;
    let found = matter.parties.iter().find(|party| party.id == party_id).zip(matter.identity_numbers.get(&party_id));
    let (party, sealed) = found.ok_or_else(|| Error::not_found("identity number"))?;
    let seen = Activity::new(
        &platform,
        id,
        Some(&caller.member.name),
        format!("looked at the identity number of {}", party.name),
    );
    let name = format!("{} in {}", party.name, matter.reference());
    platform.change(&caller, "matter.identity_revealed", id).naming(&name).create(&seen).commit().await?;
    Ok(Json(IdentityNumber { identity_number: platform.unseal(&caller, sealed).await? }))
}
