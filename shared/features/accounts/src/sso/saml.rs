//! Reading a SAML provider's metadata, to say what is wrong with it in plainer words than the broker would.

use lwd_platform::validate::shorten;
use quick_xml::{
    Reader, XmlVersion,
    events::{BytesStart, Event},
};

use super::outbound::Trouble;

/// Cognito takes 131,072 characters.
const LONGEST: usize = 128_000;
const REDIRECT_BINDING: &str = "urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect";

pub(crate) struct Metadata {
    pub xml: String,
    pub entity_id: String,
}

#[derive(Default)]
struct Seen {
    entities: Vec<String>,
    provider: bool,
    redirect: bool,
    certificate: bool,
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    Some(tag.try_get_attribute(name).ok()??.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

fn survey(xml: &str) -> Result<Seen, Trouble> {
    let broken = || Trouble::new("This is not complete, valid XML. Use the whole metadata file from your provider.");
    let mut reader = Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    let (mut seen, mut depth, mut in_provider) = (Seen::default(), 0_usize, false);
    loop {
        match reader.read_event().map_err(|_| broken())? {
            Event::Start(tag) => {
                depth += 1;
                match tag.local_name().as_ref() {
                    "EntityDescriptor" => seen.entities.extend(attribute(&tag, "entityID")),
                    "IDPSSODescriptor" => (seen.provider, in_provider) = (true, true),
                    "X509Certificate" => seen.certificate |= in_provider,
                    "SingleSignOnService" => {
                        seen.redirect |= attribute(&tag, "Binding").as_deref() == Some(REDIRECT_BINDING);
                    }
                    _ => {}
                }
            }
            Event::End(tag) => {
                depth = depth.saturating_sub(1);
                in_provider &= tag.local_name().as_ref() != "IDPSSODescriptor";
            }
            Event::DocType(_) => return Err(Trouble::new("This is a web page or other document, not SAML metadata.")),
            Event::Eof => return if depth == 0 { Ok(seen) } else { Err(broken()) },
            _ => {}
        }
    }
}

impl Metadata {
    pub(crate) fn read(xml: &str) -> Result<Self, Trouble> {
        let xml = xml.trim_start_matches('\u{feff}').trim();
        if xml.chars().count() > LONGEST {
            return Err(Trouble::new("The metadata can be at most 128,000 characters long."));
        }
        let seen = survey(xml)?;
        let cause = match seen.entities.as_slice() {
            [] => "This is not SAML metadata: it has no EntityDescriptor with an entityID.",
            [_, _, ..] => "This describes several providers. Use the metadata of yours alone.",
            _ if !seen.provider => "This describes an application, not an identity provider. Use your provider's file.",
            _ if !seen.certificate => "The metadata holds no signing certificate.",
            _ if !seen.redirect => "The metadata gives no sign-in address with the HTTP-Redirect binding.",
            [entity] => return Ok(Self { entity_id: shorten(entity, 1024), xml: xml.to_owned() }),
        };
        Err(Trouble::new(cause))
    }
}
