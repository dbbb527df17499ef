//! What an account keeps of its second step.

use lwd_platform::crypto::{Sealed, random_token, sha256};
use serde::{Deserialize, Serialize};

const RECOVERY_CODES: usize = 10;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct SecondStep {
    pub secret: Sealed,
    /// The half minute of the last code that was taken. Only later ones are.
    pub last_step: u64,
    pub recovery_hashes: Vec<String>,
}

impl SecondStep {
    pub fn recovery_codes_left(&self) -> usize {
        self.recovery_hashes.len()
    }

    /// Replaces the recovery codes, and gives the new ones. With 80 bits each, a plain hash keeps them.
    pub fn renew_recovery_codes(&mut self) -> Vec<String> {
        let code = |random: String| [0, 5, 10, 15].map(|at| &random[at..at + 5]).join("-");
        let codes: Vec<_> = std::iter::repeat_with(random_token).take(RECOVERY_CODES).map(code).collect();
        self.recovery_hashes = codes.iter().map(|code| sha256(as_meant(code))).collect();
        codes
    }
}

/// Apps show codes in groups, and people type them so.
pub(crate) fn as_meant(code: &str) -> String {
    code.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
}
