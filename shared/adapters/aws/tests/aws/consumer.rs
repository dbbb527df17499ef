use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

use async_trait::async_trait;
use lwd_aws::{Consumer, Delivery};
use lwd_aws_stand_in::{Cloud, Fault};
use lwd_platform::{
    Error, Result,
    work::{Envelope, MAX_ATTEMPTS, Queue, Worker},
};
use tokio::sync::Barrier;

use crate::{cloud, message};

const AMPLE: Duration = Duration::from_mins(1);

/// Does what a message's kind says.
struct Obedient {
    meeting: Barrier,
    abandoned: Mutex<Vec<String>>,
}

#[async_trait]
impl Worker for Obedient {
    async fn handle(&self, message: &Envelope) -> Result<()> {
        match message.kind.as_str() {
            "fail" => return Err(Error::conflict("as told")),
            "panic" => panic!("as told"),
            "hang" => std::future::pending().await,
            "meet" => _ = self.meeting.wait().await,
            _ => {}
        }
        Ok(())
    }

    async fn abandon(&self, message: &Envelope) -> Result<()> {
        self.abandoned.lock().unwrap().push(message.kind.clone());
        assert_ne!(message.kind, "panic", "as told");
        Ok(())
    }
}

async fn consumer() -> (Cloud, Consumer, Arc<Obedient>) {
    let (cloud, aws) = cloud().await;
    let worker = Arc::new(Obedient { meeting: Barrier::new(3), abandoned: Mutex::default() });
    (cloud, Consumer::new(&aws, "queue".to_owned(), worker.clone()), worker)
}

fn delivery(kind: &str, attempt: u32) -> Delivery {
    let body = serde_json::to_string(&message(Queue::Fetch, kind)).unwrap();
    Delivery { id: kind.to_owned(), receipt: format!("receipt of {kind}"), attempt, body }
}

#[tokio::test]
async fn records_run_at_the_same_time() {
    let (cloud, consumer, _) = consumer().await;
    assert_eq!(consumer.consume(vec![delivery("meet", 1); 3], AMPLE).await, [""; 0]);
    assert!(cloud.calls("ChangeMessageVisibility").is_empty());
}

#[tokio::test]
async fn an_error_a_panic_a_hang_and_nonsense_each_fail_only_their_own_record() {
    let (_cloud, consumer, worker) = consumer().await;
    let mut batch = ["fail", "succeed", "panic", "hang", "succeed"].map(|kind| delivery(kind, 1)).to_vec();
    batch.push(Delivery { body: "<html>".to_owned(), ..delivery("nonsense", 1) });

    assert_eq!(consumer.consume(batch, Duration::from_secs(4)).await, ["fail", "panic", "hang", "nonsense"]);
    assert!(worker.abandoned.lock().unwrap().is_empty());
}

#[tokio::test]
async fn a_failed_record_comes_back_later_each_time_and_is_abandoned_only_after_the_last() {
    let (cloud, consumer, worker) = consumer().await;
    for attempt in 1..=MAX_ATTEMPTS + 1 {
        assert!(worker.abandoned.lock().unwrap().is_empty());
        assert_eq!(consumer.consume(vec![delivery("fail", attempt)], AMPLE).await, ["fail"]);
    }
    assert_eq!(*worker.abandoned.lock().unwrap(), ["fail"]);

    let calls = cloud.calls("ChangeMessageVisibility");
    assert_eq!(calls.len(), MAX_ATTEMPTS as usize + 1);
    for (call, wait) in calls.iter().zip([4..=6, 16..=24, 64..=96, 256..=384, 1024..=1536, 0..=0, 0..=0]) {
        assert_eq!([&call["QueueUrl"], &call["ReceiptHandle"]], ["queue", "receipt of fail"]);
        assert!(wait.contains(&call["VisibilityTimeout"].as_u64().unwrap()), "{call}");
    }
}

#[tokio::test]
async fn a_record_whose_attempts_all_ended_the_process_is_given_up_without_another() {
    let (_cloud, consumer, worker) = consumer().await;
    assert_eq!(consumer.consume(vec![delivery("succeed", MAX_ATTEMPTS + 1)], AMPLE).await, ["succeed"]);
    assert_eq!(*worker.abandoned.lock().unwrap(), ["succeed"]);
}

#[tokio::test]
async fn a_failure_is_reported_even_when_tidying_up_after_it_fails_too() {
    let (cloud, consumer, worker) = consumer().await;
    cloud.fail("ChangeMessageVisibility", 1, Fault::error(400, "ReceiptHandleIsInvalid"));
    let batch = vec![delivery("panic", MAX_ATTEMPTS + 1), delivery("succeed", MAX_ATTEMPTS)];

    assert_eq!(consumer.consume(batch, AMPLE).await, ["panic"]);
    assert_eq!(*worker.abandoned.lock().unwrap(), ["panic"]);
}
