//! A worker behind an SQS queue.

use std::sync::Arc;

use aws_lambda_events::sqs::{SqsBatchResponse, SqsEvent, SqsMessage};
use lambda_runtime::{LambdaEvent, service_fn};
use lwd_aws::{Consumer, Delivery};
use lwd_platform::{
    Platform,
    work::{Forgiving, Queue, Worker, dead},
};

use crate::{Error, Ports, bucket_events::messages_in, ports::address_of, time_left};

fn deliveries(record: SqsMessage) -> impl Iterator<Item = Delivery> {
    let attempt = record.attributes.get("ApproximateReceiveCount").and_then(|count| count.parse().ok()).unwrap_or(1);
    let (id, receipt) = (record.message_id.unwrap_or_default(), record.receipt_handle.unwrap_or_default());
    let bodies = messages_in(record.body.unwrap_or_default()).into_iter();
    bodies.map(move |body| Delivery { attempt, id: id.clone(), receipt: receipt.clone(), body })
}

/// Handles batches until Lambda ends the process, reporting only the records that failed.
pub async fn serve_queue<W: Worker + 'static>(
    ports: Ports,
    queue: Queue,
    worker: impl FnOnce(Platform) -> anyhow::Result<W>,
) -> Result<(), Error> {
    let (aws, platform) = ports.into_parts();
    let worker = Forgiving(platform.clone(), Arc::new(worker(platform.clone())?));
    let worker = dead::Listing(platform, Arc::new(worker));
    let consumer = Consumer::new(&aws, address_of(queue)?, Arc::new(worker));
    lambda_runtime::run(service_fn(async |event: LambdaEvent<SqsEvent>| {
        let batch = event.payload.records.into_iter().flat_map(deliveries).collect();
        let mut response = SqsBatchResponse::default();
        response.set_failures(consumer.consume(batch, time_left(&event.context)).await);
        Ok::<_, Error>(response)
    }))
    .await
}
