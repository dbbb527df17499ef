//! The names of facts, each used once.

use foldhash::HashMap;

/// The names that are taken in one list of facts, whatever their case.
#[derive(Default)]
pub struct Names(HashMap<String, u32>);

impl Names {
    /// The name itself if it is free, or else with its qualifier. Order is the last resort: "Fee #2".
    pub fn claim(&mut self, name: &str, qualifier: Option<&str>) -> String {
        let qualifier = qualifier.filter(|_| self.0.contains_key(&name.to_lowercase()));
        let stem = qualified(name, qualifier.unwrap_or_default());
        let mut name = stem.clone();
        while self.0.contains_key(&name.to_lowercase()) {
            let count = self.0.entry(stem.to_lowercase()).or_default();
            *count += 1;
            name = format!("{stem} #{count}");
        }
        self.0.insert(name.to_lowercase(), 1);
        name
    }
}

/// A name without what tells it from its namesakes.
pub fn plain_name(name: &str) -> &str {
    [" (", " #"].iter().filter_map(|mark| name.find(mark)).min().map_or(name, |end| &name[..end])
}

pub(super) fn qualified(name: &str, qualifier: &str) -> String {
    if qualifier.is_empty() || name.contains(qualifier) { name.to_owned() } else { format!("{name} ({qualifier})") }
}
