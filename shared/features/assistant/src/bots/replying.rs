//! A bot's reply to one message.

use std::time::Duration;

use lwd_platform::{
    Error, Result,
    access::Member,
    letter::{Letter, SendLetter},
    table::Change,
};
use tokio::time::Instant;

use super::{
    bot::{Chatbot, Design},
    flow::Run,
    speaker::{CHUNKS, Speaker},
    talk::{Head, Talk, Turn},
};
use crate::{
    answers::{Answer, Asking, Evidence},
    conversations::title_of,
};

/// Within API Gateway's 29 seconds.
const TIME: Duration = Duration::from_secs(20);

impl Speaker<'_> {
    async fn answer(&self, chatbot: &Chatbot, talk: &Talk, question: &str, end: Instant) -> Result<Answer> {
        let earlier = talk.thread(self.app, self.tenant).recall().await?;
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
        Ok(Some(SendLetter { is_routine: true, ..self.app.letter(self.tenant, &letter).await? }))
    }

    /// The message and its replies are stored together, or not at all.
    pub(crate) async fn hear(&self, mut talk: Talk, message: &str) -> Result<Turn> {
        let (Self { app, tenant, .. }, end) = (*self, Instant::now() + TIME);
        let was_handed_over = talk.head.handed_over;
        let mut turn = Turn { message: Some(message.to_owned()), ..talk.next_turn(app.now())? };
        match self.version.map_or(&self.bot.design, |version| &version.design) {
            _ if was_handed_over => {}
            Design::Chatbot(chatbot) => turn.replies.push(self.answer(chatbot, &talk, message, end).await?),
            Design::Chatflow(flow) => {
                Box::pin(Run { speaker: self, flow, talk: &mut talk, turn: &mut turn, end }.go(message)).await?
            }
        }
        (talk.head.needs_reply, talk.head.version) =
            (talk.head.handed_over, self.version.map(|version| version.number));
        turn.handed_over = talk.head.handed_over;
        if turn.number == 1 {
            talk.head.title = title_of(message);
        }
        let letter =
            if talk.head.handed_over && !was_handed_over { self.call_a_person(&talk.head).await? } else { None };
        let next = |old: Option<&Talk>| {
            let (turns, thumbs_up, thumbs_down) =
                old.map(|it| (it.head.turns, it.head.thumbs_up, it.head.thumbs_down)).unwrap_or_default();
            if turns + 1 != turn.number {
                return Err(Error::conflict("Another message came between. Send this one again."));
            }
            Ok(Talk { head: Head { thumbs_up, thumbs_down, ..talk.head.clone() }, ..talk.clone() })
        };
        let change = || letter.iter().fold(app.bookkeeping(tenant), Change::enqueue);
        talk.thread(app, tenant).add(&turn, next, change).await?;
        Ok(turn)
    }
}
