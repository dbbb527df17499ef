//! Tells a service that is busy from one that will refuse again.

use aws_sdk_dynamodb::error::{ProvideErrorMetadata, SdkError};
use lwd_platform::Error;

const THROTTLES: [&str; 4] =
    ["ThrottlingException", "RequestThrottled", "TooManyRequestsException", "LimitExceededException"];

/// An error that the SDK has already retried as far as it will.
pub(crate) fn failure<E: ProvideErrorMetadata + std::error::Error + Send + Sync + 'static>(
    error: SdkError<E>,
) -> Error {
    let status = error.raw_response().map(|response| response.status());
    let refused = match status {
        Some(status) => status.is_client_error() && !THROTTLES.contains(&error.code().unwrap_or_default()),
        None => matches!(error, SdkError::ConstructionFailure(_)),
    };
    // An answer to HEAD has no body, so its status is all that says why.
    let cause = anyhow::Error::new(error).context(status.map_or("no answer".to_owned(), |code| format!("HTTP {code}")));
    if refused { Error::internal(cause) } else { Error::unavailable(cause) }
}
