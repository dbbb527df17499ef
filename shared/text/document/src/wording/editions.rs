//! What editors write around a legal text: its status, its history and the date of its edition.

use super::{LIMIT, Phrases, Words, has_amount, states_a_duty};
use crate::{Status, ValueKind, values_in};

/// What an editor writes in place of a provision, or above a text, that is no longer law.
static ENDED: Phrases = Phrases::new(
    "repealed, revoked, rescinded, expired, no longer in force, abrogé*, aufgehoben, weggefallen, außer kraft, derogad*,
    revogad*, abrogat*, vervallen, ingetrokken, opphevet, ophævet, upphäv*, kumottu, uchylon*, утратил*, 废止, 廃止, 削除, 삭제",
);

/// The same, for one that is not law yet.
static PENDING: Phrases = Phrases::new(
    "not in force, not yet in force, not yet commenced, prospective, non en vigueur, pas encore en vigueur,
    noch nicht in kraft, no vigente aún, non ancora in vigore, nog niet in werking, ikke i kraft, 未施行",
);

/// What a piece of legislation calls itself.
static ACT: Phrases = Phrases::new(
    "act, regulation, regulations, order, ordinance, statute, code, directive, decree, *gesetz, *gesetzbuch, *verordnung,
    loi, décret, arrêté, ley, decreto, orden, resolución, lei, legge, wet, lov, lag, ustawa, закон, 法",
);

/// What stands beside the day on which a text was last revised.
static REVISED: Phrases = Phrases::new(
    "update*, modified, revised, reviewed, à jour, modifi*, stand, aktualisi*, actualiza*, atualiza*, aggiorna*,
    bijgewerkt, oppdatert, 更新",
);

/// What stands beside the day on which a copy was made, whether or not anything was revised.
static CURRENT: Phrases =
    Phrases::new("up to date, current to, current as, current through, as of, as at, à jour au, consolid*, generated");

/// The status that an editor's remark gives.
pub fn status_in(remark: &str) -> Option<Status> {
    let words = Words::of(&remark[..remark.floor_char_boundary(300)]);
    PENDING.occur_in(&words).then_some(Status::NotYetInForce).or(ENDED.occur_in(&words).then_some(Status::Repealed))
}

/// Whether a line may be an editor's note of what amended a provision: short, with a year, and with no duty or sum.
pub fn is_history(text: &str) -> bool {
    let is_year =
        |digits: &str| digits.len() == 4 && ["18", "19", "20"].iter().any(|century| digits.starts_with(century));
    text.len() <= 400
        && text.split(|character: char| !character.is_ascii_digit()).any(is_year)
        && !states_a_duty(text)
        && !has_amount(text)
}

/// "Trade Act (S.C. 2019, c. 12)" without the number that it goes on to give.
pub fn short_title(title: &str) -> &str {
    title.split(['(', ',', '§']).next().unwrap_or_default()
}

/// Whether a title is that of an act, or of some other piece of legislation.
pub fn names_an_act(title: &str) -> bool {
    let name = short_title(title);
    title.len() <= 600 && !name.contains(". ") && ACT.occur_in(&Words::of(name))
}

/// Whether a date in this text says when the edition was made, and not when anything applies.
pub fn dates_an_edition(text: &str) -> bool {
    let words = Words::of(text);
    (REVISED.occur_in(&words) || CURRENT.occur_in(&words))
        && !LIMIT.occur_in(&words)
        && !text.to_lowercase().contains("effective")
}

/// Whether it only says how fresh this copy is.
pub fn dates_a_copy(text: &str) -> bool {
    CURRENT.occur_in(&Words::of(text))
}

/// Whether a text has a number that is no part of a date, as one that speaks of a single provision does.
pub fn cites_a_provision(text: &str) -> bool {
    let dates: Vec<_> = values_in(text).into_iter().filter(|(_, value)| value.kind() == ValueKind::Date).collect();
    text.char_indices().any(|(at, it)| it.is_numeric() && !dates.iter().any(|(span, _)| span.contains(&at)))
}
