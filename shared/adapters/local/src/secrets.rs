//! Keys in the data folder, and the operator's model settings from the environment.

use std::{collections::HashMap, fs};

use anyhow::{Context, ensure};
use async_trait::async_trait;
use lwd_platform::{
    Result,
    crypto::{Secret, random_token},
    ports::Secrets,
};

use crate::{DataFolder, data::staged};

pub(crate) struct KeyFiles {
    signing: Secret,
    sealing: Secret,
}

fn key(data: &DataFolder, name: &str) -> anyhow::Result<Secret> {
    let path = data.join("keys").join(name);
    if !path.exists() {
        // If another process made it first, its key is the one that is read below.
        drop(staged(&path, random_token().as_bytes())?.persist_noclobber(&path));
    }
    let text = fs::read_to_string(&path).with_context(|| format!("{} cannot be read", path.display()))?;
    ensure!(text.trim().len() >= 32, "{} is too short to be a key: restore it from a backup", path.display());
    Ok(Secret::new(text.trim()))
}

impl KeyFiles {
    pub(crate) fn open(data: &DataFolder) -> anyhow::Result<Self> {
        Ok(Self { signing: key(data, "signing")?, sealing: key(data, "sealing")? })
    }

    pub(crate) fn signing_key(&self) -> Secret {
        self.signing.clone()
    }
}

#[async_trait]
impl Secrets for KeyFiles {
    async fn signing_keys(&self, _doubt_cache: bool) -> Result<Vec<Secret>> {
        Ok(vec![self.signing.clone()])
    }

    async fn sealing_key(&self) -> Result<Secret> {
        Ok(self.sealing.clone())
    }

    async fn model_settings(&self) -> Result<HashMap<String, String>> {
        let text = |(name, value): (std::ffi::OsString, std::ffi::OsString)| {
            name.into_string().ok().zip(value.into_string().ok())
        };
        let about_models = |name: &str| name.starts_with("LWD_") && name.contains("_MODEL_");
        Ok(std::env::vars_os().filter_map(text).filter(|(name, _)| about_models(name)).collect())
    }
}
