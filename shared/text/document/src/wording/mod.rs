//! What the words of a line say about it, in the larger European languages, Chinese and Japanese.

mod editions;
mod phrases;

pub use editions::{
    cites_a_provision, dates_a_copy, dates_an_edition, is_history, names_an_act, short_title, status_in,
};
pub use phrases::{Phrases, Words};

use crate::{ValueKind, values_in};

static DUTY: Phrases = Phrases::new(
    "must, shall, required, mandatory, compulsory, obliged, obligated, prohibited, forbidden, banned, unlawful, liable,
    may not, need not, not permitted, not allowed, have to, has to, exempt, entitled,
    doit, doivent, devez, devra, devront, obligatoire*, interdit*, est tenu, sont tenus,
    muss, müssen, darf, dürfen, verpflichtet, verboten, untersagt, erforderlich,
    debe, deben, deberá*, obligatori*, prohibid*, deve, devem, devono, obrigatóri*, proibid*, obbligatori*, vietat*,
    moet, moeten, verplicht, verboden, måste, skal, musi, muszą, должен, должны, обязан*, запрещ*,
    必须, 必須, 应当, 應當, 不得, 禁止, なければ, 義務",
);

/// Words that weaken, widen or reverse a duty.
static QUALIFIER: Phrases = Phrases::new(
    "not, no, never, nor, neither, none, without, cannot, t, unless, except, only, may, should, can, will, optional,
    ne, n, pas, non, jamais, sans, sauf, aucun*, peut, peuvent, nicht, kein*, nie, ohne, kann, können, nunca, sin, puede*,
    não, sem, pode*, mai, senza, può, niet, geen, inte, ikke, не, нет, без, 不, 无, 無, 未, ない, ません",
);

/// Words for a rule's starting, stopping or being replaced.
static STATUS: Phrases = Phrases::new(
    "suspended, repealed, revoked, rescinded, superseded, withdrawn, amended, waived, abolished, enjoined, vacated,
    in force, into force, into effect, takes effect, take effect, no longer accept*, no longer valid, no longer appl*,
    paused, discontinued, postponed, is closed, are closed, now closed, has been extended, no longer required,
    not accepting, until further notice, court order, lapse in, suspendu*, abrogé*, en vigueur, aufgehoben, ausgesetzt,
    in kraft, suspendid*, derogad*, en vigor, em vigor, revogad*, in vigore, abrogat*, sospes*, ingetrokken, 施行, 废止, 廃止",
);

/// What a figure has to be about to be a rule.
static SUBJECT: Phrases = Phrases::new(
    "fee, fees, charge, charges, surcharge*, tax, taxes, vat, duty, duties, levy, tariff*, fine, fines, penalt*, rate, rates,
    price, prices, cost, costs, amount, wage*, salary, threshold*, limit, limits, quota*, cap, maximum, minimum, at least,
    at most, deadline*, due, effective, applies, apply from, applications, applicants, expire*, valid, within, closed, closes,
    refund*, notice period, processing time*, section, article, regulation*, age, points,
    frais, tarif*, taxe*, taux, montant*, amende*, délai*, date limite, plafond*, seuil*, prix, à compter,
    *gebühr*, *frist, *fristen, *steuer, *betrag, bußgeld*, preis*, gültig, gilt, tasa*, plazo*, importe*, multa*, impuesto*,
    precio*, taxa*, prazo*, tassa, scadenza, importo, leges, termijn*, boete*, 费, 費, 税, 期限, 手数料, 罚款",
);

/// What a date or a figure beside it sets a limit to.
static LIMIT: Phrases = Phrases::new(
    "closing date, end date, start date, apply by, submit by, no later than, commencement, clôture, au plus tard,
    spätestens, stichtag, fecha límite, scadono, scade, entro il, data limite, uiterlijk, sluitingsdatum, kan tot,
    termin składania, w terminie, opłat*, senast, срок*, 締切, 締め切り, 截止, 마감, يجب, رسوم, الرسوم, آخر موعد",
);

