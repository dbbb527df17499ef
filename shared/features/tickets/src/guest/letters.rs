//! The mail that participants get. Each holds a link of its own, and nothing that their page would not show.

use lwd_platform::access::Person;
use lwd_platform::{
    Platform, Result,
    access::HasTenant,
    letter::{Letter, SendLetter},
};

use super::{Participant, Pass, Use};
use crate::Ticket;

/// What one letter has to say.
struct News {
    subject: String,
    paragraphs: Vec<String>,
}

fn named(ticket: &Ticket) -> String {
    format!("#{} {}", ticket.number, ticket.title)
}

async fn write(platform: &Platform, from: &impl HasTenant, to: &Participant, news: &News) -> Result<SendLetter> {
    let tenant = from.tenant();
    let token = Pass::new(platform, Use::Link, tenant, to.ticket_id.into(), to.id).sign(platform, Use::Link).await?;
    let days = Use::Link.lifetime().as_secs() / (24 * 60 * 60);
    let letter = Letter {
        to: to.email.clone(),
        subject: news.subject.clone(),
        paragraphs: news.paragraphs.clone(),
        action: Some(("Open the ticket".to_owned(), format!("/guest?token={token}"))),
        footer: format!(
            "You get this because you were invited to this one ticket, and can stop its mail on its page. The link is \
             yours alone, works once and is good for {days} days. After that, it lets you ask for a fresh one."
        ),
    };
    platform.letter(from, &letter).await
}

async fn write_to_all(
    platform: &Platform,
    from: &impl HasTenant,
    ticket: &Ticket,
    except: Option<&Person>,
    news: &News,
) -> Result<Vec<SendLetter>> {
    let mut letters = Vec::new();
    for to in Participant::list(platform, from, ticket.id).all().await? {
        if to.has_access() && to.mail_enabled && except.is_none_or(|author| author.id != to.id) {
            letters.push(write(platform, from, &to, news).await?);
        }
    }
    Ok(letters)
}

pub(super) async fn of_invitation(
    platform: &Platform,
    from: &impl HasTenant,
    ticket: &Ticket,
    by: &Person,
    to: &Participant,
) -> Result<SendLetter> {
    let (organisation, by) = (platform.organisation(from).await?.into_inner().name, by.public_name());
    let paragraphs = vec![
        format!("{by} of {organisation} invites you to look at a change, and to comment on it."),
        named(ticket),
        "You need no account.".to_owned(),
    ];
    write(platform, from, to, &News { subject: format!("{organisation} invites you to {}", named(ticket)), paragraphs })
        .await
}

pub(super) async fn of_fresh_link(
    platform: &Platform,
    from: &impl HasTenant,
    ticket: &Ticket,
    to: &Participant,
) -> Result<SendLetter> {
    let paragraphs = vec!["Here is the fresh link that you asked for.".to_owned(), named(ticket)];
    write(platform, from, to, &News { subject: format!("Your fresh link to {}", named(ticket)), paragraphs }).await
}

pub(crate) async fn of_reply(
    platform: &Platform,
    from: &impl HasTenant,
    ticket: &Ticket,
    author: &Person,
    excerpt: &str,
) -> Result<Vec<SendLetter>> {
    let paragraphs = vec![format!("{} wrote:", author.public_name()), excerpt.to_owned()];
    let news = News { subject: format!("New comment on {}", named(ticket)), paragraphs };
    write_to_all(platform, from, ticket, Some(author), &news).await
}

/// The resolution itself is the team's own.
pub(crate) async fn of_resolution(
    platform: &Platform,
    from: &impl HasTenant,
    ticket: &Ticket,
) -> Result<Vec<SendLetter>> {
    let paragraphs = vec![named(ticket), "This ticket has been resolved. Thank you for taking part.".to_owned()];
    write_to_all(platform, from, ticket, None, &News { subject: format!("Resolved: {}", named(ticket)), paragraphs })
        .await
}
