//! A session that is saved and opened goes on as it would have.

use std::fs;
use std::path::PathBuf;

use fastrand::Rng;
use tenon_network::{Network, Value};

use super::*;

/// What `MODEL` was saved as, in version 1 of the format. It must open for ever: never edit it.
const VERSION_1: &str = include_str!("saved/version-1.json");

const MODEL: &str = "const n = 2; const strict = true;
type Colour = {red, green};
const best = green; const odd = {1, 3, 5}; const warm = {red};
const price[Colour] = [3, 5]; const grid[0..1, 1..n] = [1, 2, 3, 4];
type Small = 1..5 where this in odd;
type Tiny = Small where this <= n + 1;
type Yes = bool where this;
var x: Tiny; var paint[1..n]: Colour; var used[Colour, 0..1]: bool; var none[1..0]: 1..3;
constraint budget: sum(price[paint[i]] for i in 1..n) <= 7 + x;
constraint forall c in Colour: used[c, 0] <-> paint[1] == c;
retract used[red, 1];
minimize x;
output x, paint, used[green];";

/// Statements that between them use every name.
const SEQUEL: &str = "solve all; retract objective; count; show used; show none; options paint;
var y: Tiny; options y; var sure: Yes; show sure;
constraint mine: paint[1] == best and strict and x < grid[1, 1]; why paint[2] in warm;
constraint paint[2] == green; solve; retract budget; solve all;
const n = 3; var red: bool; show used[red, 1]; retract \"Tiny(x)\"; retract output; solve all;";

fn scratch(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("saved {name}.json"))
}

fn save(session: &mut Session, name: &str) -> String {
    run(session, &format!("save {:?};", scratch(name)));
    fs::read_to_string(scratch(name)).unwrap()
}

fn open(text: &str) -> Result<Session, String> {
    Session::new().load(Input::new("plan", text.as_bytes())).map_err(|fault| fault.to_string())
}

fn transcript(session: &mut Session, text: &str) -> Vec<String> {
    let shown = |mut reply| {
        if let Ok(Reply::Answer(Solved { solutions: Some(solutions), .. })) = &mut reply {
            solutions.sort_by_key(|solution| format!("{solution:?}"));
        }
        format!("{reply:?}")
    };
    replies(session, text).into_iter().map(shown).collect()
}

fn model() -> Session {
    let mut session = Session::new();
    run(&mut session, MODEL);
    session
}

#[test]
fn an_opened_session_goes_on_as_the_saved_one_does() {
    let mut session = model();
    let text = save(&mut session, "twice");
    let mut opened = open(&text).unwrap();
    assert_eq!(save(&mut opened, "twice"), text);
    let expected = transcript(&mut session, SEQUEL);
    assert_eq!(expected.iter().filter(|reply| reply.starts_with("Err")).count(), 4, "{expected:#?}");
    assert_eq!(transcript(&mut opened, SEQUEL), expected);
}

#[test]
fn a_session_of_version_1_still_opens() {
    assert_eq!(transcript(&mut open(VERSION_1).unwrap(), SEQUEL), transcript(&mut model(), SEQUEL));
}

#[test]
fn the_deepest_array_comes_back() {
    let mut session = Session::new();
    run(&mut session, "const a0 = {1};");
    (1..=32).for_each(|depth| _ = run(&mut session, &format!("const a{depth} = [a{}];", depth - 1)));
    let text = save(&mut session, "deep");
    assert_eq!(save(&mut open(&text).unwrap(), "deep"), text);
}

#[test]
fn a_save_that_fails_is_an_error_and_the_session_goes_on() {
    let mut session = model();
    let fault = replies(&mut session, &format!("save {:?};", scratch("no folder").join("plan"))).remove(0).unwrap_err();
    assert!(fault.cause.starts_with("cannot write"), "{fault}");
    assert_eq!(answer(&mut session, "solve;").objective, Some(1.into()));
}

