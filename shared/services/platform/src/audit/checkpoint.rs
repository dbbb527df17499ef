//! A signed statement of where each lane ended. Whoever keeps one can show that the trail was rewritten or cut back.

use std::{fmt, str::FromStr};

use super::{Head, LANES};
use crate::{OrganisationId, Platform, Result, Time, access::HasTenant, signing::PublicKey};

const OPENING: &str = "LegalWatchDog-checkpoint-1";
const SIGNED: &str = "signed";

/// It names hashes alone, so whoever is handed one learns nothing of what the organisation does, or of how much.
#[derive(Debug, Clone)]
pub struct Checkpoint {
    pub organisation: OrganisationId,
    pub at: Time,
    pub key: PublicKey,
    /// The hash of each lane's last entry, which vouches for all before it.
    pub heads: Vec<String>,
    signature: Vec<u8>,
}

impl Checkpoint {
    /// Its name in a zip.
    pub const FILE: &'static str = "audit-checkpoint.txt";

    /// Of the organisation's trail as it stands.
    pub async fn take(platform: &Platform, tenant: &impl HasTenant) -> Result<Self> {
        let (at, key) = (platform.now(), platform.evidence_key().await?);
        let found = platform.table().find_many::<Head>(tenant, (0..LANES).collect()).await?;
        let heads = (0..LANES).filter_map(|lane| found.get(&lane)).filter(|head| head.sequence > 0);
        let heads = heads.map(|head| head.hash.clone()).collect();
        let organisation = tenant.tenant().organisation;
        let unsigned = Self { organisation, at, key: key.public(), heads, signature: Vec::new() };
        Ok(Self { signature: key.sign(unsigned.statement().as_bytes()), ..unsigned })
    }

    fn statement(&self) -> String {
        format!("{OPENING} {} {} {} {}", self.organisation, self.at, self.key.hex(), self.heads.join(" "))
    }

    fn read<'a>(mut words: impl Iterator<Item = &'a str>) -> Option<Self> {
        let organisation = words.next()?.parse().ok()?;
        let at = Time::try_from(words.next()?.to_owned()).ok()?;
        let key = PublicKey::from_hex(words.next()?)?;
        let heads = words.by_ref().take_while(|word| *word != SIGNED).map(str::to_owned).collect();
        let signature = hex::decode([words.next()?.get(..64)?, words.next()?.get(..64)?].concat()).ok()?;
        Some(Self { organisation, at, key, heads, signature })
    }
}

/// One line, of words so short that mail can wrap between them.
impl fmt::Display for Checkpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (first, second) = self.signature.split_at(self.signature.len() / 2);
        write!(f, "{} {SIGNED} {} {}", self.statement(), hex::encode(first), hex::encode(second))
    }
}

/// The first one in a text, such as a whole mail, however it was wrapped or quoted. Its signature must fit its own key.
impl FromStr for Checkpoint {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (_, rest) = text
            .split_once(OPENING)
            .ok_or("There is no checkpoint here: one begins with “LegalWatchDog-checkpoint”.")?;
        let words = rest.split(|c: char| !c.is_ascii_alphanumeric() && !"-:.".contains(c));
        let found = Self::read(words.filter(|word| !word.is_empty()).take(usize::from(LANES) + 6));
        (found.filter(|it| it.key.signed(it.statement().as_bytes(), &it.signature)))
            .ok_or("This checkpoint is cut short or was altered: its signature does not fit.")
    }
}
