//! An organisation's branding, as the frame of a mail needs it.

use lwd_platform::{Platform, Time, organisation::Organisation, validate::one_line};
use serde::Serialize;

/// What WCAG asks of body text.
const READABLE: f64 = 4.5;

#[derive(Clone, Copy, Serialize)]
#[serde(into = "String")]
struct Colour(u32);

const WHITE: Colour = Colour(0xff_ffff);
const BLACK: Colour = Colour(0);
const USUAL: Colour = Colour(0x2f_4bd8);

impl From<Colour> for String {
    fn from(colour: Colour) -> String {
        format!("#{:06x}", colour.0)
    }
}

impl Colour {
    fn read(text: Option<&str>) -> Option<Self> {
        let digits = text?.strip_prefix('#').filter(|digits| digits.len() == 6)?;
        u32::from_str_radix(digits, 16).ok().map(Self)
    }

    /// Whether it can be read on white, and so white on it. If not, black on it can.
    fn stands_out_from_white(self) -> bool {
        let linear = |shift: u32| {
            let share = f64::from((self.0 >> shift) & 0xff) / 255.0;
            if share <= 0.04045 { share / 12.92 } else { ((share + 0.055) / 1.055).powf(2.4) }
        };
        let luminance = 0.2126 * linear(16) + 0.7152 * linear(8) + 0.0722 * linear(0);
        1.05 / (luminance + 0.05) >= READABLE
    }
}

#[derive(Serialize)]
pub(super) struct Look {
    name: String,
    logo: Option<String>,
    contact: Vec<String>,
    button: Colour,
    on_button: Colour,
    link: Colour,
    stripe: Colour,
}

impl Look {
    /// For a letter from an organisation that no longer exists.
    pub(super) fn plain() -> Self {
        let name = "LegalWatchDog".to_owned();
        Self { name, logo: None, contact: Vec::new(), button: USUAL, on_button: WHITE, link: USUAL, stripe: USUAL }
    }

    pub(super) fn of(platform: &Platform, organisation: &Organisation) -> Self {
        let branding = &organisation.branding;
        let primary = Colour::read(branding.primary_colour.as_deref()).unwrap_or(USUAL);
        let (on_button, link) = if primary.stands_out_from_white() { (WHITE, primary) } else { (BLACK, BLACK) };
        let address = branding.contact_address.iter().flat_map(|address| address.lines());
        let contact = address.chain(branding.contact_phone.as_deref()).chain(branding.contact_email.as_deref());
        Self {
            name: organisation.name.clone(),
            logo: platform.logo_url(organisation),
            contact: contact.map(one_line).filter(|line| !line.is_empty()).collect(),
            button: primary,
            on_button,
            link,
            stripe: Colour::read(branding.accent_colour.as_deref()).unwrap_or(primary),
        }
    }
}

/// Such as `1 March 2027, 14:05 CET`.
pub(super) fn time_in(organisation: &Organisation, time: Time) -> String {
    time.timestamp().to_zoned_datetime(organisation.zone()).strftime("%-d %B %Y, %H:%M %Z").to_string()
}
