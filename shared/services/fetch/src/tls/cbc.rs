//! The ECDHE suites of TLS 1.2 with AES-CBC, which rustls leaves out and old servers still need.
//!
//! The handshake, keys and certificates stay with rustls, and the cipher and HMAC with their libraries. This file only
//! lays out a record, as RFC 5246, 6.2.3.2 has it: a random IV, and then text, MAC and padding, encrypted.

use std::sync::LazyLock;

use aes::cipher::block_padding::NoPadding;
use aes::cipher::{BlockDecryptMut, BlockEncryptMut, InnerIvInit, KeyInit};
use aes::{Aes128, Aes256};
use ring::hmac;
use ring::rand::{SecureRandom, SystemRandom};
use rustls::crypto::cipher::{
    AeadKey, InboundOpaqueMessage, InboundPlainMessage, KeyBlockShape, MessageDecrypter, MessageEncrypter,
    OutboundOpaqueMessage, OutboundPlainMessage, PrefixedPayload, Tls12AeadAlgorithm, UnsupportedOperationError,
    make_tls12_aad,
};
use rustls::crypto::tls12::Prf;
use rustls::crypto::{ActiveKeyExchange, CipherSuiteCommon};
use rustls::{CipherSuite, ConnectionTrafficSecrets, Error, SupportedCipherSuite, Tls12CipherSuite};
use subtle::{Choice, ConditionallySelectable, ConstantTimeEq, ConstantTimeGreater};

const BLOCK: usize = 16;
const LONGEST_TEXT: usize = 1 << 14;

pub(super) static SUITES: LazyLock<Vec<SupportedCipherSuite>> = LazyLock::new(|| {
    use CipherSuite::*;
    let (sha1, sha256, sha384) = (hmac::HMAC_SHA1_FOR_LEGACY_USE_ONLY, hmac::HMAC_SHA256, hmac::HMAC_SHA384);
    // Each takes its handshake from the GCM suite that has the same signatures and the same hash for deriving keys.
    [
        (TLS_ECDHE_ECDSA_WITH_AES_256_CBC_SHA384, 32, sha384, TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384),
        (TLS_ECDHE_RSA_WITH_AES_256_CBC_SHA384, 32, sha384, TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384),
        (TLS_ECDHE_ECDSA_WITH_AES_128_CBC_SHA256, 16, sha256, TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256),
        (TLS_ECDHE_RSA_WITH_AES_128_CBC_SHA256, 16, sha256, TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256),
        (TLS_ECDHE_ECDSA_WITH_AES_256_CBC_SHA, 32, sha1, TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256),
        (TLS_ECDHE_RSA_WITH_AES_256_CBC_SHA, 32, sha1, TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256),
        (TLS_ECDHE_ECDSA_WITH_AES_128_CBC_SHA, 16, sha1, TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256),
        (TLS_ECDHE_RSA_WITH_AES_128_CBC_SHA, 16, sha1, TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256),
    ]
    .into_iter()
    .filter_map(|(suite, key_len, mac, like)| {
        let like = super::PROVIDER.cipher_suites.iter().find(|known| known.suite() == like)?;
        let SupportedCipherSuite::Tls12(like) = *like else { return None };
        let cbc: &'static Cbc = Box::leak(Box::new(Cbc { key_len, mac, prf: like.prf_provider }));
        let common = CipherSuiteCommon { suite, ..like.common };
        let suite = Tls12CipherSuite { common, prf_provider: cbc, aead_alg: cbc, ..*like };
        Some(SupportedCipherSuite::Tls12(Box::leak(Box::new(suite))))
    })
    .collect()
});

struct Cbc {
    key_len: usize,
    mac: hmac::Algorithm,
    prf: &'static dyn Prf,
}

impl Cbc {
    fn mac_len(&self) -> usize {
        self.mac.digest_algorithm().output_len()
    }

    fn keys(&self, key: &AeadKey, mac_key: &[u8]) -> Box<Keys> {
        let cipher = match self.key_len {
            16 => Cipher::Short(Box::new(Aes128::new(key.as_ref().into()))),
            _ => Cipher::Long(Box::new(Aes256::new(key.as_ref().into()))),
        };
        Box::new(Keys { cipher, mac: hmac::Key::new(self.mac, mac_key), mac_len: self.mac_len() })
    }
}

impl Prf for Cbc {
    fn for_key_exchange(
        &self,
        output: &mut [u8; 48],
        exchange: Box<dyn ActiveKeyExchange>,
        peer_key: &[u8],
        label: &[u8],
        seed: &[u8],
    ) -> Result<(), Error> {
        self.prf.for_key_exchange(output, exchange, peer_key, label, seed)
    }

    /// The key block begins with the two MAC keys. rustls has no place for them there, so they go where it expects IVs.
    fn for_secret(&self, output: &mut [u8], secret: &[u8], label: &[u8], seed: &[u8]) {
        self.prf.for_secret(output, secret, label, seed);
        if label == b"key expansion" {
            output.rotate_left(2 * self.mac_len());
        }
    }
}

impl Tls12AeadAlgorithm for Cbc {
    fn encrypter(&self, key: AeadKey, mac_key: &[u8], _: &[u8]) -> Box<dyn MessageEncrypter> {
        self.keys(&key, mac_key)
    }

