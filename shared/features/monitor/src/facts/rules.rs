//! An alert rule goes on naming the same facts when they are renamed.

use lwd_analysis::{Field, Succession};
use lwd_facts::Fact;

use crate::sources::AlertRule;

/// What a rule is to call the fact from now on, if the earlier reading had it.
fn name_after(succession: &Succession, name: &str, fields: &[Field]) -> Option<String> {
    let wanted = name.to_lowercase();
    let has_it = |fact: &Fact| fact.name.to_lowercase() == wanted;
    let is_taken = succession.later.iter().any(has_it);
    // A rule on a project's field is about whatever fills the field.
    if is_taken && fields.iter().any(|field| field.name.to_lowercase() == wanted) {
        return None;
    }
    match succession.pairs().find(|(old, _)| has_it(old))? {
        (_, Some(heir)) => (!has_it(heir)).then(|| heir.name.clone()),
        (_, None) => is_taken.then(|| format!("{name} (no longer stated)")),
    }
}

impl AlertRule {
    pub(crate) fn follow_facts(&mut self, succession: &Succession, fields: &[Field]) {
        let names = match self {
            Self::Facts { names } => names.as_mut_slice(),
            Self::Threshold { fact, .. } => std::slice::from_mut(fact),
            Self::Any | Self::Provisions { .. } | Self::Words { .. } => return,
        };
        for name in names {
            if let Some(later) = name_after(succession, name, fields) {
                *name = later;
            }
        }
    }
}
