//! Writing a matter, with all that follows from it.

use lwd_platform::access::Person;
use lwd_platform::{
    MatterId, Platform, Result,
    access::{Caller, InOrganisation},
    due,
    events::MatterAssigned,
    indexing::Indexed,
    table::{Change, Key, Record, Stored},
};
use lwd_tickets::Priority;
use serde::{Deserialize, Serialize};

use super::{Matter, Status, input::MatterInput, reminders::Reminder};
use crate::matters::{Activity, ClientId};

/// The last number that the organisation has given. It is written with the matter, so numbers have no gaps.
#[derive(Serialize, Deserialize)]
struct LastNumber {
    number: u64,
}

impl Record for LastNumber {
    const KIND: &'static str = "last matter number";
    const AUDITED: bool = false;
    type Level = InOrganisation;
    type Id = ();

    fn id(&self) {}

    fn key((): &()) -> Key {
        Key::new("MATTER_NUMBERS", "LAST")
    }
}

/// What an edit did, in the words that follow a name.
fn story(old: &Matter, new: &Matter) -> Vec<String> {
    let status = match new.status {
        Status::Open => "open",
        Status::InProgress => "in progress",
        Status::OnHold => "on hold",
        Status::Closed => "closed",
    };
    let assigned =
        new.assignee.as_ref().map_or("left it unassigned".to_owned(), |to| format!("assigned it to {}", to.name));
    let due = new.due_date.map_or("removed the due date".to_owned(), |date| {
        format!("set the due date to {}", date.strftime("%-d %B %Y"))
    });
    let access = match new.restricted_to.len() {
        0 => "opened it to the workspace".to_owned(),
        1 => "restricted it to one person".to_owned(),
        count => format!("restricted it to {count} people"),
    };
    let details = |it: &Matter| (it.client_id, it.kind.clone(), it.description.clone(), it.fields.clone());
    let told = [
        (old.title != new.title, format!("changed the title from “{}” to “{}”", old.title, new.title)),
        (old.status != new.status, format!("marked it as {status}")),
        (old.priority != new.priority, format!("changed the priority from {} to {}", old.priority, new.priority)),
        (old.assignee != new.assignee, assigned),
        (old.due_date != new.due_date, due),
        (old.restricted_to != new.restricted_to, access),
        (old.parties != new.parties || old.identity_numbers != new.identity_numbers, "edited the parties".to_owned()),
        (details(old) != details(new), "edited the details".to_owned()),
    ];
    told.into_iter().filter(|(happened, _)| *happened).map(|(_, words)| words).collect()
}

async fn announce<'a>(
    platform: &Platform,
    caller: &Caller,
    mut change: Change<'a, Caller>,
    old: &Matter,
    new: &Matter,
) -> Result<Change<'a, Caller>> {
    let by = &caller.member;
    for words in story(old, new) {
        change = change.create(&Activity::new(platform, new.id, Some(&by.name), words));
    }
    if let Some(to) = new.assignee.as_ref().filter(|to| old.assignee.as_ref() != Some(to) && to.id != by.user) {
        change = change.enqueue(&MatterAssigned(new.news(format!("{} assigned you a matter", by.name), [to.id])));
    }
    let is_news = old.due_date != new.due_date || old.status == Status::Closed;
    if let Some(due_date) = new.due_date.filter(|_| is_news && new.status != Status::Closed) {
        let zone = platform.organisation(caller).await?.zone();
        change = due::remind(platform, change, &zone, due_date, &Reminder { matter_id: new.id, due_date });
    }
    Ok(change.reindex(Indexed::Matter(new.id)))
}

impl Matter {
    /// Begins the change that opens a matter. Its commit can lose a race for the number.
    pub(super) async fn open<'a>(
        platform: &'a Platform,
        caller: &'a Caller,
        input: &MatterInput,
    ) -> Result<(Self, Change<'a, Caller>)> {
        let last = platform.table().find::<LastNumber>(caller, &()).await?;
        let number = last.as_ref().map_or(1, |last| last.number + 1);
        let (title, kind, description, parties, identity_numbers, fields, restricted_to) = Default::default();
        let blank = Self {
            id: MatterId::generate(),
            number,
            title,
            client_id: None,
            kind,
            description,
            status: Status::Open,
            priority: Priority::Medium,
            due_date: None,
            assignee: None,
            parties,
            identity_numbers,
            fields,
            restricted_to,
            created_at: platform.now(),
            created_by: Person::from(&caller.member),
        };
        let matter = input.apply(platform, caller, &blank).await?;
        let change = (platform.change(caller, "matter.created", matter.id).create(&matter))
            .save(last.as_ref(), &LastNumber { number })
            .create(&Activity::new(platform, matter.id, Some(&caller.member.name), "opened this matter"));
        let before = Self { assignee: None, due_date: None, restricted_to: Vec::new(), ..matter.clone() };
        let change = announce(platform, caller, change, &before, &matter).await?;
        Ok((matter, change))
    }

    /// The same, for one that has only a title, a client and a type.
    pub async fn open_plain<'a>(
        platform: &'a Platform,
        caller: &'a Caller,
        title: &str,
        client_id: Option<ClientId>,
        kind: Option<String>,
    ) -> Result<(Self, Change<'a, Caller>)> {
        let mut input = MatterInput::default();
        (input.title, input.client_id, input.kind) = (Some(title.to_owned()), Some(client_id), kind);
        Self::open(platform, caller, &input).await
    }

    pub(super) async fn edit(
        platform: &Platform,
        caller: &Caller,
        id: MatterId,
        input: &MatterInput,
    ) -> Result<Stored<Self>> {
        let old = Self::get(platform, caller, id).await?;
        old.expect_version(input.version)?;
        let new = input.apply(platform, caller, &old).await?;
        if new == *old {
            return Ok(old);
        }
        let change = platform.change(caller, "matter.updated", id).update(&old, &new);
        announce(platform, caller, change, &old, &new).await?.commit().await?;
        Ok(old.followed_by(new))
    }
}
