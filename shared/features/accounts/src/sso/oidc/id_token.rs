//! Checking an ID token.

use jsonwebtoken::{AlgorithmFamily, DecodingKey, Validation, errors::ErrorKind, jwk::Jwk};
use serde_json::Value;

use crate::sso::outbound::Trouble;

const NOT_SIGNED: &str = "is not signed with a key that the provider publishes";
const OTHER_CLIENT: &str = "was made for another application";

fn flawed(flaw: &str) -> Trouble {
    Trouble::new(format!("The provider's answer cannot be trusted: its ID token {flaw}."))
}

/// What is wrong with a token whose signature holds. `None` if the key is not the one that signed it.
fn flaw(error: &ErrorKind) -> Option<&'static str> {
    match error {
        ErrorKind::ExpiredSignature | ErrorKind::ImmatureSignature => Some("has expired, or a clock is wrong"),
        ErrorKind::InvalidIssuer => Some("names another issuer"),
        ErrorKind::InvalidAudience => Some(OTHER_CLIENT),
        ErrorKind::MissingRequiredClaim(_) | ErrorKind::InvalidClaimFormat(_) => Some("is incomplete"),
        _ => None,
    }
}

/// The keys of a set that can have this id. One of an unknown kind does not spoil the rest.
fn candidates(key_set: &[u8], id: Option<&str>) -> Vec<DecodingKey> {
    let set: Value = serde_json::from_slice(key_set).unwrap_or_default();
    let keys = set["keys"].as_array().into_iter().flatten().filter(|key| id.is_none_or(|id| key["kid"] == id));
    keys.filter_map(|key| DecodingKey::from_jwk(&serde_json::from_value::<Jwk>(key.clone()).ok()?).ok())
        .take(10)
        .collect()
}

/// The claims of a token that this issuer signed, for this client and this round trip.
pub(super) fn check(token: &str, key_set: &[u8], issuer: &str, client: &str, nonce: &str) -> Result<Value, Trouble> {
    let header = jsonwebtoken::decode_header(token).map_err(|_| flawed(NOT_SIGNED))?;
    let family = header.alg.family();
    // Anyone could sign with a shared secret that is published.
    if family == AlgorithmFamily::Hmac {
        return Err(flawed("is signed with a shared secret. Set the provider to sign with RS256"));
    }
    let mut validation = Validation::new(header.alg);
    validation.set_required_spec_claims(&["exp", "iss", "aud", "sub"]);
    validation.set_issuer(&[issuer]);
    validation.set_audience(&[client]);
    validation.validate_nbf = true;
    for key in candidates(key_set, header.kid.as_deref()).iter().filter(|key| key.family() == family) {
        let claims = match jsonwebtoken::decode::<Value>(token, key, &validation) {
            Ok(token) => token.claims,
            Err(error) => match flaw(error.kind()) {
                Some(flaw) => return Err(flawed(flaw)),
                None => continue,
            },
        };
        if claims.get("azp").is_some_and(|party| party != client) {
            return Err(flawed(OTHER_CLIENT));
        }
        return if claims["nonce"] == nonce { Ok(claims) } else { Err(flawed("belongs to another sign-in")) };
    }
    Err(flawed(NOT_SIGNED))
}
