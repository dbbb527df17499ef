//! A bot's reply to one message.

use std::time::Duration;

use crate::answers::{Answer, Asking, Evidence, compose, unmarked};
use crate::knowledge::{KnowledgeBaseId, Stage, retrieve};
use lwd_analysis::Analyst;
use lwd_context::Context;
use lwd_platform::{
    Error, Result,
    access::{Member, Tenant},
    http::Paging,
    letter::{Letter, SendLetter},
    retry_on_conflict, validate,
};
use tokio::time::Instant;

use crate::bots::{
    bot::{Bot, Chatbot, Design, Version},
    flow::Run,
    talk::{Head, Talk, Turn},
};

const LONGEST_MESSAGE: usize = 1_000;
const CHUNKS: usize = 6;
const TURNS_RECALLED: usize = 4;
/// Within API Gateway's 29 seconds.
const TIME: Duration = Duration::from_secs(20);

#[derive(Clone, Copy)]
pub(crate) struct Speaker<'a> {
    pub app: &'a Context,
    pub tenant: &'a Tenant,
    pub bot: &'a Bot,
    /// `None` for the draft.
    pub version: Option<&'a Version>,
}

impl Speaker<'_> {
    pub(crate) async fn retrieve(&self, bases: &[KnowledgeBaseId], query: &str) -> Result<Vec<Evidence>> {
        let stage = if self.version.is_some() { Stage::Published } else { Stage::Draft };
        Box::pin(retrieve(self.app, self.tenant, bases, stage, query, CHUNKS)).await
    }

    /// With what is left of the bot's budget, and of the time.
    pub(crate) async fn analyst(&self, end: Instant) -> Result<Analyst> {
        let left =
            self.bot.access.monthly_token_budget.saturating_sub(self.bot.tokens_used(self.app, self.tenant).await?);
        Ok(self
            .app
            .analyst(self.tenant)
            .await?
            .spending_at_most(left)
            .with_time_limit(end.saturating_duration_since(Instant::now())))
    }

    pub(crate) async fn compose(&self, asking: &Asking<'_>, evidence: &[Evidence], end: Instant) -> Result<Answer> {
        let (answer, usage) = compose(&self.analyst(end).await?, asking, evidence, &mut |_| {}).await;
        self.bot.count_tokens(self.app, self.tenant, usage).await.map(|()| answer)
    }

    async fn answer(&self, chatbot: &Chatbot, talk: &Talk, question: &str, end: Instant) -> Result<Answer> {
        let turns = talk.turns(self.app, self.tenant).page(&Paging::of(TURNS_RECALLED)).await?.items;
        let earlier: Vec<_> = turns
            .iter()
            .rev()
            .filter_map(|it| Some((it.message.clone()?, unmarked(&it.replies.first()?.answer))))
            .collect();
        let mut evidence = self.retrieve(&chatbot.knowledge_base_ids, question).await?;
        // A follow-up such as "And for children?" leaves its subject out.
        if let Some((before, _)) = earlier.last() {
            let mut more = self.retrieve(&chatbot.knowledge_base_ids, &format!("{before} {question}")).await?;
            more.retain(|new| evidence.iter().all(|known| known.link != new.link));
            evidence.extend(more.into_iter().take(CHUNKS / 2).map(|it| Evidence { is_direct: false, ..it }));
        }
        self.compose(&Asking { question, instructions: &chatbot.instructions, earlier: &earlier }, &evidence, end).await
    }

    /// To whoever published the version, if they are still here.
    async fn call_a_person(&self, head: &Head) -> Result<Option<SendLetter>> {
        let Some(version) = self.version else { return Ok(None) };
        let member = self.app.table().find::<Member>(self.tenant, &version.publisher_id).await?;
        let Some(member) = member.filter(|member| member.standing(self.tenant.workspace).is_some()) else {
            return Ok(None);
        };
        let letter = Letter {
            to: member.email.clone(),
            subject: format!("A visitor of “{}” is waiting for a person", self.bot.name),
            paragraphs: vec![format!("The conversation began with: {}", head.title)],
            action: Some(("Reply".to_owned(), format!("{}/conversations/{}", self.bot.link(), head.id))),
            footer: "You get this because you published this chatflow.".to_owned(),
        };
        self.app.letter(self.tenant, &letter).await.map(Some)
    }

    /// The message and its replies are stored together, or not at all.
    pub(crate) async fn hear(&self, mut talk: Talk, message: &str) -> Result<Turn> {
        let (Self { app, tenant, .. }, end) = (*self, Instant::now() + TIME);
        let (message, was_handed_over) = (validate::words("message", message, LONGEST_MESSAGE)?, talk.head.handed_over);
        let mut turn = Turn { message: Some(message.clone()), ..talk.next_turn(app.now())? };
        match self.version.map_or(&self.bot.design, |version| &version.design) {
            _ if was_handed_over => {}
            Design::Chatbot(chatbot) => turn.replies.push(self.answer(chatbot, &talk, &message, end).await?),
            Design::Chatflow(flow) => {
                Box::pin(Run { speaker: self, flow, talk: &mut talk, turn: &mut turn, end }.go(&message)).await?
            }
        }
        (talk.head.needs_reply, talk.head.version) =
            (talk.head.handed_over, self.version.map(|version| version.number));
        turn.handed_over = talk.head.handed_over;
        if turn.number == 1 {
            talk.head.title = validate::shorten(&validate::one_line(&message), 100);
        }
        let letter =
            if talk.head.handed_over && !was_handed_over { self.call_a_person(&talk.head).await? } else { None };
        retry_on_conflict(|| async {
            let old = app.table().find::<Talk>(tenant, &(talk.head.bot_id, talk.head.id)).await?;
            let (turns, thumbs_up, thumbs_down) =
                old.as_ref().map(|it| (it.head.turns, it.head.thumbs_up, it.head.thumbs_down)).unwrap_or_default();
            if turns + 1 != turn.number {
                return Err(Error::conflict("Another message came between. Send this one again."));
            }
            let new = Talk { head: Head { thumbs_up, thumbs_down, ..talk.head.clone() }, ..talk.clone() };
            letter
                .iter()
                .fold(app.bookkeeping(tenant).save(old.as_ref(), &new).create(&turn), |change, it| change.enqueue(it))
                .commit()
                .await
        })
        .await?;
        Ok(turn)
    }
}
