//! Who hears of news that none of its recipients can.

use lwd_platform::{
    Platform, Result, UserId,
    access::{ManageWorkspace, Member, OwnOrganisation, Permission, Tenant},
    events::StandIns,
};

use crate::notice::{Notice, NotificationKind};

/// Everyone who has this permission in the workspace.
pub(crate) async fn allowed<P: Permission>(platform: &Platform, tenant: Tenant) -> Result<Vec<UserId>> {
    let members = Member::all(platform, &tenant).all().await?;
    Ok(members.iter().filter(|it| it.standing(tenant.workspace) >= Some(P::LEAST)).map(|it| it.user).collect())
}

/// Whom to try, in order, and with what.
pub(crate) async fn instead(
    platform: &Platform,
    tenant: Tenant,
    stand_ins: StandIns,
    mut notice: Notice,
) -> Result<Vec<(Notice, Vec<UserId>)>> {
    use NotificationKind::{Change, SourceFailing, SourceRecovered};
    let remark = match notice.kind {
        Change | SourceFailing | SourceRecovered => {
            "Nobody watches this project, so the workspace’s managers are told."
        }
        _ => "Nobody whom this was meant for has access, so you are told in their place.",
    };
    notice.remarks.push(remark.to_owned());
    notice.stands_in = true;
    Ok(match stand_ins {
        StandIns::Nobody => Vec::new(),
        StandIns::Managers => vec![(notice, allowed::<ManageWorkspace>(platform, tenant).await?)],
        StandIns::People(people) => {
            vec![(notice, people), (of_deserted_matter(), allowed::<OwnOrganisation>(platform, tenant).await?)]
        }
    })
}

/// Its readers stand outside the wall, so it says nothing of the matter.
fn of_deserted_matter() -> Notice {
    let remark = "None of the people to whom it is restricted has access any more. As an owner you can open it, and \
                  that is recorded.";
    let title = "A restricted matter has news that nobody can read".to_owned();
    Notice::for_attention(title, vec![remark.to_owned()], "/settings/data".to_owned())
}
