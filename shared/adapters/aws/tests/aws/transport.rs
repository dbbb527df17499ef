use std::{sync::Arc, time::Duration};

use lwd_aws::{Aws, Carriers};
use lwd_aws_stand_in::Fault;
use lwd_platform::{
    Clock, Platform, Setup,
    ports::{
        Handover::{Delivered, Kept},
        Transport,
    },
    work::{Envelope, Queue, Work},
};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::{SDK_ATTEMPTS, StillClock, cloud, message};

fn carriers(aws: &Aws, clock: Arc<dyn Clock>) -> Carriers {
    let queues = [(Queue::Fetch, "fetch".to_owned()), (Queue::Extract, "extract".to_owned())];
    Carriers::new(clock).with_queues(aws, queues).with_bus(aws, "bus".to_owned())
}

fn envelope(json: &Value) -> Envelope {
    serde_json::from_str(json.as_str().unwrap()).unwrap()
}

#[tokio::test]
async fn each_message_goes_to_its_own_queue_in_its_organisations_group() {
    let (cloud, aws) = cloud().await;
    let messages = [Queue::Extract, Queue::Events, Queue::Notify, Queue::Fetch].map(|queue| message(queue, "a.kind"));

    let handovers = carriers(&aws, StillClock::new()).send(&messages).await;

    assert_eq!(handovers, [Delivered, Delivered, Kept, Delivered], "this function has no notify queue");
    let account = cloud.account();
    for (queue, message) in [("extract", &messages[0]), ("fetch", &messages[3])] {
        let [entry] = &account.queues[queue][..] else { panic!("not one message in {queue}") };
        assert_eq!(&envelope(&entry["MessageBody"]), message);
        assert_eq!(entry["MessageGroupId"], message.tenant.organisation.to_string());
    }
    let event = &account.events[0];
    assert_eq!([&event["EventBusName"], &event["Source"], &event["DetailType"]], ["bus", "legalwatchdog", "a.kind"]);
    assert_eq!(envelope(&event["Detail"]), messages[1]);
}

#[tokio::test]
async fn nothing_arrives_early_and_what_a_queue_cannot_hold_back_is_kept() {
    let ((cloud, aws), clock) = (cloud().await, StillClock::new());
    let due_in = |queue, ms| Envelope { not_before: clock.now() + Duration::from_millis(ms), ..message(queue, "late") };
    let fetches = [1_200, 900_000, 900_001].map(|ms| due_in(Queue::Fetch, ms));
    let messages = [&fetches[..], &[due_in(Queue::Events, 1)]].concat();
    let carriers = carriers(&aws, clock.clone());

    assert_eq!(carriers.send(&messages).await, [Delivered, Delivered, Kept, Kept]);
    clock.advance(Duration::from_mins(1));
    assert_eq!(carriers.send(&messages[2..]).await, [Delivered, Delivered]);

    let delays: Vec<_> = cloud.account().queues["fetch"].iter().map(|entry| entry["DelaySeconds"].clone()).collect();
    assert_eq!(delays, [2, 900, 841]);
}

#[tokio::test]
async fn many_large_or_oddly_spelled_messages_all_arrive_whole() {
    let (cloud, aws) = cloud().await;
    let bodies = [vec!["x".repeat(380_000); 5], vec!["\u{0}\u{fffe}\u{ffff}€".to_owned(); 23]].concat();
    let to = |queue| bodies.iter().map(move |body| Envelope { body: json!(body), ..message(queue, "large") });
    let messages: Vec<_> = to(Queue::Fetch).chain(to(Queue::Events)).collect();

    assert_eq!(carriers(&aws, StillClock::new()).send(&messages).await, vec![Delivered; messages.len()]);

    let account = cloud.account();
    let queued = account.queues["fetch"].iter().map(|entry| envelope(&entry["MessageBody"]));
    let mut arrived: Vec<_> = queued.chain(account.events.iter().map(|event| envelope(&event["Detail"]))).collect();
    arrived.sort_by_key(|message| message.id);
    assert!(arrived == messages);
}

#[tokio::test]
async fn only_the_entries_refused_under_http_200_are_kept() {
    let (cloud, aws) = cloud().await;
    let refused = json!({"Id": "0", "Code": "InternalError", "SenderFault": false});
    cloud.fail("SendMessageBatch", 1, Fault::answer(json!({"Successful": [{"Id": "2"}], "Failed": [refused]})));
    let entries = json!([{"EventId": "1"}, {"ErrorCode": "ThrottlingException"}]);
    cloud.fail("PutEvents", 1, Fault::answer(json!({"FailedEntryCount": 1, "Entries": entries})));
    let messages = [Queue::Fetch, Queue::Events, Queue::Fetch, Queue::Events].map(|queue| message(queue, "any"));

    assert_eq!(carriers(&aws, StillClock::new()).send(&messages).await, [Kept, Delivered, Delivered, Kept]);
}

#[tokio::test]
async fn a_short_throttle_is_outlasted_and_a_long_one_holds_up_no_other_service() {
    let (cloud, aws) = cloud().await;
    cloud.fail("SendMessageBatch", SDK_ATTEMPTS - 1, Fault::error(400, "RequestThrottled"));
    cloud.fail("PutEvents", SDK_ATTEMPTS, Fault::error(400, "ThrottlingException"));
    let messages = [message(Queue::Fetch, "any"), message(Queue::Events, "any")];

    assert_eq!(carriers(&aws, StillClock::new()).send(&messages).await, [Delivered, Kept]);
}

#[derive(Serialize, Deserialize)]
struct Errand;

impl Work for Errand {
    const KIND: &'static str = "errand";
    const QUEUE: Queue = Queue::Fetch;
}

#[tokio::test]
async fn a_message_committed_while_sqs_is_down_is_sent_by_the_sweep_once() {
    let (cloud, aws) = cloud().await;
    let transport: Arc<dyn Transport> = Arc::new(carriers(&aws, StillClock::new()));
    let table = aws.table(lwd_aws_stand_in::TABLE.to_owned());
    let platform = Platform::new(Setup { transport: Some(transport), ..Setup::new(table, "https://app.example") });
    let tenant = message(Queue::Fetch, "any").tenant;
    cloud.fail("SendMessageBatch", SDK_ATTEMPTS, Fault::error(503, "ServiceUnavailable"));

    platform.bookkeeping(&tenant).enqueue(&Errand).commit().await.unwrap();
    assert!(cloud.account().queues.is_empty());

    assert_eq!(platform.sweep_outbox(Duration::ZERO).await.unwrap(), 1);
    assert_eq!(platform.sweep_outbox(Duration::ZERO).await.unwrap(), 0);
    assert_eq!(envelope(&cloud.account().queues["fetch"][0]["MessageBody"]).kind, Errand::KIND);
}

#[tokio::test]
async fn visits_that_a_host_has_put_off_are_a_group_apart_from_their_organisations() {
    let ((cloud, aws), clock) = (cloud().await, StillClock::new());
    let first = Envelope { host: Some(lwd_platform::work::Host(7)), ..message(Queue::Fetch, "a.visit") };
    let (organisation, not_before) = (first.tenant.organisation, clock.now() + Duration::from_secs(40));

    carriers(&aws, clock).send(&[first.clone(), Envelope { not_before, ..first }]).await;

    let groups: Vec<_> = cloud.account().queues["fetch"].iter().map(|it| it["MessageGroupId"].clone()).collect();
    assert_eq!(groups, [organisation.to_string(), format!("{organisation}-7")]);
}
