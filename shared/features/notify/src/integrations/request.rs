//! One attempt to post to an integration, through the address guard.

use std::time::Duration;

use lwd_fetch::{Failure, Guard, retry_after};
use lwd_platform::{Error, Platform, Result, access::Tenant};
use reqwest::{Response, header};

use super::{
    Integration,
    delivery::{Attempt, Delivery},
    signing::Keys,
};

const TIME_LIMIT: Duration = Duration::from_secs(15);

pub(super) fn guard(platform: &Platform) -> Guard {
    Guard::new(platform.allows_private_hosts())
}

/// Gives what came of it, and how long the receiver asked to be left alone. An error is the product's own.
pub(super) async fn post(
    platform: &Platform,
    tenant: Tenant,
    integration: &Integration,
    delivery: &Delivery,
) -> Result<(Attempt, Option<Duration>)> {
    let (guard, at) = (guard(platform), platform.now());
    let failed = |failure: Failure| Ok((Attempt { at, http_status: None, detail: failure.reason }, None));
    // Judged again, as the operator may no longer allow what was saved.
    let url = match guard.check_url(&platform.unseal::<String>(&tenant, &integration.address).await?) {
        Ok(url) => url,
        Err(refusal) => return failed(refusal.into()),
    };
    let client = guard.client().timeout(TIME_LIMIT).build().map_err(Error::internal)?;
    let mut request = client.post(url).header(header::CONTENT_TYPE, "application/json").body(delivery.body.clone());
    if let Some(sealed) = &integration.secrets {
        let keys: Keys = platform.unseal(&tenant, sealed).await?;
        for (name, value) in keys.headers(&delivery.webhook_id(), at, &delivery.body)? {
            request = request.header(name, value);
        }
    }
    match request.send().await {
        Ok(response) => {
            let pause = response.headers().get(header::RETRY_AFTER).and_then(|wait| retry_after(wait.to_str().ok()?));
            let http_status = Some(response.status().as_u16());
            Ok((Attempt { at, http_status, detail: explain(response).await }, pause))
        }
        Err(error) => failed(error.into()),
    }
}

/// Of the body, only a short code such as Slack's `channel_not_found` is kept: an error page may repeat the address.
async fn explain(mut response: Response) -> String {
    let meaning = match response.status().as_u16() {
        200..=299 => return "The receiver accepted it.".to_owned(),
        300..=399 => "The receiver redirects to another address, which is not followed. Enter the final address.",
        401 | 403 => "The receiver refused it as not allowed.",
        404 => "The receiver does not know this address.",
        410 => "The receiver says that this address is gone for good.",
        429 => "The receiver asks for fewer messages.",
        500.. => "The receiver has a fault of its own.",
        _ => "The receiver refused it.",
    };
    let start = response.chunk().await.ok().flatten().unwrap_or_default();
    let is_code =
        (1..=50).contains(&start.len()) && start.iter().all(|byte| byte.is_ascii_lowercase() || *byte == b'_');
    if is_code { format!("{meaning} It said “{}”.", String::from_utf8_lossy(&start)) } else { meaning.to_owned() }
}
