//! An API key as it is stored, and as it is spelled: `lwd_{organisation}_{id}_{secret}`.

use lwd_platform::{
    OrganisationId, Platform, ProjectId, Result, Time, WorkspaceId,
    access::{HasTenant, InOrganisation},
    crypto::random_token,
    id,
    table::{Key, Listing, Record},
};
use serde::{Deserialize, Serialize};

const KEYS: &str = "API_KEYS";
/// In hex digits. With the two ids, a key stays within the 128 characters that API Gateway takes.
const SECRET_LENGTH: usize = 48;

id!(ApiKeyId);

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct ApiKey {
    pub id: ApiKeyId,
    pub workspace_id: WorkspaceId,
    pub name: String,
    /// SHA-256 of the whole key.
    pub hash: String,
    /// Its last four characters, by which people tell keys apart.
    pub ending: String,
    /// `None` is every project of the workspace, later ones too.
    pub project_ids: Option<Vec<ProjectId>>,
    #[serde(default)]
    pub reads_work: bool,
    pub gateway_id: Option<String>,
    pub created_by: String,
    pub created_at: Time,
}

impl ApiKey {
    pub(crate) fn all<'a>(platform: &'a Platform, tenant: &impl HasTenant) -> Listing<'a, Self> {
        platform.table().list(tenant, KEYS)
    }

    /// A new key for this id.
    pub(crate) fn spell(organisation: OrganisationId, id: ApiKeyId) -> String {
        format!("lwd_{organisation}_{id}_{}", &random_token()[..SECRET_LENGTH])
    }

    /// Where the record of a key would be.
    pub(crate) fn address(key: &str) -> Option<(OrganisationId, ApiKeyId)> {
        let mut parts = key.strip_prefix("lwd_")?.split('_');
        Some((parts.next()?.parse().ok()?, parts.next()?.parse().ok()?))
    }

    pub(crate) async fn detach(&self, platform: &Platform) -> Result<()> {
        match platform.gateway().zip(self.gateway_id.as_deref()) {
            Some((gateway, id)) => gateway.detach_key(id).await,
            None => Ok(()),
        }
    }
}

impl Record for ApiKey {
    const KIND: &'static str = "API key";
    const HIDDEN: &'static [&'static str] = &["hash"];
    type Level = InOrganisation;
    type Id = ApiKeyId;

    fn id(&self) -> ApiKeyId {
        self.id
    }

    fn key(id: &ApiKeyId) -> Key {
        Key::new(KEYS, id)
    }
}

/// Apart from the key, so that a use never clashes with a revocation.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct LastUse {
    pub key: ApiKeyId,
    pub at: Time,
}

impl Record for LastUse {
    const KIND: &'static str = "API key's last use";
    const AUDITED: bool = false;
    type Level = InOrganisation;
    type Id = ApiKeyId;

    fn id(&self) -> ApiKeyId {
        self.key
    }

    fn key(id: &ApiKeyId) -> Key {
        Key::new("API_KEY_USES", id)
    }
}

/// Takes all of an organisation's keys off the gateway, before its records are deleted.
pub async fn detach_keys(platform: &Platform, tenant: &impl HasTenant) -> Result<()> {
    for key in ApiKey::all(platform, tenant).all().await? {
        key.detach(platform).await?;
    }
    Ok(())
}
