//! News around the main text: a sentence that a banner, a footer or a side column did not have before.

use std::cell::OnceCell;

use foldhash::HashMap;
use lwd_document::{Aside, Block, sentences_of, wording};

use crate::align::{Alignment, Fate};
use crate::churn::template;
use crate::key::key;
use crate::volatile;

/// How many headlines can join a list between two checks.
const MAX_NEW_HEADLINES: usize = 20;
/// In days.
const LONGEST_PERIOD: u64 = 366;

pub(crate) struct Asides<'a> {
    alignment: &'a Alignment<'a>,
    /// The earlier version's sentences, by their words without the figures.
    known: OnceCell<HashMap<String, Vec<&'a str>>>,
}

impl<'a> Asides<'a> {
    pub fn of(alignment: &'a Alignment<'a>) -> Self {
        Self { alignment, known: OnceCell::new() }
    }

    /// Whether this block of the later version is outside the main text, and is to be reported all the same.
    pub fn is_news(&self, at: usize) -> bool {
        let (block, fate) = (&self.alignment.new.blocks[at], self.alignment.new.fates[at]);
        let is_said = match block.aside {
            _ if block.main || !matches!(fate, Fate::Alone | Fate::Edited(_)) => false,
            Some(Aside::Statement) => volatile::explain_alone(&block.text).is_none(),
            Some(Aside::Headline) => self.tops_a_list(at),
            None => false,
        };
        is_said && sentences_of(&block.text).any(|sentence| self.is_new(sentence))
    }

    fn is_new(&self, sentence: &str) -> bool {
        let known = self.known.get_or_init(|| {
            let mut known: HashMap<String, Vec<&str>> = HashMap::default();
            let around = self.alignment.old.blocks.iter().filter(|block| !block.main);
            for sentence in around.flat_map(|block| sentences_of(&block.text)) {
                known.entry(shape(sentence)).or_default().push(sentence);
            }
            known
        });
        let alike = known.get(&shape(sentence));
        alike.is_none_or(|alike| alike.iter().take(50).all(|old| has_other_terms(old, sentence)))
    }

    /// News comes in at the top and pushes the rest down. A menu grows anywhere, and teasers are replaced or shuffled.
    fn tops_a_list(&self, at: usize) -> bool {
        let Alignment { old, new } = self.alignment;
        let is_item = |blocks: &[Block], of: usize, at: usize| {
            blocks.get(at).is_some_and(|it| {
                (it.kind, it.level, it.region) == (blocks[of].kind, blocks[of].level, blocks[of].region)
            })
        };
        let mut below = (at + 1..=at + MAX_NEW_HEADLINES).take_while(|&next| is_item(new.blocks, at, next));
        match below.find(|&next| new.fates[next] != Fate::Alone).map(|next| new.fates[next]) {
            Some(Fate::Kept(first)) => {
                let was_first = first == 0 || !is_item(old.blocks, first, first - 1);
                was_first && old.blocks[first].text.len() * 2 > new.blocks[at].text.len().min(40)
            }
            _ => false,
        }
    }
}

fn shape(sentence: &str) -> String {
    key(&template(sentence).trim_end_matches(['.', '!', '。']).to_lowercase())
}

/// Of two sentences with the same words: whether a figure differs that can be a fee, a limit or a deadline.
fn has_other_terms(old: &str, new: &str) -> bool {
    // A time of day, a fraction of a second, a serial number or an estimate: 09:12, 0.023, a81f, 2.7M+.
    let is_stamp = |word: &str| {
        let word = word.trim_matches(['.', ',', '(', ')']);
        let switches = word.as_bytes().windows(2).filter(|it| it[0].is_ascii_alphabetic() && it[1].is_ascii_digit());
        word.contains(':')
            || (word.len() > 4 && (word.starts_with("0.") || word.starts_with("0,")))
            || (word.len() > 3 && word.ends_with('+'))
            || switches.count() > 0
    };
    // A count only rises. A period is short, and has its unit after it.
    let is_count = |was: &str, word: &str| {
        let whole = |word: &str| word.replace([',', '.', '!'], "").parse::<u64>().ok();
        let rises = whole(was).zip(whole(word)).filter(|(was, now)| now > was);
        rises.is_some_and(|(was, _)| was > LONGEST_PERIOD || new.ends_with(word)) && !wording::has_amount_or_period(new)
    };
    let mut differing = old.split(' ').zip(new.split(' ')).filter(|(old, new)| key(old) != key(new));
    let is_stamped = new.split(' ').any(|word| wording::has_digit(word) && word.matches(':').count() > 1);
    let is_sentence = new.ends_with(|last: char| !last.is_alphanumeric() && last != ')');
    differing.any(|(was, word)| wording::has_digit(word) && !is_stamp(word) && !is_count(was, word))
        && is_sentence
        && !is_stamped
        && !wording::dates_an_edition(new)
        && volatile::explain(old, new).is_none()
}
