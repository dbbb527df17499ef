//! What a provider publishes about itself.

use lwd_platform::validate::shorten;
use serde::Deserialize;

use crate::sso::outbound::{Outbound, Trouble};

const PATH: &str = "/.well-known/openid-configuration";

#[derive(Deserialize)]
pub(crate) struct Discovery {
    pub issuer: String,
    pub authorization_endpoint: String,
    pub token_endpoint: String,
    pub jwks_uri: String,
    pub userinfo_endpoint: Option<String>,
    #[serde(default)]
    pub token_endpoint_auth_methods_supported: Vec<String>,
}

/// People paste the document's own address as often as the issuer's.
fn base(address: &str) -> &str {
    address.trim_end_matches('/').trim_end_matches(PATH)
}

impl Discovery {
    /// The document under an address that the operator set, whichever issuer it names.
    pub(crate) async fn under(outbound: &Outbound, address: &str) -> Result<Self, Trouble> {
        let url = format!("{}{PATH}", base(address));
        let document = outbound.document(&url).await?;
        let found: Self = serde_json::from_slice(&document)
            .map_err(|_| Trouble::new(format!("{url} does not describe an OpenID Connect provider.")))?;
        for endpoint in [&found.authorization_endpoint, &found.token_endpoint, &found.jwks_uri] {
            outbound.address(endpoint)?;
        }
        Ok(found)
    }

    /// The document of this issuer, and of no other.
    pub(crate) async fn of(outbound: &Outbound, issuer: &str) -> Result<Self, Trouble> {
        let found = Self::under(outbound, issuer).await?;
        if found.issuer.trim_end_matches('/') != base(issuer) {
            let named = shorten(&found.issuer, 300);
            return Err(Trouble::new(format!("The provider at this address gives its issuer as {named}.")));
        }
        Ok(found)
    }
}
