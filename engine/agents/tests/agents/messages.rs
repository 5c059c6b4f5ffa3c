//! ACL messages.

use tenon_agents::Message;

use crate::*;

const SOLVE: &str = "<Action Name=\"CSP-solve\">\r\n<CSP-solve><CSP-identifier href=\"café\"/></CSP-solve></Action>";

/// The reply to `text`, after a round trip.
fn reply(agent: &mut Agent, text: &str) -> Option<Message> {
    let reply = agent.reply(&Message::read("t.acl", text.as_bytes()).unwrap())?;
    let mut bytes = Vec::new();
    reply.write(&mut bytes).unwrap();
    assert_eq!(Message::read("reply", &bytes).unwrap(), reply);
    Some(reply)
}

#[test]
fn the_reply_goes_back_in_the_same_conversation() {
    let mut agent = Agent::new("b").knowing(problem("café", &[variable("x", "path", "", &[("C:\\", "")])]));
    let head = "(REQUEST :sender (agent-identifier :name a :addresses (sequence here)) :Reply-With \"q 1\"
        :receiver (set (agent-identifier :name c) (agent-identifier :name b)) :conversation-id c7 :X-mood calm";
    for content in [format!("\"{}\"", SOLVE.replace('"', "\\\"")), format!("#{}\"{SOLVE}", SOLVE.len())] {
        let reply = reply(&mut agent, &format!("{head} :content {content})")).unwrap();
        let parameters =
            ["sender", "receiver", "in-reply-to", "conversation-id"].map(|name| reply.parameter(name).unwrap());
        let receiver = "(set (agent-identifier :name a :addresses (sequence here)))";
        assert_eq!(
            (reply.performative(), parameters),
            ("inform", ["(agent-identifier :name b)", receiver, "q 1", "c7"].map(Into::into))
        );
        let content = read(&reply.parameter("content").unwrap());
        assert!(matches!(content, Expression::Object(Object::Solution(one)) if one.assignments[0].terms == ["C:\\"]));
    }
}

#[test]
fn what_cannot_be_done_is_said() {
    let twins = ["x", "y"].map(|name| variable(name, "day", "arrival", &[("1", "")]));
    let mut agent = Agent::new("b").knowing(problem("known", &twins));
    let vague = format!("<CSP>{}</CSP>", variable("z", "day", "arrival", &[]));
    let give = format!("<Action Name='CSP-give-values'><CSP-give-values>{vague}</CSP-give-values></Action>");
    for (message, performative, cause) in [
        ("(request :content \"<Actoin/>\")".into(), "not-understood", "Actoin"),
        ("(request :language Prolog :content \"p.\")".into(), "not-understood", "Prolog"),
        ("(request :sender a)".into(), "not-understood", ":content"),
        (format!("(request :content \"{vague}\")"), "not-understood", "asks for nothing"),
        (format!("(propose :content \"{give}\")"), "not-understood", "propose"),
        (format!("(request :content \"{give}\")"), "failure", "matches both"),
    ] {
        let reply = reply(&mut agent, &message).unwrap();
        assert!(
            reply.performative() == performative && reply.parameter("content").unwrap().contains(cause),
            "{reply:?}"
        );
    }
    assert_eq!(reply(&mut agent, "(not-understood :content \"what?\")"), None);
}

#[test]
fn a_problem_that_the_agent_is_told_of_is_known() {
    let mut agent = Agent::new("b");
    assert_eq!(reply(&mut agent, "(inform :content \"<CSP CSP-ref='café'/>\")"), None);
    assert!(matches!(agent.answer(&read(SOLVE)).unwrap().content, Expression::Object(Object::Solution(_))));
}

#[test]
fn a_malformed_message_is_an_error_with_its_place() {
    for (text, fault) in [
        ("(request :content \"a)", "1:19: this string is never closed"),
        ("(request :content #9\"a)", "1:19: this string claims 9 bytes"),
        ("(request :content #99999999999999999999\"a)", "1:19: this string claims"),
        ("(request\n :sender :content \"\")", "2:2: the parameter `sender` has no value"),
        ("(request :receiver (set :name a))", "1:20: this set holds `:name`, which is no agent"),
        ("(request :sender a :SENDER b)", "1:20: the parameter `SENDER` is given twice"),
        ("(request :reply-wiht a)", "did you mean `reply-with`?"),
        ("(request) (request)", "1:11: there is more"),
        (&format!("(request :sender {}", "(".repeat(100_000)), "nest more than 100 deep"),
    ] {
        let found = Message::read("t.acl", text.as_bytes()).unwrap_err().to_string();
        assert!(found.contains(fault), "{found}");
    }
}
