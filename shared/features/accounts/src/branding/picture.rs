//! Logos and favicons, judged by their bytes. SVG is never taken, as it can hold scripts.

use base64::{Engine, engine::general_purpose::STANDARD as BASE64};
use lwd_platform::{Error, OrganisationId, Platform, Result, access::Tenant, organisation::Picture};

pub(super) const JPEG: &str = "image/jpeg";
const PNG: &str = "image/png";
/// Together, and in base64, these fit in one request.
pub(super) const LARGEST_LOGO_KB: usize = 500;
pub(super) const LARGEST_FAVICON_KB: usize = 100;
/// In pixels. A small file can unpack to a great many, and every PDF unpacks the logo.
const LONGEST_SIDE: usize = 4096;

/// A picture from a request, checked and not yet stored.
pub(super) struct NewPicture {
    bytes: Vec<u8>,
    media_type: &'static str,
}

fn number(bytes: &[u8], at: usize, length: usize) -> Option<usize> {
    Some(bytes.get(at..at + length)?.iter().fold(0, |sum, byte| sum << 8 | usize::from(*byte)))
}

/// Width and height, if the chunks lead through some pixels to the file's end mark.
fn png_size(bytes: &[u8]) -> Option<(usize, usize)> {
    let (mut at, mut has_pixels) = (8, false);
    loop {
        match bytes.get(at + 4..at + 8)? {
            b"IEND" => break,
            kind => has_pixels |= kind == b"IDAT",
        }
        at += 12 + number(bytes, at, 4)?;
    }
    number(bytes, 16, 4).zip(number(bytes, 20, 4)).filter(|_| has_pixels && bytes[12..16] == *b"IHDR")
}

/// Width and height from the frame header, if an end mark follows it.
fn jpeg_size(bytes: &[u8]) -> Option<(usize, usize)> {
    let mut at = 2;
    loop {
        at += match bytes.get(at..at + 2)? {
            [0xFF, 0xC0..=0xC2] => break,
            [0xFF, 0xFF] => 1,
            [0xFF, _] => 2 + number(bytes, at + 2, 2)?,
            _ => return None,
        };
    }
    let ends = bytes[at..].windows(2).any(|pair| pair == [0xFF, 0xD9]);
    number(bytes, at + 7, 2).zip(number(bytes, at + 5, 2)).filter(|_| ends)
}

impl NewPicture {
    /// From base64, bare or as a `data:` address, whose stated type is not believed.
    pub(super) fn read(field: &str, text: &str, largest_kb: usize) -> Result<Self> {
        let refuse = |why: &str| Error::invalid(field, why);
        let encoded: String = text.rsplit(',').next().unwrap_or_default().split_whitespace().collect();
        let bytes = BASE64.decode(encoded).map_err(|_| refuse("Send the picture's bytes in base64."))?;
        if bytes.len() > largest_kb * 1000 {
            return Err(refuse(&format!("This picture can be at most {largest_kb} KB.")));
        }
        let (media_type, size) = match bytes.as_slice() {
            [0x89, b'P', b'N', b'G', b'\r', b'\n', 0x1A, b'\n', ..] => (PNG, png_size(&bytes)),
            [0xFF, 0xD8, 0xFF, ..] => (JPEG, jpeg_size(&bytes)),
            _ => return Err(refuse("This is not a PNG or JPEG picture. Save it as one of those; SVG is not taken.")),
        };
        match size {
            Some((1..=LONGEST_SIDE, 1..=LONGEST_SIDE)) => Ok(Self { bytes, media_type }),
            Some((1.., 1..)) => Err(refuse("A picture can be at most 4,096 pixels wide or high.")),
            _ => Err(refuse("This picture is damaged or incomplete. Save it again.")),
        }
    }

    pub(super) async fn store(&self, platform: &Platform, owner: OrganisationId) -> Result<Picture> {
        let blobs = platform.blobs(&Tenant::whole(owner))?;
        let hash = blobs.put_by_hash(Picture::FOLDER, self.bytes.clone().into()).await?;
        Ok(Picture { hash, media_type: self.media_type.to_owned() })
    }
}