/// What a site says about itself, its offers and the visitor's browser.
static SITE_TALK: Phrases = Phrases::new(
    "cookie*, javascript, browser*, navigateur, navegador, internet explorer, newsletter*, subscribe, unsubscribe, recaptcha,
    all rights reserved, tous droits, alle rechte, todos los derechos, required field*, field is required, fields marked,
    valid email, champs obligatoires, pflichtfeld*, your feedback, something went wrong, official website, official websites,
    free trial, for free, promo code, discount code, coupon, black friday, shop now, get started, sign up, off your, save up to",
);

static ANSWER: Phrases = Phrases::new(
    "yes, no, not, none, free, allowed, permitted, open, closed, oui, non, gratuit*, ja, nein, kostenlos, sí, sim, não",
);

/// Nothing but the word tells this badge from a status, which also passes from one entry to the next.
static FRESH: Phrases = Phrases::new(
    "new, latest, just added, nouveau, nouvelle, nouveauté, neu, nuevo, nueva, novedad, novo, nova, nuovo, novità, nieuw,
    ny, nytt, nyhet, uusi, nowy, nowość, новое, 新, 新着, 最新, 신규",
);

/// The start of a text, with an ellipsis if there is more than `bytes` of it.
pub fn opening(text: &str, bytes: usize) -> String {
    let end = text.floor_char_boundary(bytes);
    if end == text.len() { text.to_owned() } else { format!("{}…", text[..end].trim_end()) }
}

pub fn has_digit(text: &str) -> bool {
    text.chars().any(char::is_numeric)
}

/// Whether a figure can be a year from 1900 to 2099.
pub fn is_year(digits: &str) -> bool {
    digits.len() == 4 && (digits.starts_with("19") || digits.starts_with("20"))
}

/// Whether the text states a sum of money or a rate.
pub fn has_amount(text: &str) -> bool {
    let is_amount = |kind| matches!(kind, ValueKind::Money | ValueKind::Percentage);
    has_digit(text) && values_in(text).iter().any(|(_, value)| is_amount(value.kind()))
}

/// Whether the text states a sum of money or a rate, or a period in so many words.
pub fn has_amount_or_period(text: &str) -> bool {
    let counts = |kind| match kind {
        ValueKind::Duration => text.split(' ').count() > 3,
        kind => matches!(kind, ValueKind::Money | ValueKind::Percentage),
    };
    has_digit(text) && values_in(text).iter().any(|(_, value)| counts(value.kind()))
}

/// Whether the text lays down a duty.
pub fn states_a_duty(text: &str) -> bool {
    DUTY.occur_in(&Words::of(text))
}

/// Whether the text lays down a duty, says that a rule starts or stops, or puts a figure on one.
pub fn states_a_rule(text: &str) -> bool {
    let words = Words::of(text);
    (words.count() >= 3 && (DUTY.occur_in(&words) || STATUS.occur_in(&words)))
        || (has_digit(text) && SUBJECT.occur_in(&words))
}

/// The same, short of a bare duty: a form or a dialog tells its user what they must do, too.
pub fn states_a_term(text: &str) -> bool {
    let words = Words::of(text);
    (words.count() >= 3 && STATUS.occur_in(&words)) || (has_digit(text) && SUBJECT.occur_in(&words))
}

/// Whether a figure in this text would be a deadline or a fee.
pub fn names_a_limit(text: &str) -> bool {
    LIMIT.occur_in(&Words::of(text))
}

/// Whether the text says that something starts, stops or is replaced.
pub fn names_a_status(text: &str) -> bool {
    STATUS.occur_in(&Words::of(text))
}

/// Whether any of these words makes, ends, weakens or reverses a duty.
pub fn bears_on_a_duty(text: &str) -> bool {
    let words = Words::of(text);
    DUTY.occur_in(&words) || STATUS.occur_in(&words) || QUALIFIER.occur_in(&words)
}

/// Whether a word or two answer the label before them: "Yes", "Not required", "Suspended".
pub fn is_answer(text: &str) -> bool {
    let words = Words::of(text);
    ANSWER.occur_in(&words) || DUTY.occur_in(&words) || STATUS.occur_in(&words)
}

