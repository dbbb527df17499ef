//! An organisation's look, for any PDF that it sends out.

use lwd_platform::{
    Platform, Result,
    access::Tenant,
    organisation::{Organisation, Picture},
    validate::one_line,
};
use lwd_typeset::{Colour, Letterhead};

const USUAL_COLOUR: Colour = Colour(0x2f, 0x4b, 0xb5);

pub async fn letterhead(platform: &Platform, organisation: &Organisation) -> Result<Letterhead> {
    let branding = &organisation.branding;
    let logo = match &branding.logo {
        Some(logo) => {
            platform.blobs(&Tenant::whole(organisation.id))?.find(&format!("{}/{}", Picture::FOLDER, logo.hash)).await?
        }
        None => None,
    };
    let colour = |chosen: &Option<String>| chosen.as_deref().and_then(Colour::parse);
    let primary = colour(&branding.primary_colour).unwrap_or(USUAL_COLOUR);
    let contact = [&branding.contact_address, &branding.contact_email, &branding.contact_phone].into_iter().flatten();
    Ok(Letterhead {
        name: organisation.name.clone(),
        contact: contact.map(|part| one_line(&part.replace('\n', ", "))).collect::<Vec<_>>().join(" · "),
        logo: logo.map(Vec::from),
        primary,
        accent: colour(&branding.accent_colour).unwrap_or(primary),
    })
}
