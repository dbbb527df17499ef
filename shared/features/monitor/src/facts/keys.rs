//! A fact's key: the name that it was first read under, which it keeps whatever it is called later.

use std::collections::{BTreeMap, HashSet};

use lwd_analysis::Succession;
use lwd_facts::Fact;
use lwd_platform::Time;
use serde::{Deserialize, Serialize};

/// Within this many, the keys of facts that are gone are kept too, as they may come back.
const MOST_KEYS: usize = 1_500;

/// The keys of one revision's facts, by name. A fact that is not among them has its name as its key.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct FactKeys(BTreeMap<String, String>);

impl FactKeys {
    pub fn of<'a>(&'a self, name: &'a str) -> &'a str {
        self.0.get(name).map_or(name, String::as_str)
    }

    pub fn find<'a>(&self, facts: &'a [Fact], key: &str) -> Option<&'a Fact> {
        facts.iter().find(|fact| self.of(&fact.name) == key)
    }

    /// Those of the next revision. `at` is the time of this one, and tells a newcomer from a fact that had its name.
    pub(crate) fn after(&self, succession: &Succession, at: Time) -> Self {
        let inherited = succession.pairs().filter_map(|(old, new)| Some((new?.name.clone(), self.of(&old.name))));
        let mut keys: BTreeMap<_, _> = inherited.map(|(name, key)| (name, key.to_owned())).collect();
        let known: HashSet<&str> = succession.earlier.iter().map(|fact| self.of(&fact.name)).collect();
        for Fact { name, .. } in succession.newcomers() {
            let key = self.of(name);
            let is_taken = known.contains(key) || self.0.iter().any(|(other, its)| its == key && other != name);
            keys.insert(name.clone(), if is_taken { format!("{name}@{at}") } else { key.to_owned() });
        }
        let in_use: HashSet<&String> = keys.values().collect();
        let gone = self.0.iter().filter(|(name, key)| !keys.contains_key(*name) && !in_use.contains(key));
        let renamed = keys.iter().filter(|(name, key)| name != key);
        Self(renamed.chain(gone).take(MOST_KEYS).map(|(name, key)| (name.clone(), key.clone())).collect())
    }
}
