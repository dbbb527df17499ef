//! Telling a site's copies in other languages from the part that a search began in.

use url::Url;
use whatlang::{Info, Lang};

use crate::{Read, address};

const SAMPLE_BYTES: usize = 1_500;

pub(super) struct Language {
    /// As the addresses have it.
    code: Option<String>,
    /// As the text has it, and whether that is sure.
    spoken: Option<(Lang, bool)>,
}

fn spoken(read: &Read) -> Option<(Lang, bool)> {
    let mut sample = String::new();
    for block in read.document.blocks.iter().filter(|block| block.main) {
        sample.push_str(&block.text[..block.text.floor_char_boundary(SAMPLE_BYTES)]);
        sample.push(' ');
        if sample.len() > SAMPLE_BYTES {
            break;
        }
    }
    whatlang::detect(&sample).map(|found: Info| (found.lang(), found.is_reliable()))
}

impl Language {
    pub fn of_address(home: &Url) -> Self {
        Self { code: address::language(home), spoken: None }
    }

    pub fn of_home(home: &Read) -> Self {
        let own = home.links().map(|(url, _)| url).filter(|url| address::is_on_site(url, &home.url));
        let codes: Vec<_> =
            own.filter(|url| url.path() != home.url.path()).map(|url| address::language(&url)).collect();
        let count = |code: &&String| codes.iter().flatten().filter(|other| other == code).count();
        let commonest = codes.iter().flatten().take(200).collect::<Vec<_>>().into_iter().rev().max_by_key(count);
        match address::language(&home.url) {
            // Its links all name a language, so it may only offer the choice of one, in several.
            None if codes.iter().flatten().count() * 2 > codes.len() => Self { code: commonest.cloned(), spoken: None },
            code => Self { code, spoken: spoken(home) },
        }
    }

    /// Whether its address names another language. `/eu/` and `/it/` can be other things.
    pub fn may_be_foreign(&self, url: &Url) -> bool {
        address::language(url).is_some_and(|code| self.code.as_ref() != Some(&code))
    }

    pub fn is_foreign(&mut self, read: &Read) -> bool {
        // A feed's own address seldom has a code, where those of its entries do.
        let first = read.entries().find_map(|entry| address::readable(entry.url.as_ref()?));
        let named = address::language(&read.url).or_else(|| address::language(first.as_ref()?));
        let Some((language, is_sure)) = spoken(read) else { return false };
        match (named, &self.code, self.spoken) {
            (Some(named), Some(own), _) if named != *own => true,
            (Some(_), Some(_), known) => {
                self.spoken = known.filter(|(_, is_sure)| *is_sure).or(Some((language, is_sure)));
                false
            }
            (Some(_), None, Some((own, _))) => language != own,
            // A register's names are of no language.
            (None, _, Some((own, true))) => is_sure && language != own && read.document.registers.is_empty(),
            _ => false,
        }
    }
}