#[test]
fn a_network_from_rust_opens_with_its_symbols_and_arrays() {
    let mut net = Network::new();
    let [first, second] = ["q[0]", "q[1]"].map(|name| net.int(name, 1..=2).unwrap());
    net.symbol("paint", ["red", "int", "paint", "dark blue"]).unwrap();
    ["gap[1]", "gap[3]"].into_iter().for_each(|name| _ = net.int(name, 0..=0).unwrap());
    net.tuple("part", [[Value::Int(1), "a".into()]]).unwrap();
    net.post(first.lt(second)).unwrap();
    net.save(scratch("rust")).unwrap();
    let text = fs::read_to_string(scratch("rust")).unwrap();
    let place = format!("plan:{}:3", 1 + text.lines().position(|line| line.contains("condition")).unwrap());

    let mut session = open(&text).unwrap();
    let expected = ["q=[1, 2] paint=red gap[1]=0 gap[3]=0 part=(1, a)"];
    assert_eq!(solutions_of(&mut session, "constraint paint == red;"), expected);
    let conflict = answer(&mut session, "constraint late: q[0] == 2; solve;").conflict.unwrap();
    assert_eq!(conflict.constraints, [&*place, "late"]);
    let mut session = open(&save(&mut session, "rust")).unwrap();
    assert_eq!(answer(&mut session, &format!("retract {place:?}; count;")).count, 2);
}

#[test]
fn rust_opens_the_network_of_a_session() {
    save(&mut model(), "for rust");
    let mut net = Network::open(scratch("for rust")).unwrap();
    assert_eq!(net.domain(net.variable::<i64>("x").unwrap()).unwrap(), [1, 3].into());
}

#[test]
fn a_bad_section_has_its_place_and_cause() {
    for (good, bad, cause) in [
        (r#""outputs""#, r#""inputs""#, "unknown name `inputs`"),
        (r#"{"constant":2}"#, r#"{"constant":{"complex":2}}"#, "unknown name `complex`"),
        (r#"{"constant":2}"#, r#"{"constant":{"real":"2"}}"#, "`2` is not a real"),
        (r#"{"constant":2}"#, r#"{"constant":{"set":{"string":"1..2"}}}"#, "not a set of strings"),
        (r#"{"constant":2}"#, r#"{"constant":9223372036854775807}"#, "outside the supported range"),
        (r#""name":"strict""#, r#""name":"x""#, "`x` is in use"),
        (r#""name":"strict""#, r#""name":"best""#, "`best` is in use"),
        (r#""name":"strict""#, r#""name":"true""#, "no name"),
        (r#""items":[3,5]"#, r#""items":[3]"#, "2 indices and 1 items"),
        (r#"["this"]"#, r#"["this +"]"#, "in `this +`: expected"),
        (r#""sort":"bool""#, r#""sort":"int""#, "does not fit the array `used`"),
        (r#""length":2}}],"sort":"symbol""#, r#""length":1}}],"sort":"symbol""#, "`paint[2]` does not fit"),
        (r#""length":0"#, r#""length":4000000000"#, "--limit array-size="),
        (r#"{"name":"x","indices":[]}"#, r#"{"name":"n","indices":[]}"#, "outputs[0]: `n` is no variable"),
        (r#"{"name":"x","indices":[]}"#, r#"{"name":"x","indices":[1]}"#, "do not fit"),
    ] {
        assert!(VERSION_1.contains(good), "{good}");
        let fault = open(&VERSION_1.replace(good, bad)).err().expect(bad);
        assert!(fault.contains(cause) && fault.contains("plan:"), "{fault}");
    }
}

#[test]
fn a_mutated_section_is_refused_or_works() {
    let start = VERSION_1.find("\"session\"").unwrap();
    let words: Vec<&str> = VERSION_1[start..].split_inclusive(['"', ':', ',', '[', ']', '{', '}']).collect();
    let is_number = |word: &str| word.starts_with(|first: char| first.is_ascii_digit());
    let mut opened = 0;
    for seed in 0..1500 {
        let (mut rng, mut mutated) = (Rng::with_seed(seed), words.clone());
        let at = rng.usize(..words.len());
        let end = &words[at][words[at].len() - 1..];
        let numbers =
            ["0", "1", "3", "-1", "true", "4611686018427387903", "-4611686018427387903", "9223372036854775807"];
        let other = match is_number(words[at]) {
            true => format!("{}{end}", rng.choice(numbers).unwrap()),
            false => {
                rng.choice(words.iter().filter(|word| word.ends_with(end)).collect::<Vec<_>>()).unwrap().to_string()
            }
        };
        mutated[at] = &other;
        if let Ok(mut session) = open(&format!("{}{}", &VERSION_1[..start], mutated.concat()))
            && other != words[at]
        {
            opened += 1;
            assert_eq!(replies(&mut session, SEQUEL).len(), SEQUEL.matches(';').count());
        }
    }
    assert!(opened > 20, "{opened}");
}
