//! How each chain writes an address and signs a text. Nothing here asks a network.

use base64::{Engine, engine::general_purpose::STANDARD as BASE64};
use bech32::{Bech32, Hrp};
use k256::ecdsa::{RecoveryId, Signature, VerifyingKey};
use ring::signature::{ED25519, UnparsedPublicKey};
use ripemd::Ripemd160;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use sha3::Keccak256;
use utoipa::ToSchema;

/// Decoding base 58 takes quadratic time.
const LONGEST_ADDRESS: usize = 64;
const COSMOS_HUB: Hrp = Hrp::parse_unchecked("cosmos");

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = WalletChain)]
pub(crate) enum Chain {
    Ethereum,
    Solana,
    Cosmos,
}

impl Chain {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ethereum => "Ethereum",
            Self::Solana => "Solana",
            Self::Cosmos => "Cosmos",
        }
    }

    /// The address as this chain's wallets show it, if it is one.
    pub fn address(self, text: &str) -> Option<String> {
        match self {
            _ if text.len() > LONGEST_ADDRESS => None,
            Self::Ethereum => {
                let bytes = hex::decode(text.strip_prefix("0x")?).ok()?;
                (bytes.len() == 20).then(|| ethereum_address(&bytes))
            }
            Self::Solana => solana_key(text).map(|key| bs58::encode(key).into_string()),
            Self::Cosmos => {
                let (prefix, bytes) = bech32::decode(text).ok()?;
                cosmos_address(&bytes).filter(|_| prefix == COSMOS_HUB && bytes.len() == 20)
            }
        }
    }

    /// Whether the key behind `address` made this signature of `message`.
    pub fn signed(self, address: &str, message: &str, signature: &str) -> bool {
        match self {
            Self::Ethereum => ethereum_signer(message, signature).is_some_and(|signer| signer == address),
            Self::Solana => solana_key(address).zip(BASE64.decode(signature).ok()).is_some_and(|(key, signature)| {
                UnparsedPublicKey::new(&ED25519, key).verify(message.as_bytes(), &signature).is_ok()
            }),
            // Its signatures do not say which of two keys made them.
            Self::Cosmos => [false, true]
                .into_iter()
                .any(|odd| cosmos_signer(address, message, signature, odd).is_some_and(|signer| signer == address)),
        }
    }
}

fn recover(hash: &[u8], signature: &[u8], odd: bool) -> Option<VerifyingKey> {
    VerifyingKey::recover_from_prehash(hash, &Signature::from_slice(signature).ok()?, RecoveryId::new(odd, false)).ok()
}

/// With the capitals of EIP-55, which EIP-4361 asks for.
fn ethereum_address(bytes: &[u8]) -> String {
    let lower = hex::encode(bytes);
    let hash = hex::encode(Keccak256::digest(&lower));
    let cased =
        lower.chars().zip(hash.chars()).map(|(c, nibble)| if nibble >= '8' { c.to_ascii_uppercase() } else { c });
    "0x".chars().chain(cased).collect()
}

/// `personal_sign`, of EIP-191.
fn ethereum_signer(message: &str, signature: &str) -> Option<String> {
    let bytes = hex::decode(signature.strip_prefix("0x")?).ok()?;
    let (parity, signature) = bytes.split_last()?;
    // Some hardware wallets count from 0, not from 27.
    let odd = match parity {
        0 | 27 => false,
        1 | 28 => true,
        _ => return None,
    };
    let hash = Keccak256::digest(format!("\x19Ethereum Signed Message:\n{}{message}", message.len()));
    let point = recover(&hash, signature, odd)?.to_sec1_point(false);
    Some(ethereum_address(&Keccak256::digest(&point.as_bytes()[1..])[12..]))
}

fn solana_key(address: &str) -> Option<[u8; 32]> {
    bs58::decode(address).into_vec().ok()?.try_into().ok()
}

fn cosmos_address(bytes: &[u8]) -> Option<String> {
    bech32::encode::<Bech32>(COSMOS_HUB, bytes).ok()
}

/// ADR-36 signs a transaction that no chain would take, as Amino JSON: sorted keys, and no spaces.
fn cosmos_signer(address: &str, message: &str, signature: &str, odd: bool) -> Option<String> {
    let data = BASE64.encode(message);
    let sent = format!(r#"{{"type":"sign/MsgSignData","value":{{"data":"{data}","signer":"{address}"}}}}"#);
    let document = format!(
        r#"{{"account_number":"0","chain_id":"","fee":{{"amount":[],"gas":"0"}},"memo":"","msgs":[{sent}],"sequence":"0"}}"#
    );
    let point = recover(&Sha256::digest(document), &BASE64.decode(signature).ok()?, odd)?.to_sec1_point(true);
    cosmos_address(&Ripemd160::digest(Sha256::digest(point.as_bytes())))
}
