use std::{collections::HashMap, sync::Arc, time::Duration};

use lwd_aws::{Aws, SecretIds, SecretsManager};
use lwd_aws_stand_in::{Cloud, Fault};
use lwd_platform::{Clock, ErrorKind, Time, crypto::Secret, ports::Secrets};

use crate::{StillClock, cloud};

const OLD: &str = "old key old key old key old key old key";
const NEW: &str = "new key new key new key new key new key";

struct Vault {
    cloud: Cloud,
    aws: Aws,
    clock: Arc<StillClock>,
}

impl Vault {
    async fn new() -> Self {
        let (cloud, aws) = cloud().await;
        cloud.account().put_secret("signing", OLD, Time::from_millis(0));
        Self { cloud, aws, clock: StillClock::new() }
    }

    /// The adapter in one more instance of a function.
    fn instance(&self) -> SecretsManager {
        let [signing, sealing, model] = ["signing", "sealing", "model"].map(|id| Some(id.to_owned()));
        SecretsManager::new(&self.aws, SecretIds { signing, sealing, model }, self.clock.clone())
    }

    fn put(&self, id: &str, text: &str) {
        self.cloud.account().put_secret(id, text, self.clock.now());
    }

    fn loads(&self) -> usize {
        self.cloud.calls("GetSecretValue").iter().filter(|call| call["VersionStage"] == "AWSCURRENT").count()
    }
}

#[tokio::test]
async fn at_no_moment_of_a_rotation_does_one_instance_refuse_what_another_signed() {
    let vault = Vault::new().await;
    let (early, idle) = (vault.instance(), vault.instance());
    for instance in [&early, &idle] {
        // The worst case: it has only just loaded, and may not load again at once.
        instance.signing_keys(true).await.unwrap();
    }
    vault.put("signing", NEW);
    let late = vault.instance();

    let mut signed_with = vec![Secret::new(OLD)];
    for _ in 0..80 {
        for signer in [&early, &late] {
            signed_with.push(signer.signing_keys(false).await.unwrap().remove(0));
        }
        signed_with.dedup();
        for verifier in [&early, &idle, &late] {
            for key in &signed_with {
                let known = verifier.signing_keys(false).await.unwrap().contains(key);
                assert!(known || verifier.signing_keys(true).await.unwrap().contains(key));
            }
        }
        vault.clock.advance(Duration::from_secs(5));
    }
    for instance in [&early, &idle, &late] {
        assert_eq!(instance.signing_keys(false).await.unwrap(), [NEW, OLD].map(Secret::new));
    }
}

#[tokio::test]
async fn rotating_twice_retires_a_key() {
    let vault = Vault::new().await;
    let instance = vault.instance();
    instance.signing_keys(false).await.unwrap();
    vault.put("signing", NEW);
    vault.put("signing", &NEW.to_uppercase());
    vault.clock.advance(Duration::from_mins(5));

    assert!(!instance.signing_keys(false).await.unwrap().contains(&Secret::new(OLD)));
}

#[tokio::test]
async fn tokens_with_unknown_keys_cause_one_load_in_ten_seconds() {
    let vault = Vault::new().await;
    let instance = vault.instance();
    for _ in 0..30 {
        instance.signing_keys(true).await.unwrap();
        vault.clock.advance(Duration::from_secs(1));
    }
    assert_eq!(vault.loads(), 3);
}

#[tokio::test]
async fn an_outage_or_a_bad_new_value_leaves_the_cached_keys_in_use() {
    let vault = Vault::new().await;
    let warm = vault.instance();
    warm.signing_keys(false).await.unwrap();

    vault.cloud.fail("GetSecretValue", 100, Fault::error(400, "ThrottlingException"));
    vault.clock.advance(Duration::from_mins(5));
    assert_eq!(warm.signing_keys(false).await.unwrap(), [Secret::new(OLD)]);
    assert_eq!(vault.instance().signing_keys(false).await.unwrap_err().kind(), ErrorKind::Unavailable);

    vault.cloud.fail("GetSecretValue", 0, Fault::error(400, "ThrottlingException"));
    vault.put("signing", "short");
    vault.clock.advance(Duration::from_secs(10));
    assert_eq!(warm.signing_keys(false).await.unwrap(), [Secret::new(OLD)]);

    vault.put("signing", NEW);
    vault.clock.advance(Duration::from_secs(10));
    assert_eq!(warm.signing_keys(false).await.unwrap(), [Secret::new(NEW)]);
}

#[tokio::test]
async fn a_new_model_key_is_in_use_within_five_minutes() {
    let vault = Vault::new().await;
    let instance = vault.instance();
    vault.put("model", "{}");
    assert!(instance.model_settings().await.unwrap().is_empty());

    vault.put("model", "\u{feff}{\"LWD_MODEL_KEY\": \"k\", \"LWD_MODEL_NAME\": 4, \"LWD_MODEL_URL\": null}\n");
    assert!(instance.model_settings().await.unwrap().is_empty());
    vault.clock.advance(Duration::from_mins(5));

    let expected = [("LWD_MODEL_KEY", "k"), ("LWD_MODEL_NAME", "4")].map(|(k, v)| (k.to_owned(), v.to_owned()));
    assert_eq!(instance.model_settings().await.unwrap(), HashMap::from(expected));
}

#[tokio::test]
async fn a_malformed_or_missing_secret_is_named_and_never_quoted() {
    let vault = Vault::new().await;
    vault.put("model", "\"sk-confidential\"");

    let error = vault.instance().model_settings().await.unwrap_err().to_string();
    assert!(error.contains("model secret is not a JSON object") && !error.contains("confidential"), "{error}");
    assert_eq!(vault.instance().sealing_key().await.unwrap_err().to_string(), "the secret sealing does not exist");
}
