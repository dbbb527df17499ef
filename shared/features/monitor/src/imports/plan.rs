//! What a preview found, kept in scratch blobs: each row with its fate, and the sources to make.

use std::collections::{BTreeMap, HashMap};

use lwd_platform::{Platform, Result, SourceId, access::HasTenant, crypto::Sealed};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    draft::{Draft, Identity},
    import::{Counts, Import},
    listing::Listed,
    tree::Folder,
};

const FOLDER: &str = "imports";
/// One step of the job adds one part, in about ten transactions.
pub(crate) const ROWS_A_PART: usize = 240;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = ImportFate)]
pub(crate) enum Fate {
    /// It will be added.
    New,
    Added,
    /// The project watches it already.
    Existing,
    /// An earlier row is the same.
    Repeated,
    /// It cannot be imported.
    Refused,
}

/// It holds no header, password or command.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = ImportRow)]
pub(crate) struct Row {
    /// Where it stands in the file, such as "Row 4".
    pub position: String,
    pub fate: Fate,
    /// Why it is not added.
    pub reason: Option<String>,
    pub url: Option<String>,
    pub name: Option<String>,
    pub jurisdiction_path: Vec<String>,
    /// Null for the default, which is daily.
    pub schedule_text: Option<String>,
    /// What is not carried over, or was changed to fit.
    pub notes: Vec<String>,
    /// The source that was added, or that was there.
    pub source_id: Option<SourceId>,
}

/// A new row's source, ready to be made.
#[derive(Serialize, Deserialize)]
pub(crate) struct Addition {
    pub row: usize,
    /// Only one source is made under it, by however many imports.
    pub key: String,
    pub draft: Draft,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Plan {
    pub rows: Vec<Row>,
    /// Of the rows that are neither refused nor repeated.
    pub identities: Vec<(usize, Identity)>,
    /// Jurisdictions that the file describes apart from its sources.
    pub folders: Vec<Folder>,
    /// The hashes of the additions, which are sealed, [`ROWS_A_PART`] to a blob.
    pub parts: Vec<String>,
}

/// What has become of rows since the preview.
pub(crate) type Outcomes = BTreeMap<usize, (Fate, SourceId)>;

impl Plan {
    pub async fn store(mut self, app: &Platform, tenant: &impl HasTenant, additions: &[Addition]) -> Result<String> {
        let shelf = app.scratch(tenant)?;
        for part in additions.chunks(ROWS_A_PART) {
            self.parts.push(shelf.put_json(FOLDER, &app.seal(tenant, &part).await?).await?);
        }
        shelf.put_json(FOLDER, &self).await
    }

    /// An import's plan, with its rows as they stand now, and the outcomes so far.
    pub async fn load(app: &Platform, tenant: &impl HasTenant, import: &Import) -> Result<(Self, Outcomes)> {
        let shelf = app.scratch(tenant)?;
        let Some(hash) = &import.plan else { return Ok(Default::default()) };
        let mut plan: Self = shelf.get_json(FOLDER, hash).await?;
        let outcomes = match &import.outcomes {
            Some(hash) => shelf.get_json(FOLDER, hash).await?,
            None => Outcomes::new(),
        };
        plan.apply(&outcomes);
        Ok((plan, outcomes))
    }

    pub async fn part(&self, app: &Platform, tenant: &impl HasTenant, number: usize) -> Result<Vec<Addition>> {
        let Some(hash) = self.parts.get(number) else { return Ok(Vec::new()) };
        let sealed: Sealed = app.scratch(tenant)?.get_json(FOLDER, hash).await?;
        app.unseal(tenant, &sealed).await
    }

    pub fn apply(&mut self, outcomes: &Outcomes) {
        for (index, (fate, source)) in outcomes {
            let row = &mut self.rows[*index];
            (row.fate, row.source_id) = (*fate, Some(*source));
        }
    }

    pub fn counts(&self) -> Counts {
        let count = |fate| self.rows.iter().filter(|row| row.fate == fate).count();
        Counts {
            new: count(Fate::New),
            added: count(Fate::Added),
            existing: count(Fate::Existing),
            repeated: count(Fate::Repeated),
            refused: count(Fate::Refused),
            with_notes: self.rows.iter().filter(|row| row.loses_something()).count(),
        }
    }

    /// The new rows that a source in the project stands for, and whether it watches its page in the same way.
    ///
    /// A source stands for one row at most. One that was edited after an import still stands for its row.
    pub fn twins(&self, listed: &[Listed]) -> Vec<(usize, SourceId, bool)> {
        let mut free: HashMap<&str, Vec<&Listed>> = HashMap::new();
        for source in listed {
            if let Some(identity) = &source.identity {
                free.entry(&identity.page).or_default().push(source);
            }
        }
        let (mut twins, mut left) = (Vec::new(), self.identities.iter().collect::<Vec<_>>());
        // The surest matches come first.
        for (same_way, same_place) in [(true, true), (true, false), (false, true), (false, false)] {
            left.retain(|(index, identity)| {
                let row = &self.rows[*index];
                let fits = |source: &&Listed| match row.source_id {
                    Some(known) => source.id == known,
                    None => {
                        (!same_way || source.identity.as_ref() == Some(identity))
                            && (!same_place || source.draft.place == row.jurisdiction_path)
                    }
                };
                let Some(sources) = free.get_mut(identity.page.as_str()) else { return false };
                let Some(source) = sources.iter().position(fits).map(|at| sources.swap_remove(at)) else { return true };
                twins.extend((row.fate == Fate::New).then_some((*index, source.id, same_way)));
                false
            });
        }
        twins
    }
}

impl Row {
    pub fn loses_something(&self) -> bool {
        matches!(self.fate, Fate::New | Fate::Added) && !self.notes.is_empty()
    }
}

pub(crate) async fn store_outcomes(app: &Platform, tenant: &impl HasTenant, outcomes: &Outcomes) -> Result<String> {
    app.scratch(tenant)?.put_json(FOLDER, outcomes).await
}

/// A pasted list can hold passwords, and is too large for a message.
pub(crate) async fn store_pasted(app: &Platform, tenant: &impl HasTenant, text: &str) -> Result<String> {
    app.scratch(tenant)?.put_json(FOLDER, &app.seal(tenant, &text).await?).await
}

pub(crate) async fn pasted(app: &Platform, tenant: &impl HasTenant, hash: &str) -> Result<String> {
    let sealed: Sealed = app.scratch(tenant)?.get_json(FOLDER, hash).await?;
    app.unseal(tenant, &sealed).await
}
