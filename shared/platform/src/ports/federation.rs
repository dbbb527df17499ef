//! A broker between the product and organisations' own identity providers.

use async_trait::async_trait;

/// Cognito, on AWS. Without one, the product speaks OIDC to the provider itself.
#[async_trait]
pub trait Federation: Send + Sync {}
