//! Answering ACL messages.

use tenon_text::{Input, quoted};

use crate::agent::Question;
use crate::{Agent, Message, Outcome};

const INFORM: &str = "inform";
const FAILURE: &str = "failure";
const NOT_UNDERSTOOD: &str = "not-understood";
const LANGUAGE: &str = "FIPA-CCL";

impl Agent {
    /// The reply to `message`.
    ///
    /// A `request`, `query-if` or `query-ref` gets `inform` with the [answer](Self::answer), or else `failure`. What
    /// cannot be read, or is any other act, gets `not-understood`. No reply is due to `inform`, whose problem is
    /// [remembered](Self::remember), nor to `failure` and `not-understood`.
    pub fn reply(&mut self, message: &Message) -> Option<Message> {
        if [FAILURE, NOT_UNDERSTOOD].contains(&message.performative()) {
            return None;
        }
        self.act_on(message)
            .unwrap_or_else(|(performative, cause)| Some(message.reply(performative, &self.name).with_content(cause)))
    }

    /// An error comes with the performative that reports it.
    fn act_on(&mut self, message: &Message) -> Result<Option<Message>, (&'static str, String)> {
        let not_understood = |cause: String| (NOT_UNDERSTOOD, cause);
        let performative = message.performative();
        if !["request", "query-if", "query-ref", INFORM].contains(&performative) {
            let cause = format!(
                "this agent takes `request`, `query-if`, `query-ref` and `inform`, not {}",
                quoted(performative)
            );
            return Err(not_understood(cause));
        }
        let is_ccl = |language: &str| [LANGUAGE, "CCL"].iter().any(|name| name.eq_ignore_ascii_case(language));
        if let Some(language) = message.parameter("language").filter(|language| !is_ccl(language)) {
            return Err(not_understood(format!("the language is {}, not {LANGUAGE}", quoted(&language))));
        }
        let content = message.content().ok_or_else(|| not_understood("there is no string under `:content`".into()))?;
        let request = tenon_ccl::read_with(Input::new("content", content.trim_ascii_start()), &self.ontology);
        let request = request.map_err(|error| not_understood(error.to_string()))?;
        if performative == INFORM {
            request.into_problem().into_iter().for_each(|problem| self.remember(problem));
            return Ok(None);
        } else if Question::of(&request).is_none() {
            return Err(not_understood(Question::missing("content").to_string()));
        }

        let answer = self.answer(&request).map_err(|fault| (FAILURE, fault.to_string()))?;
        let mut content = Vec::new();
        let written = tenon_ccl::write(&answer.content, &mut content);
        written.map_err(|error| (FAILURE, error.to_string()))?;
        let performative = if answer.outcome == Outcome::Undecided { FAILURE } else { INFORM };
        let mut reply = message.reply(performative, &self.name).with_word("language", LANGUAGE);
        if answer.outcome == Outcome::Partial {
            reply = reply.with_word("X-complete", "false");
        }
        Ok(Some(reply.with_content(content)))
    }
}