    fn decrypter(&self, key: AeadKey, mac_key: &[u8]) -> Box<dyn MessageDecrypter> {
        self.keys(&key, mac_key)
    }

    fn key_block_shape(&self) -> KeyBlockShape {
        KeyBlockShape { enc_key_len: self.key_len, fixed_iv_len: self.mac_len(), explicit_nonce_len: 0 }
    }

    fn extract_keys(
        &self,
        _: AeadKey,
        _: &[u8],
        _: &[u8],
    ) -> Result<ConnectionTrafficSecrets, UnsupportedOperationError> {
        Err(UnsupportedOperationError)
    }
}

enum Cipher {
    Short(Box<Aes128>),
    Long(Box<Aes256>),
}

impl Cipher {
    fn encrypt(&self, record: &mut [u8]) -> Option<()> {
        let (iv, blocks) = record.split_at_mut_checked(BLOCK)?;
        let (iv, length) = (aes::Block::from_slice(iv), blocks.len());
        match self {
            Cipher::Short(aes) => {
                cbc::Encryptor::inner_iv_init(Aes128::clone(aes), iv).encrypt_padded_mut::<NoPadding>(blocks, length)
            }
            Cipher::Long(aes) => {
                cbc::Encryptor::inner_iv_init(Aes256::clone(aes), iv).encrypt_padded_mut::<NoPadding>(blocks, length)
            }
        }
        .ok()
        .map(drop)
    }

    fn decrypt<'a>(&self, record: &'a mut [u8]) -> Option<&'a [u8]> {
        let (iv, blocks) = record.split_at_mut_checked(BLOCK)?;
        let iv = aes::Block::from_slice(iv);
        match self {
            Cipher::Short(aes) => {
                cbc::Decryptor::inner_iv_init(Aes128::clone(aes), iv).decrypt_padded_mut::<NoPadding>(blocks)
            }
            Cipher::Long(aes) => {
                cbc::Decryptor::inner_iv_init(Aes256::clone(aes), iv).decrypt_padded_mut::<NoPadding>(blocks)
            }
        }
        .ok()
    }
}

/// Those of one direction.
struct Keys {
    cipher: Cipher,
    mac: hmac::Key,
    mac_len: usize,
}

impl MessageEncrypter for Keys {
    fn encrypt(&mut self, message: OutboundPlainMessage<'_>, sequence: u64) -> Result<OutboundOpaqueMessage, Error> {
        let length = self.encrypted_payload_len(message.payload.len());
        let mut record = PrefixedPayload::with_capacity(length);
        record.extend_from_slice(&[0; BLOCK]);
        SystemRandom::new().fill(record.as_mut()).map_err(|_| Error::FailedToGetRandomBytes)?;
        record.extend_from_chunks(&message.payload);

        let mut mac = hmac::Context::with_key(&self.mac);
        mac.update(&make_tls12_aad(sequence, message.typ, message.version, message.payload.len()));
        mac.update(&record.as_ref()[BLOCK..]);
        record.extend_from_slice(mac.sign().as_ref());

        let padding = length - record.as_ref().len();
        record.extend_from_slice(&[(padding - 1) as u8; BLOCK][..padding]);
        self.cipher.encrypt(record.as_mut()).ok_or(Error::EncryptError)?;
        Ok(OutboundOpaqueMessage::new(message.typ, message.version, record))
    }

    fn encrypted_payload_len(&self, text: usize) -> usize {
        BLOCK + (text + self.mac_len + 1).next_multiple_of(BLOCK)
    }
}

impl MessageDecrypter for Keys {
    /// The time taken must not tell how long the padding was ("Lucky Thirteen"). So the MAC is checked for every length
    /// that the padding could have, and nothing branches on the record's content before the verdict.
    fn decrypt<'a>(
        &mut self,
        mut message: InboundOpaqueMessage<'a>,
        sequence: u64,
    ) -> Result<InboundPlainMessage<'a>, Error> {
        let plain = self.cipher.decrypt(&mut message.payload).ok_or(Error::DecryptError)?;
        let longest = plain.len().checked_sub(self.mac_len + 1).ok_or(Error::DecryptError)?;
        let (most_padding, padding) = (longest.min(255) as u8, plain[plain.len() - 1]);

        let mut padded = !padding.ct_gt(&most_padding);
        for (back, byte) in (0..=most_padding).zip(plain.iter().rev()) {
            padded &= back.ct_gt(&padding) | byte.ct_eq(&padding);
        }
        let length = longest - usize::from(u8::conditional_select(&0, &padding, padded));

        let shortest = longest - usize::from(most_padding);
        let mut mac = hmac::Context::with_key(&self.mac);
        mac.update(&make_tls12_aad(sequence, message.typ, message.version, length));
        mac.update(&plain[..shortest]);
        let mut signed = Choice::from(0);
        for end in shortest..=longest {
            signed |= end.ct_eq(&length) & mac.clone().sign().as_ref().ct_eq(&plain[end..end + self.mac_len]);
            mac.update(&plain[end..=end]);
        }

        if !bool::from(padded & signed) {
            return Err(Error::DecryptError);
        }
        if length > LONGEST_TEXT {
            return Err(Error::PeerSentOversizedRecord);
        }
        Ok(message.into_plain_message_range(BLOCK..BLOCK + length))
    }
}
