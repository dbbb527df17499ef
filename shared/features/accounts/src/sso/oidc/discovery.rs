//! What a provider publishes about itself. The library's own discovery would refuse an issuer as people paste it.

use lwd_platform::validate::shorten;
use openidconnect::core::CoreProviderMetadata;

use crate::sso::outbound::{Outbound, Trouble};

const PATH: &str = "/.well-known/openid-configuration";

/// People paste the document's own address as often as the issuer's.
fn base(address: &str) -> &str {
    address.trim_end_matches('/').trim_end_matches(PATH)
}

/// The document under an address that the operator set, whichever issuer it names.
pub(crate) async fn under(outbound: &Outbound, address: &str) -> Result<CoreProviderMetadata, Trouble> {
    let url = format!("{}{PATH}", base(address));
    let unfit = || Trouble::new(format!("{url} does not describe an OpenID Connect provider."));
    let found: CoreProviderMetadata = serde_json::from_slice(&outbound.document(&url).await?).map_err(|_| unfit())?;
    outbound.address(found.authorization_endpoint())?;
    outbound.address(found.token_endpoint().ok_or_else(unfit)?)?;
    outbound.address(found.jwks_uri())?;
    Ok(found)
}

/// The document of this issuer, and of no other.
pub(crate) async fn of(outbound: &Outbound, issuer: &str) -> Result<CoreProviderMetadata, Trouble> {
    let found = under(outbound, issuer).await?;
    if found.issuer().trim_end_matches('/') != base(issuer) {
        let named = shorten(found.issuer(), 300);
        return Err(Trouble::new(format!("The provider at this address gives its issuer as {named}.")));
    }
    Ok(found)
}
