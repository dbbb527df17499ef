//! A record as it was at any time: today's, with the audit trail's entries undone one by one.

use lwd_platform::{Time, audit::AuditEntry};
use serde_json::{Value, json};

struct Version {
    since: Time,
    /// As JSON, since an earlier release may have stored other fields.
    record: Value,
    by: Option<String>,
}

/// Newest first. The last goes back for ever.
pub(super) struct History(Vec<Version>);

impl History {
    /// `now` is `None` for a record that is deleted. Entries may come twice, and in any order.
    pub(super) fn of(kind: &str, now: Option<Value>, mut entries: Vec<AuditEntry>) -> Self {
        entries.sort_by_key(|entry| std::cmp::Reverse((entry.at, entry.id)));
        entries.dedup_by_key(|entry| entry.id);
        let (mut record, mut versions) = (now.unwrap_or_else(|| json!({})), Vec::new());
        for AuditEntry { at, actor, mut changes, .. } in entries {
            changes.retain(|change| change.record == kind);
            if !changes.is_empty() {
                let by = actor.map(|actor| actor.email).filter(|email| !email.is_empty());
                versions.push(Version { since: at, record: record.clone(), by });
                changes.into_iter().for_each(|change| record[&change.field] = change.old);
            }
        }
        versions.push(Version { since: Time::from_millis(0), record, by: None });
        Self(versions)
    }

    fn up_to(&self, time: Time) -> &[Version] {
        &self.0[self.0.partition_point(|version| version.since > time)..]
    }

    /// Every field is null while it does not exist.
    pub(super) fn at(&self, time: Time) -> &Value {
        self.up_to(time).first().map_or(&Value::Null, |version| &version.record)
    }

    /// " by" whoever gave a field the value that it has at this time, if a person did.
    pub(super) fn by(&self, field: &str, time: Time) -> String {
        let edit = self.up_to(time).windows(2).find(|pair| pair[0].record[field] != pair[1].record[field]);
        edit.and_then(|pair| pair[0].by.as_ref()).map(|email| format!(" by {email}")).unwrap_or_default()
    }

    pub(super) fn times(&self) -> impl Iterator<Item = Time> {
        self.0.iter().map(|version| version.since)
    }

    /// Each text that a field has ever held, newest first.
    pub(super) fn texts(&self, field: &str) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(move |version| version.record[field].as_str())
    }
}
