//! Mentions: an `@` before the name or the address of someone who can open the workspace.

use std::cmp::Reverse;

use lwd_platform::{
    Platform, Result,
    access::{HasTenant, Member, Person},
    validate,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

const MOST_MENTIONS: usize = 50;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = CommentMention)]
pub struct Mention {
    pub person: Person,
    /// As it stands in the comment, with its `@`.
    pub text: String,
}

/// The start of `text`, if that is `word` in any letter case and nothing longer.
fn leading<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(word.len())?;
    let goes_on = rest.starts_with(|c: char| c.is_alphanumeric() || c == '@');
    (!goes_on && start.to_lowercase() == word.to_lowercase()).then_some(start)
}

/// The longest name wins, so "@Ann Lee" does not call Ann. People who share a name are all called.
fn mentions_at<'a>(text: &'a str, people: &'a [Person]) -> impl Iterator<Item = Mention> {
    let spelling = |person: &'a Person| Some((person, leading(text, &person.email).or(leading(text, &person.name))?));
    let found: Vec<_> = people.iter().filter_map(spelling).collect();
    let longest = found.iter().map(|(_, written)| written.len()).max();
    let best = found.into_iter().filter(move |(_, written)| Some(written.len()) == longest);
    best.map(|(person, written)| Mention { person: person.clone(), text: format!("@{written}") })
}

/// The longest come first.
pub(super) async fn find(platform: &Platform, tenant: &impl HasTenant, body: &str) -> Result<Vec<Mention>> {
    let in_address = |at: usize| body[..at].ends_with(char::is_alphanumeric);
    let signs: Vec<usize> = body.match_indices('@').map(|(at, _)| at).filter(|at| !in_address(*at)).collect();
    if signs.is_empty() {
        return Ok(Vec::new());
    }
    validate::count("mentions", signs.len(), 10 * MOST_MENTIONS)?;
    let members = Member::all(platform, tenant).all().await?;
    let here = members.iter().filter(|member| member.standing(tenant.tenant().workspace).is_some());
    let people: Vec<Person> = here.map(|member| Person::from(&**member)).collect();
    let mut mentions = Vec::new();
    for mention in signs.into_iter().flat_map(|at| mentions_at(&body[at + 1..], &people)) {
        if !mentions.contains(&mention) {
            mentions.push(mention);
        }
    }
    validate::count("mentions", mentions.len(), MOST_MENTIONS)?;
    mentions.sort_by_key(|mention| Reverse(mention.text.len()));
    Ok(mentions)
}