/// Whether a line says only that something is new.
pub fn is_a_badge_of_novelty(text: &str) -> bool {
    FRESH.after_opening(text, 60) == Some(0)
}

/// Whether most of these titles name a firm or a person, as "Aster Bank plc" does, and no event, case or paper.
pub fn are_names<'a>(titles: impl Iterator<Item = &'a str>) -> bool {
    let is_name = |title: &str| {
        let words: Vec<_> = title.split(' ').collect();
        // The last word can be a legal form, in small letters.
        let is_small = |(at, word): (usize, &&str)| {
            word.starts_with(char::is_lowercase) && (at + 1 < words.len() || word.len() > 3)
                || at > 0 && word.trim_end_matches('.').eq_ignore_ascii_case("v")
        };
        words.len() <= 5
            && title.starts_with(char::is_uppercase)
            && !has_digit(title)
            && !words.iter().enumerate().any(is_small)
    };
    let (names, all) = titles.fold((0, 0), |(names, all), title| (names + usize::from(is_name(title)), all + 1));
    names * 3 >= all * 2 && all > 1
}

/// Whether the text is about the site and not its subject.
pub fn is_site_talk(text: &str) -> bool {
    is_copyright_line(text) || SITE_TALK.occur_in(&Words::of(text))
}

/// Whether this is a line such as "© 2026 Example Ltd", and not a clause about copyright.
pub fn is_copyright_line(text: &str) -> bool {
    let starts_with_word = text.get(..10).is_some_and(|start| start.eq_ignore_ascii_case("copyright "));
    if text.len() > 160 || !(starts_with_word || text.contains('©')) {
        return false;
    }
    let opening = &text[..text.floor_char_boundary(48)];
    let has_year = |text: &str| text.split(|character: char| !character.is_ascii_digit()).any(is_year);
    let is_notice = text.starts_with('©')
        || (opening.contains('©') && has_year(text))
        || (starts_with_word && has_year(&text[..text.floor_char_boundary(18)]));
    is_notice && !states_a_rule(text) && !has_amount(text)
}

/// Whether the line starts as a note does: `* Not for children`, `[2] As amended`.
pub fn is_footnote(text: &str) -> bool {
    let bracketed = text.starts_with(['[', '(']) && text[1..].starts_with(|next: char| next.is_ascii_digit());
    let is_marked = text.starts_with(['*', '†', '‡', '¹', '²', '³']) || (bracketed && text.find([']', ')']) < Some(4));
    is_marked && Words::of(text).count() >= 4 && !is_site_talk(text)
}

/// A line without the number or letter that it starts with, if it has one: "3. Pay" and "(c) Pay" give "Pay".
pub fn unnumbered(text: &str) -> Option<&str> {
    let (marker, rest) = text.split_once(' ')?;
    let label = marker.trim_end_matches(['.', ')']).trim_start_matches('(');
    let is_closed = marker.ends_with(['.', ')']);
    let is_number = label.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    let is_letter = label.len() == 1 || label.bytes().all(|byte| b"ivxIVX".contains(&byte));
    let is_marker = if is_number {
        is_closed || (label.contains('.') && rest.starts_with(char::is_uppercase))
    } else {
        is_closed && is_letter
    };
    // "1. Mai 2027" and "4.10 EUR" start with a value.
    let starts_a_value = || {
        let start = &text[..text.floor_char_boundary(40)];
        let is_whole = |(span, value): &(std::ops::Range<usize>, crate::Value)| {
            span.start == 0 && value.kind() == ValueKind::Date && rest[span.clone()].contains(char::is_alphabetic)
        };
        let precedes_a_date = rest.starts_with(char::is_numeric)
            && values_in(&rest[..rest.floor_char_boundary(40)]).first().is_some_and(is_whole);
        !precedes_a_date && values_in(start).first().is_some_and(|(span, _)| span.start == 0 && span.end > marker.len())
    };
    (!label.is_empty() && is_marker && !starts_a_value()).then_some(rest)
}
