//! How the product introduces itself.

use std::sync::LazyLock;

use url::Url;

use crate::SetupError;

/// The name to which a site's robots.txt can address rules.
pub const ROBOT_NAME: &str = "LegalWatchDog";
const LONGEST_CONTACT: usize = 200;

/// Where a site's owner can reach the operator, from `LWD_CONTACT`: a `mailto:` or web address.
pub fn contact() -> Result<Option<Url>, SetupError> {
    let setting = std::env::var("LWD_CONTACT").unwrap_or_default();
    let contact = setting.trim();
    if contact.is_empty() {
        return Ok(None);
    }
    let fits = contact.len() <= LONGEST_CONTACT && !contact.contains([' ', '(', ')', '<', '>', ';']);
    let url = Url::parse(contact).or_else(|_| Url::parse(&format!("mailto:{contact}"))).ok();
    let reaches = |url: &Url| match url.scheme() {
        "mailto" => url.path().split_once('@').is_some_and(|(name, host)| !name.is_empty() && !host.is_empty()),
        scheme => matches!(scheme, "http" | "https") && url.password().is_none(),
    };
    url.filter(|url| fits && reaches(url)).map(Some).ok_or(SetupError::Contact)
}

/// What every server is told, by every client and by the browser.
pub fn user_agent() -> &'static str {
    static AGENT: LazyLock<String> = LazyLock::new(|| {
        let contact = contact().ok().flatten().map(|contact| format!("; +{contact}")).unwrap_or_default();
        format!("Mozilla/5.0 (compatible; {ROBOT_NAME}/{}; legal change monitor{contact})", env!("CARGO_PKG_VERSION"))
    });
    &AGENT
}
