//! An organisation's code: its subdomain, and its value of `?tenant=`.

use lwd_platform::{
    Error, OrganisationId, Platform, Result,
    access::{Deployment, Global, HasTenant, Tenant},
    organisation::Organisation,
    retry_on_conflict,
    table::{Change, Key, Record, Stored},
};
use serde::{Deserialize, Serialize};

const SHORTEST: usize = 2;
/// Of a DNS label.
const LONGEST: usize = 63;
const LONGEST_MADE: usize = 30;
const RESERVED: [&str; 12] =
    ["admin", "api", "app", "auth", "docs", "legalwatchdog", "login", "mail", "sso", "static", "support", "www"];

/// Holds a code for one organisation. Its key makes the code unique.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct OrganisationCode {
    code: String,
    organisation: OrganisationId,
}

impl Record for OrganisationCode {
    const KIND: &'static str = "organisation code";
    const AUDITED: bool = false;
    type Level = Global;
    type Id = String;

    fn id(&self) -> String {
        self.code.clone()
    }

    fn key(code: &String) -> Key {
        Key::new(format!("CODE#{code}"), "CODE")
    }

    fn owner(&self) -> Option<OrganisationId> {
        Some(self.organisation)
    }
}

fn is_label(code: &str) -> bool {
    (SHORTEST..=LONGEST).contains(&code.len())
        && code.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit() || byte == b'-')
        && !code.starts_with('-')
        && !code.ends_with('-')
        // Browsers read such a label as an encoded foreign name.
        && !code.starts_with("xn--")
}

/// A code from a request, in lower case.
pub(super) fn checked(platform: &Platform, text: &str) -> Result<String> {
    let code = text.trim().to_lowercase();
    if !is_label(&code) {
        let rule = "Use 2 to 63 letters (a to z), digits and hyphens, with no hyphen at either end.";
        return Err(Error::invalid("code", rule));
    }
    // Whoever held the first label of the service's own address would style everyone's login page.
    let is_own_label = platform.link("").to_lowercase().contains(&format!("://{code}."));
    if is_own_label || RESERVED.contains(&code.as_str()) || code.parse::<OrganisationId>().is_ok() {
        return Err(Error::invalid("code", "This code is reserved. Choose another."));
    }
    Ok(code)
}

async fn with_id(platform: &Platform, id: OrganisationId) -> Result<Option<Stored<Organisation>>> {
    platform.table().find(&Tenant::whole(id), &()).await
}

/// The organisation that has this code or id, in any letter case.
pub(crate) async fn find(platform: &Platform, text: &str) -> Result<Option<Stored<Organisation>>> {
    let code = text.trim().to_lowercase();
    if let Ok(id) = code.parse() {
        return with_id(platform, id).await;
    }
    if !is_label(&code) {
        return Ok(None);
    }
    match platform.table().find::<OrganisationCode>(&Deployment, &code).await? {
        Some(held) => with_id(platform, held.organisation).await,
        None => Ok(None),
    }
}

/// Adds to a change the taking of `code`, and the release of the organisation's old one. `None` if it is another's.
pub(super) async fn claim<'a, S: HasTenant>(
    platform: &Platform,
    mut change: Change<'a, S>,
    organisation: &Organisation,
    code: &str,
) -> Result<Option<Change<'a, S>>> {
    let held = platform.table().find::<OrganisationCode>(&Deployment, &code.to_owned()).await?;
    if let Some(held) = held.as_ref().filter(|held| held.organisation != organisation.id)
        && with_id(platform, held.organisation).await?.is_some()
    {
        return Ok(None);
    }
    if let Some(old) = &organisation.code
        && let Some(old) = platform.table().find::<OrganisationCode>(&Deployment, old).await?
        && old.organisation == organisation.id
    {
        change = change.remove(&old);
    }
    Ok(Some(change.save(held.as_ref(), &OrganisationCode { code: code.to_owned(), organisation: organisation.id })))
}

/// "Müller & Partners LLP" gives "muller-partners-llp".
fn from_name(name: &str) -> String {
    const ACCENTED: &str = "àáâãäåąçćčďèéêëęěìíîïłñńňòóôõöøřśšťùúûüůýźżž";
    const PLAIN: &str = "aaaaaaacccdeeeeeeiiiilnnnoooooorsstuuuuuyzzz";
    let plain = |c: char| ACCENTED.chars().zip(PLAIN.chars()).find(|pair| pair.0 == c).map_or(c, |pair| pair.1);
    let name: String = name.to_lowercase().replace('ß', "ss").replace(['\'', '’'], "").chars().map(plain).collect();
    let words: Vec<_> = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    words.join("-").chars().take(LONGEST_MADE).collect::<String>().trim_end_matches('-').to_owned()
}

/// Gives a new organisation a code made from its name. If that fails, its id serves until someone chooses one.
pub(crate) async fn give_first_code(platform: &Platform, founder: &impl HasTenant) {
    let given = retry_on_conflict(|| async {
        let old = platform.organisation(founder).await?;
        let (stem, id) = (from_name(&old.name), old.id.to_string());
        let unique = format!("{}-{}", if stem.is_empty() { "team" } else { stem.as_str() }, &id[id.len() - 6..]);
        for code in [stem, unique] {
            if old.code.is_none()
                && checked(platform, &code).is_ok()
                && let Some(change) = claim(platform, platform.bookkeeping(founder), &old, &code).await?
            {
                return change.update(&old, &Organisation { code: Some(code), ..old.draft() }).commit().await;
            }
        }
        Ok(())
    });
    if let Err(error) = given.await {
        tracing::warn!(%error, "a new organisation was left without a code");
    }
}
