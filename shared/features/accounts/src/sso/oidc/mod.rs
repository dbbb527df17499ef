//! An OpenID Connect client: the authorisation code flow with PKCE, to a provider or to the broker in front of it.

mod discovery;
mod id_token;

use base64::prelude::{BASE64_STANDARD, BASE64_URL_SAFE_NO_PAD, Engine};
pub(crate) use discovery::Discovery;
use lwd_platform::{
    crypto::{random_token, sha256},
    ports::{OidcClient, Vouched},
    validate::{one_line, shorten},
};
use ring::digest;
use serde::Deserialize;
use serde_json::Value;
use url::form_urlencoded;

use crate::sso::outbound::{Outbound, Trouble};

/// The secret of one round trip. Only the browser that began it has it.
pub(crate) struct Verifier(pub String);

impl Verifier {
    pub(crate) fn generate() -> Self {
        Self(random_token())
    }

    pub(crate) fn challenge(&self) -> String {
        BASE64_URL_SAFE_NO_PAD.encode(digest::digest(&digest::SHA256, self.0.as_bytes()))
    }

    fn nonce(&self) -> String {
        sha256(format!("nonce {}", self.0))
    }
}

/// An OAuth error, from the token endpoint or in the address that the browser comes back to.
pub(crate) fn refusal(code: &str, description: Option<&str>) -> Trouble {
    let cause = match code {
        "access_denied" => "The sign-in was cancelled, or the provider does not let this person use this application.",
        "invalid_client" | "unauthorized_client" => "The provider does not accept the client ID or the client secret.",
        "invalid_grant" => "The provider no longer accepts this sign-in. Start again.",
        "invalid_scope" => "The provider does not allow the scopes openid, email and profile for this application.",
        _ => "The provider refused the sign-in.",
    };
    Trouble::new(format!("{cause} It says: “{}”", shorten(&one_line(description.unwrap_or(code)), 300)))
}

#[derive(Default, Deserialize)]
struct TokenAnswer {
    id_token: Option<String>,
    access_token: Option<String>,
    error: Option<String>,
    error_description: Option<String>,
}

pub(crate) struct Client {
    pub outbound: Outbound,
    pub server: Discovery,
    pub credentials: OidcClient,
    pub redirect_uri: String,
}

/// An ID token's checked claims, and the access token that came with it.
pub(crate) struct Tokens {
    pub claims: Value,
    access_token: Option<String>,
}

impl Client {
    /// Where to send the browser.
    pub(crate) fn authorization_url(
        &self,
        state: &str,
        verifier: &Verifier,
        extra: &[(&str, &str)],
    ) -> Result<String, Trouble> {
        let mut url = self.outbound.address(&self.server.authorization_endpoint)?;
        url.query_pairs_mut().extend_pairs(extra).extend_pairs([
            ("response_type", "code"),
            ("client_id", self.credentials.id.as_str()),
            ("redirect_uri", self.redirect_uri.as_str()),
            ("scope", "openid email profile"),
            ("state", state),
            ("nonce", verifier.nonce().as_str()),
            ("code_challenge", verifier.challenge().as_str()),
            ("code_challenge_method", "S256"),
        ]);
        Ok(url.into())
    }

    /// Exchanges the code that the browser brought back.
    pub(crate) async fn redeem(&self, code: &str, verifier: &Verifier) -> Result<Tokens, Trouble> {
        // A provider lists the ways of sending the secret that it knows, but not which one this client has to use.
        let offers = |way: &str| self.server.token_endpoint_auth_methods_supported.iter().any(|offer| offer == way);
        let (header, form) = (offers("client_secret_basic"), offers("client_secret_post"));
        let mut answer = self.ask_for_tokens(code, verifier, form && !header).await?;
        if header && form && answer.error.as_deref() == Some("invalid_client") {
            answer = self.ask_for_tokens(code, verifier, true).await?;
        }
        if let Some(error) = &answer.error {
            return Err(refusal(error, answer.error_description.as_deref()));
        }
        let token = answer.id_token.ok_or_else(|| Trouble::new("The provider's answer holds no ID token."))?;
        let keys = self.outbound.document(&self.server.jwks_uri).await?;
        let claims = id_token::check(&token, &keys, &self.server.issuer, &self.credentials.id, &verifier.nonce())?;
        Ok(Tokens { claims, access_token: answer.access_token })
    }

    async fn ask_for_tokens(&self, code: &str, verifier: &Verifier, in_form: bool) -> Result<TokenAnswer, Trouble> {
        let OidcClient { id, secret } = &self.credentials;
        let mut fields = vec![
            ("grant_type", "authorization_code"),
            ("code", code),
            ("redirect_uri", self.redirect_uri.as_str()),
            ("code_verifier", verifier.0.as_str()),
        ];
        let authorization = if in_form {
            fields.extend([("client_id", id.as_str()), ("client_secret", secret.as_str())]);
            None
        } else {
            let [id, secret] =
                [id, secret].map(|part| String::from_iter(form_urlencoded::byte_serialize(part.as_bytes())));
            Some(format!("Basic {}", BASE64_STANDARD.encode(format!("{id}:{secret}"))))
        };
        let form = form_urlencoded::Serializer::new(String::new()).extend_pairs(fields).finish();
        let response = self.outbound.ask(&self.server.token_endpoint, authorization, Some(form)).await?;
        let answer: TokenAnswer = serde_json::from_slice(&response.body).unwrap_or_default();
        if answer.error.is_none() {
            response.into_page()?;
        }
        Ok(answer)
    }

    /// Whom a provider's tokens name. Many providers give the address only when asked with the access token.
    pub(crate) async fn person(&self, tokens: Tokens) -> Result<Vouched, Trouble> {
        let Tokens { mut claims, access_token } = tokens;
        if claims["email"].is_null()
            && let Some((endpoint, token)) = self.server.userinfo_endpoint.as_ref().zip(access_token)
        {
            let page = self.outbound.ask(endpoint, Some(format!("Bearer {token}")), None).await?.into_page()?;
            let told: Value = serde_json::from_slice(&page.bytes).unwrap_or_default();
            if told["sub"] != claims["sub"] {
                return Err(Trouble::new("The provider's details about the person do not match its ID token."));
            }
            claims = told;
        }
        Ok(Vouched {
            subject: claims["sub"].as_str().unwrap_or_default().to_owned(),
            email: claims["email"].as_str().map(str::to_owned),
            unverified: claims["email_verified"] == false || claims["email_verified"] == "false",
        })
    }
}
