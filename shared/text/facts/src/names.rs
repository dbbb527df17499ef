//! Making the names in one list of facts unique.

use std::rc::Rc;

use foldhash::HashMap;

struct Taken {
    /// The qualifier of the fact that has the name.
    qualifier: Rc<str>,
    /// The last number that was given to a namesake.
    count: u32,
}

/// By name in lower case.
#[derive(Default)]
pub(super) struct Names(HashMap<String, Taken>);

impl Names {
    /// The first to ask keeps the plain label, so that text added further down renames nothing.
    /// A later one adds its qualifier if that tells the two apart, and a number if need be.
    pub fn claim(&mut self, label: &str, qualifier: Rc<str>) -> String {
        let first = self.0.get(&label.to_lowercase());
        let tells =
            first.is_some_and(|first| first.qualifier != qualifier && !qualifier.is_empty() && *qualifier != *label);
        let stem = if tells { format!("{label} ({qualifier})") } else { label.to_owned() };
        let mut name = stem.clone();
        while self.0.contains_key(&name.to_lowercase()) {
            let count = self.0.get_mut(&stem.to_lowercase()).map_or(0, |taken| {
                taken.count += 1;
                taken.count
            });
            name = format!("{stem} ({count})");
        }
        self.0.insert(name.to_lowercase(), Taken { qualifier, count: 1 });
        name
    }
}
