//! What only the operator may do. It has no route: the right to invoke it is the credential.

use lambda_runtime::{LambdaEvent, service_fn};
use lwd_accounts::operator::{Request, perform};
use lwd_functions::{Error, Ports};

#[tokio::main]
async fn main() -> Result<(), Error> {
    let platform = Ports::start()?.platform();
    lambda_runtime::run(service_fn(async |event: LambdaEvent<Request>| {
        Box::pin(perform(&platform, event.payload)).await.map_err(Error::from)
    }))
    .await
}
