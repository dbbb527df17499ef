use lwd_aws::UsagePlan;
use lwd_aws_stand_in::{ApiKey, Fault};
use lwd_platform::{ErrorKind, ports::Gateway};

use crate::{SDK_ATTEMPTS, cloud};

const KEY: &str = "lwd_0123456789abcdef_0123456789";

#[tokio::test]
async fn a_key_joins_the_plan_through_a_throttle_and_can_be_removed_twice() {
    let (cloud, aws) = cloud().await;
    let plan = UsagePlan::new(&aws, "plan".to_owned());
    cloud.fail("CreateApiKey", SDK_ATTEMPTS - 1, Fault::error(429, "TooManyRequestsException"));

    let id = plan.attach_key("Intranet", KEY).await.unwrap();

    let expected = ApiKey { value: KEY.to_owned(), enabled: true, plan: Some("plan".to_owned()) };
    assert_eq!(cloud.account().api_keys, [(id.clone(), expected)].into());
    for _ in 0..2 {
        plan.detach_key(&id).await.unwrap();
    }
    assert!(cloud.account().api_keys.is_empty());
}

#[tokio::test]
async fn a_key_that_cannot_join_the_plan_is_not_left_behind() {
    let (cloud, aws) = cloud().await;
    cloud.fail("CreateUsagePlanKey", SDK_ATTEMPTS, Fault::error(429, "TooManyRequestsException"));

    let error = UsagePlan::new(&aws, "plan".to_owned()).attach_key("Intranet", KEY).await.unwrap_err();

    assert_eq!(error.kind(), ErrorKind::Unavailable);
    assert!(cloud.account().api_keys.is_empty());
}

#[tokio::test]
async fn a_removal_that_is_refused_is_an_error() {
    let (cloud, aws) = cloud().await;
    cloud.fail("DeleteApiKey", 1, Fault::error(403, "AccessDeniedException"));

    UsagePlan::new(&aws, "plan".to_owned()).detach_key("any").await.unwrap_err();
}
