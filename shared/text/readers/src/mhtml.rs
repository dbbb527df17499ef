//! A page with its frames as one file: MHTML (RFC 2557), in which each part is byte for byte as it was served.

use lwd_document::Input;
use sha2::{Digest, Sha256};

const OPENING: &str = "MIME-Version: 1.0\r\nSubject: A page with its frames\r\n";

/// The page, or what one of its frames shows.
#[derive(Debug, Clone, Copy)]
pub struct PagePart<'a> {
    /// The address by which the page names it.
    pub asked: &'a str,
    /// What came, and from where.
    pub served: Input<'a>,
}

/// Whether [`pack_page`] made these bytes.
pub fn is_packed_page(bytes: &[u8]) -> bool {
    bytes.starts_with(OPENING.as_bytes())
}

/// The file and its content type. The page comes first. The same parts always give the same bytes.
pub fn pack_page(parts: &[PagePart]) -> (Vec<u8>, String) {
    let digest = parts.iter().fold(Sha256::new(), |digest, part| digest.chain_update(part.served.bytes)).finalize();
    let boundary = hex::encode(digest);
    let content_type = format!("multipart/related; type=\"text/html\"; boundary=\"{boundary}\"");
    let mut file = format!("{OPENING}Content-Type: {content_type}\r\n").into_bytes();
    for PagePart { asked, served } in parts {
        let mut head = format!("\r\n--{boundary}\r\nContent-Location: {asked}\r\n");
        for (name, value) in [("Content-Base", served.url), ("Content-Type", served.content_type)] {
            head.extend(value.map(|value| format!("{name}: {}\r\n", value.replace(['\r', '\n'], " "))));
        }
        head += &format!("Content-Transfer-Encoding: binary\r\nContent-Length: {}\r\n\r\n", served.bytes.len());
        file.extend_from_slice(head.as_bytes());
        file.extend_from_slice(served.bytes);
    }
    file.extend_from_slice(format!("\r\n--{boundary}--\r\n").as_bytes());
    (file, content_type)
}

/// A mail parser would decode each part's text, where the readers want its bytes.
pub(crate) fn unpack(file: &[u8]) -> impl Iterator<Item = PagePart<'_>> {
    let mut rest = is_packed_page(file).then(|| split_head(file)).flatten().map_or(&[][..], |(_, parts)| parts);
    std::iter::from_fn(move || {
        let (head, body) = split_head(rest)?;
        let field = |name: &str| head.lines().find_map(|line| line.strip_prefix(name));
        let (bytes, after) = body.split_at_checked(field("Content-Length: ")?.parse().ok()?)?;
        rest = after;
        let served = Input { bytes, content_type: field("Content-Type: "), url: field("Content-Base: ") };
        Some(PagePart { asked: field("Content-Location: ")?, served })
    })
}

fn split_head(bytes: &[u8]) -> Option<(&str, &[u8])> {
    let end = bytes.windows(4).position(|window| window == b"\r\n\r\n")?;
    Some((str::from_utf8(&bytes[..end]).ok()?, &bytes[end + 4..]))
}
