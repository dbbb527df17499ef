//! The platform's ports on AWS. Each adapter makes its own SDK client, so a function links only those that it names.

mod blobs;
mod consumer;
mod failure;
mod federation;
mod gateway;
mod identity;
mod mail;
mod sdk;
mod secrets;
mod textract;
mod transport;
mod trust;

pub use blobs::Bucket;
pub use consumer::{Consumer, Delivery};
pub use federation::Broker;
pub use gateway::UsagePlan;
pub use identity::UserPool;
pub use mail::Ses;
pub use sdk::{Aws, Credentials, setting};
pub use secrets::{SecretIds, SecretsManager};
pub use textract::{NoTextract, Textract};
pub use transport::Carriers;
