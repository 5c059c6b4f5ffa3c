//! The four steps of FIPA CCL: model a trip, gather from an airline and a hotel, fuse, and solve.

use std::error::Error;

use tenon::ccl::{self, Action, Agent, Expression, Function, Fusion, Input, Message, Object, Problem, Subject};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn problem(name: &str, text: &[u8]) -> Result<Problem> {
    Ok(ccl::read(Input::new(name, text))?.into_problem().ok_or("there is no problem in it")?)
}

fn plans() -> Result<Vec<String>> {
    let trip = problem("trip.ccl", include_bytes!("trip.ccl"))?;

    // The airline is asked for values, in an ACL message as it would come over a wire.
    let mut airline = Agent::new("airline").knowing(problem("airline.ccl", include_bytes!("airline.ccl"))?);
    let request = Message::read("ask-airline.acl", include_bytes!("ask-airline.acl"))?;
    let reply = airline.reply(&request).ok_or("the airline does not reply")?;
    let flights = problem("flights", reply.content().ok_or("the reply is empty")?)?;

    // The hotel is asked for constraints, directly.
    let mut hotel = Agent::new("hotel").knowing(problem("hotel.ccl", include_bytes!("hotel.ccl"))?);
    let request = ccl::read(Input::new("ask-hotel.ccl", &include_bytes!("ask-hotel.ccl")[..]))?;
    let stay = hotel.answer(&request)?.content.into_problem().ok_or("the hotel gives no problem")?;

    let subject = Subject::Problem(Box::new(Fusion::and().fuse([&trip, &flights, &stay])?));

    let request = Expression::Action(Action { function: Function::SolveList, subject });
    let Expression::Object(Object::SolutionList { solutions, .. }) = Agent::new("solver").answer(&request)?.content
    else {
        return Ok(Vec::new());
    };
    let plans = solutions.iter().map(|solution| {
        let choices = solution.assignments.iter().map(|choice| format!("{} = {}", choice.variable, choice.terms[0]));
        choices.collect::<Vec<_>>().join(", ")
    });
    Ok(plans.collect())
}

fn main() -> Result<()> {
    plans()?.iter().for_each(|plan| println!("{plan}"));
    Ok(())
}

#[test]
fn one_plan_suits_the_traveller_the_airline_and_the_hotel() {
    assert_eq!(plans().unwrap(), ["Arrive = 12, Leave = 15, Out = TN14, Back = TN13, hotel-1.room = attic"]);
}
