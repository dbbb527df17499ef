//! Takes SES's bounces and complaints from SNS, so that mail to those addresses stops.

use lambda_runtime::{LambdaEvent, service_fn};
use lwd_functions::{Error, Ports};
use serde_json::Value;

#[tokio::main]
async fn main() -> Result<(), Error> {
    let platform = Ports::start()?.platform();
    lambda_runtime::run(service_fn(async |event: LambdaEvent<Value>| {
        let records = event.payload["Records"].as_array().ok_or("this is not an SNS event")?;
        // When the topic is first named, SES tries it with a sentence that is not JSON.
        let reports = records.iter().filter_map(|record| record["Sns"]["Message"].as_str()?.parse::<Value>().ok());
        for report in reports {
            Box::pin(lwd_notify::take_ses_event(&platform, &report)).await?;
        }
        Ok::<_, Error>(())
    }))
    .await
}
