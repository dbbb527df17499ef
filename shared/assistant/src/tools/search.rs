//! Passages from all that a reader may see. The index only proposes: each text is read as it is now.

use lwd_answers::{Evidence, EvidenceKind, gist, pinpoint};
use lwd_content::{Block, Passages, relevance};
use lwd_finder::{Subject, candidates};
use lwd_knowledge::{KnowledgeBase, Stage, retrieve};
use lwd_monitor::lookup;
use lwd_platform::{Error, Result, indexing::Indexed};

use super::{Reader, is_refusal, sources};

const TEXTS_READ: usize = 8;
const PASSAGES: usize = 8;
const FACTS: usize = 3;
const KNOWLEDGE_BASES: usize = 10;
const FROM_KNOWLEDGE: usize = 4;

/// Makes evidence of a place in its text.
type Citing = Box<dyn Fn(lwd_content::Anchor) -> Evidence + Send>;

struct Text {
    content: lwd_content::Document,
    citing: Citing,
    /// Its facts that have every word of the question.
    facts: Vec<Evidence>,
}

impl Reader {
    async fn text(&self, subject: Indexed, question: &str) -> Result<Text> {
        let (name, id, kind) = match subject {
            Indexed::Source(id) => {
                let source = self.source(id).await?;
                let revision = source.latest_revision_id.ok_or_else(|| Error::not_found("revision"))?;
                let stated = lookup::stated(&self.app, self.tenant(), revision).await?;
                let citing = move |anchor| sources::quoting(EvidenceKind::Source, &source, revision, anchor);
                let mut facts: Vec<_> =
                    stated.facts.into_iter().map(|fact| (relevance(question, &fact.name), fact)).collect();
                facts.retain(|(named, fact)| {
                    *named > 0.0 && relevance(question, &format!("{} {}", fact.name, fact.anchor.quote)) >= 1.0
                });
                facts.sort_by(|a, b| b.0.total_cmp(&a.0));
                let facts = facts.into_iter().take(FACTS).map(|(_, fact)| citing(fact.anchor)).collect();
                return Ok(Text { content: stated.document, citing: Box::new(citing), facts });
            }
            Indexed::Document(id) => ("document", self.document(id).await?.id.to_string(), EvidenceKind::Document),
            Indexed::Matter(id) => ("matter", self.matter(id).await?.id.to_string(), EvidenceKind::Record),
            Indexed::Ticket(id) => ("ticket", self.ticket(id).await?.id.to_string(), EvidenceKind::Record),
        };
        let Subject { title, mut content, .. } =
            Subject::load(&self.app, self.tenant(), subject).await?.ok_or_else(|| Error::not_found(name))?;
        if kind == EvidenceKind::Record {
            content.blocks.insert(0, Block::heading(1, title.as_str()));
        }
        let citing = move |anchor| {
            Evidence::quoting(kind, &title, &format!("/{name}s/{id}"), anchor).with_id(&format!("{name}_id"), &id)
        };
        Ok(Text { content, citing: Box::new(citing), facts: Vec::new() })
    }

    async fn texts(&self, question: &str, in_view: Option<Indexed>) -> Result<Vec<Text>> {
        let [ranked, unindexed] = candidates(&self.app, self.tenant(), question, !self.reads_work).await?;
        let (mut tried, mut texts) = (Vec::new(), Vec::new());
        for (subjects, most) in [(Vec::from_iter(in_view), 1), (ranked, TEXTS_READ), (unindexed, TEXTS_READ)] {
            let full = texts.len() + most;
            for subject in subjects {
                if texts.len() < full && !tried.contains(&subject) {
                    tried.push(subject);
                    match self.text(subject, question).await {
                        Err(error) if is_refusal(&error) => {}
                        text => texts.push(text?),
                    }
                }
            }
        }
        Ok(texts)
    }

    async fn knowledge(&self, question: &str) -> Result<Vec<Evidence>> {
        if !self.reads_work {
            return Ok(Vec::new());
        }
        let all = KnowledgeBase::all(&self.app, self.tenant()).all().await?;
        let published: Vec<_> =
            all.iter().filter(|base| base.is_published()).map(|base| base.id).take(KNOWLEDGE_BASES).collect();
        retrieve(&self.app, self.tenant(), &published, Stage::Published, question, FROM_KNOWLEDGE).await
    }

    /// What is in view comes first, then what watched sources say today, and last what the team wrote about them.
    pub(crate) async fn search(&self, question: &str, in_view: Option<Indexed>) -> Result<Vec<Evidence>> {
        let asked = gist(question);
        let (texts, knowledge) = futures::try_join!(self.texts(&asked, in_view), self.knowledge(question))?;
        let rank = move || {
            let passages = Passages::of(texts.iter().map(|text| &text.content).collect());
            let seen = passages.best(&asked, &[], |text| text == 0 && in_view.is_some(), 2);
            let best = seen.into_iter().chain(passages.best(&asked, &[], |_| true, PASSAGES));
            let passages = best.flat_map(|passage| {
                let Text { content, citing, .. } = &texts[passage.document];
                let sentence = pinpoint(content, &passage.anchor, &asked);
                sentence.into_iter().chain([passage.anchor]).map(|anchor| citing(anchor).judged_by(&asked))
            });
            texts.iter().flat_map(|text| text.facts.clone()).take(FACTS).chain(passages).collect::<Vec<_>>()
        };
        let mut found = Vec::<Evidence>::new();
        for new in tokio::task::spawn_blocking(rank).await.map_err(Error::internal)?.into_iter().chain(knowledge) {
            let page = |evidence: &Evidence| evidence.link.split('?').next().map(str::to_owned);
            let same_text = || found.iter().filter(|known| page(known) == page(&new));
            let overlaps = |known: &Evidence| {
                new.anchor.quote.contains(&known.anchor.quote) || known.anchor.quote.contains(&new.anchor.quote)
            };
            if same_text().all(|known| known.anchor.quote != new.anchor.quote) {
                // A model may need the words around a fact, and a person need not read the fact twice.
                let is_direct = new.is_direct && !same_text().any(|known| known.is_direct && overlaps(known));
                found.push(Evidence { is_direct, ..new });
            }
        }
        let is_in_view = |evidence: &Evidence| match in_view {
            Some(Indexed::Source(id)) => evidence.ids.get("source_id") == Some(&id.to_string()),
            Some(Indexed::Document(id)) => evidence.ids.get("document_id") == Some(&id.to_string()),
            _ => false,
        };
        found.sort_by_key(|it| (!it.is_direct, !is_in_view(it), it.kind == EvidenceKind::Record));
        Ok(found)
    }
}
