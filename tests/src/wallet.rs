//! A Solana wallet, whose signatures are plain Ed25519. The browser tests sign with each chain's own libraries.

use base64::{Engine, engine::general_purpose::STANDARD as BASE64};
use ring::{
    rand::{SystemRandom, generate},
    signature::{Ed25519KeyPair, KeyPair},
};
use serde_json::{Value, json};

use crate::{Answer, Client, PASSWORD, Team, text};

pub struct Wallet {
    key: Ed25519KeyPair,
    pub address: String,
}

impl Wallet {
    pub fn generate() -> Self {
        let seed: [u8; 32] = generate(&SystemRandom::new()).unwrap().expose();
        let key = Ed25519KeyPair::from_seed_unchecked(&seed).unwrap();
        Self { address: bs58::encode(key.public_key()).into_string(), key }
    }

    /// One that is linked to this person's account.
    pub async fn of(person: &Client) -> Self {
        let wallet = Self::generate();
        wallet.link(person).await.is(201);
        wallet
    }

    pub fn request(&self) -> Value {
        json!({ "chain": "solana", "address": self.address })
    }

    /// The body that answers a challenge.
    pub fn sign(&self, challenge: &Value) -> Value {
        let signature = BASE64.encode(self.key.sign(text(&challenge["message"]).as_bytes()));
        json!({ "nonce": challenge["nonce"], "signature": signature })
    }

    pub async fn challenge(&self, client: &Client) -> Value {
        client.post("/auth/wallet/challenge", self.request()).await.is(200)
    }

    /// The body that links it.
    pub async fn consent(&self, person: &Client) -> Value {
        let mut body = self.sign(&person.post("/me/wallets/challenge", self.request()).await.is(200));
        body["password"] = json!(PASSWORD);
        body
    }

    pub async fn link(&self, person: &Client) -> Answer {
        person.post("/me/wallets", self.consent(person).await).await
    }

    pub async fn log_in(&self, client: &Client) -> Answer {
        client.post("/auth/wallet/login", self.sign(&self.challenge(client).await)).await
    }
}

impl Team {
    pub async fn allow_wallets(&self, allowed: bool) {
        self.put("/sign-in-policy/wallets", json!({ "allowed": allowed })).await.is(204);
    }
}
