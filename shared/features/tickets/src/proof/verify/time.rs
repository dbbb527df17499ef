//! A bundle's time stamp: that it is of this bundle, and who gave it.

use std::io::{Read, Seek};

use lwd_platform::signing::PublicKey;
use rustls::pki_types::{CertificateDer, pem::PemObject};

use super::{Fault, FaultKind, TimeStamp, Unreadable, Verification, archive::Archive};
use crate::proof::{
    manifest::{STAMP, STAMP_SIGNATURE},
    stamp::Token,
};

impl Verification {
    pub(super) fn check_stamp(&mut self, archive: &mut Archive<impl Read + Seek>, key: PublicKey, signature: &[u8]) {
        let [Some(answer), Some(seal)] = [STAMP, STAMP_SIGNATURE].map(|name| self.unless_faulty(archive.read(name)))
        else {
            return;
        };
        let token = Token::read(&answer).filter(|token| key.signed(&answer, &seal) && token.stamps(signature));
        match token.map(|token| token.at) {
            Some(at) => self.time_stamp = Some(TimeStamp { at, confirmed: false, answer }),
            None => {
                let what = format!("or {STAMP_SIGNATURE} was altered: it is not this bundle's time stamp.");
                self.faults.push(Fault::new(FaultKind::Altered, STAMP, &what));
            }
        }
    }

    /// Demands a time stamp from a service under one of these authorities, whose certificates are in PEM.
    pub fn demand_stamp_under(&mut self, authorities: &[u8]) -> Result<(), Unreadable> {
        let authorities: Vec<_> = CertificateDer::pem_slice_iter(authorities).map_while(Result::ok).collect();
        if authorities.is_empty() {
            return Err(Unreadable("it holds no certificate in PEM".to_owned()));
        }
        let what = match &mut self.time_stamp {
            Some(stamp) if Token::read(&stamp.answer).is_some_and(|token| token.is_vouched_for_by(&authorities)) => {
                stamp.confirmed = true;
                return Ok(());
            }
            Some(_) => "was not signed by a time-stamp service under the authority given.",
            None if self.faults.is_empty() => "is missing: this bundle was not time-stamped.",
            None => return Ok(()),
        };
        self.faults.push(Fault::new(FaultKind::TimeStamp, STAMP, what));
        Ok(())
    }
}
