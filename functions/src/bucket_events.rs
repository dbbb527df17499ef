//! S3 writes to the documents queue in a form of its own.

use lwd_platform::{Clock, SystemClock, arrival::Arrived, work::Envelope};
use serde_json::Value;

fn arrival(record: &Value) -> Option<String> {
    // S3 encodes a key as a form would.
    let (key, _) = url::form_urlencoded::parse(record["s3"]["object"]["key"].as_str()?.as_bytes()).next()?;
    let (tenant, arrived) = Arrived::at(&key)?;
    serde_json::to_string(&Envelope::new(tenant, &arrived, SystemClock.now()).ok()?).ok()
}

/// The messages that a record's body stands for. S3's test event stands for none, and any other body for itself.
pub(crate) fn messages_in(body: String) -> Vec<String> {
    match serde_json::from_str::<Value>(&body) {
        Ok(event) if event["Event"] == "s3:TestEvent" => Vec::new(),
        Ok(Value::Object(ref event)) if let Some(Value::Array(records)) = event.get("Records") => {
            records.iter().filter_map(arrival).collect()
        }
        _ => vec![body],
    }
}
