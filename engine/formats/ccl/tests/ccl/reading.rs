//! What the reader makes of good documents.

use tenon_ccl::{AnswerWriter, Expression, Object, Proposition, RelationKind, Subject, Values};

use crate::*;

fn listed(problem: &Problem) -> Vec<&str> {
    let Values::Listed(ids) = &problem.variables[0].offers[0].values else { panic!("not a list") };
    ids.iter().map(|&id| problem.terms.spelling(id)).collect()
}

#[test]
fn lists_split_at_punctuation_or_else_at_spaces() {
    for (arity, text, terms) in [
        (1, " red\n green ", &["red", "green"][..]),
        (1, "New York , Chicago", &["New York", "Chicago"]),
        (1, "New&#160;York;O'Hare", &["New York", "O'Hare"]),
        (1, "'New York' 'a, b' &quot;it's&quot; c", &["New York", "a, b", "it's", "c"]),
        (1, "'O'Hare (T1)', '', x y", &["O'Hare (T1)", "", "x y"]),
        (1, "Zu\u{308}rich Zürich &lt;&amp;", &["Zürich", "Zürich", "<&"]),
        (1, "abcdefgh abcdefghi abcdefg abcdefgh a", &["abcdefgh", "abcdefghi", "abcdefg", "abcdefgh", "a"]),
        (2, "{(a,1) [b; 2]}", &["a", "1", "b", "2"]),
        (2, "a 1 b 2", &["a", "1", "b", "2"]),
        (2, "(a, 1, b, 2)", &["a", "1", "b", "2"]),
    ] {
        assert_eq!(listed(&problem(&variable("x", arity, &list(arity, text, "")))), terms, "{text}");
    }
}

#[test]
fn more_terms_than_the_cache_holds_stay_apart() {
    let terms: Vec<String> = (0..30_000).map(|n| (n * 7 % 10_007).to_string()).collect();
    let tuples: String = terms.chunks(2).map(|pair| format!("({}) ", pair.join(","))).collect();
    assert_eq!(listed(&problem(&variable("x", 2, &list(2, &tuples, "")))), terms);
}

/// A leading space keeps a list off the reader's path for compact tuples.
#[test]
fn compact_tuples_read_like_any_others() {
    let pieces =
        ["a", "12", "é", "abcdefg", "abcdefgh", " b", "c d", "", " ", "'x,y'", "o'k", "p;q", "(r", "s)", "t,u"];
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..1000 {
        let arity = rng.usize(1..4);
        let mut piece = || pieces[if rng.u8(..8) == 0 { rng.usize(..pieces.len()) } else { rng.usize(..4) }];
        let text: String =
            (0..5).map(|_| format!("({}) ", (0..arity).map(|_| piece()).collect::<Vec<_>>().join(","))).collect();
        let [compact, spaced] = ["", " "].map(|lead| {
            let read =
                read(&format!("<CSP>{}</CSP>", variable("x", arity, &list(arity, &format!("{lead}{text}"), ""))));
            read.ok().map(|document| listed(&document.into_problem().unwrap()).join("|"))
        });
        assert_eq!(compact, spaced, "{text}");
    }
}

#[test]
fn roles_types_tags_and_places_are_kept() {
    let problem = problem(
        "\n<csp-relation VARIABLES='(x, y)' relation-type='INTENTIONAL-greaterthan' indices=''><tags name='T'/></csp-relation>
  <CSP-variable\u{A0}Name='x' Type='time of day'><Role> out &amp; back </Role><Domain><CSP-range Range='-3 .. 5'/></Domain></CSP-variable>
  <CSP-variable Name='y' Type='hour'/>",
    );
    let (x, relation) = (&problem.variables[0], &problem.relations[0]);
    assert_eq!((&*x.types[0], &*x.roles[0], x.position.to_string()), ("time of day", "out & back", "3:3".into()));
    assert!(matches!(&x.offers[0].values, Values::Ranges(ranges) if ranges == &[(-3, 5)]));
    assert_eq!((relation.kind, relation.variables, &*relation.slots), (RelationKind::Greater, [0, 1], &[[0, 0]][..]));
    assert_eq!((problem.terms.spelling(relation.tags[0]), relation.position.to_string()), ("T", "2:1".into()));
}

#[test]
fn declared_entities_are_expanded() {
    let doctype = "<!DOCTYPE CSP [<!-- it's > --> <!ENTITY a 'red'> <!ENTITY all \"&a; green\">]>";
    let text = format!("{doctype}<CSP>{}</CSP>", variable("x", 1, &list(1, "&all; blue", "")));
    assert_eq!(listed(&read(&text).unwrap().into_problem().unwrap()), ["red", "green", "blue"]);
}

#[test]
fn a_problem_is_found_inside_any_expression() {
    let request = "<Action Name='CSP-give-values'><CSP-give-values><CSP CSP-ref='asked'/></CSP-give-values></Action>";
    let result = format!(
        "<Expression><Proposition Name='IS-action-result'><IS-action-result><Action-performed>{request}</Action-performed>
         <Result-obtained><Object Name='CSP'><CSP CSP-ref='given'/></Object></Result-obtained>
         </IS-action-result></Proposition></Expression>"
    );
    for (text, name) in [(request, "asked"), (&result, "given")] {
        assert_eq!(read(text).unwrap().into_problem().unwrap().reference.unwrap(), name);
    }
}

#[test]
fn written_answers_read_back() {
    let terms = ["<&>", "\"it's\", so", "tab\there"];
    let (mut writer, mut out) = (AnswerWriter::list("a&b"), Vec::new());
    for _ in 0..2 {
        writer.solution(&mut out, [("x<y", terms.iter())].into_iter()).unwrap();
    }
    writer.finish(&mut out).unwrap();
    let Ok(Expression::Object(Object::SolutionList { reference, solutions })) = read(str::from_utf8(&out).unwrap())
    else {
        panic!("not a list of solutions")
    };
    assert_eq!((&*reference, solutions.len()), ("a&b", 2));
    assert_eq!(solutions[1].assignments[0].variable, "x<y");
    assert_eq!(solutions[1].assignments[0].terms, terms);

    out.clear();
    AnswerWriter::single("a&b").insoluble(&mut out).unwrap();
    let answer = read(str::from_utf8(&out).unwrap());
    assert!(
        matches!(answer, Ok(Expression::Proposition(Proposition::Insoluble(Subject::Reference(name)))) if name == "a&b")
    );
}
