//! Search against the values of constant terms, which share no code with the translation.

use fastrand::Rng;

use crate::*;

/// Each capital is a further term of that sort.
const FORMS: [(char, &[&str], &[&str]); 4] = [
    (
        'B',
        &["(= S S)", "(str.in_re S R)", "(<= I I)"],
        &[
            "(not B)",
            "(and B B)",
            "(or B B)",
            "(ite B B B)",
            "(= B B)",
            "(= I I)",
            "(distinct S S)",
            "(str.in_re S R)",
            "(str.prefixof S S)",
            "(str.suffixof S S)",
            "(str.contains S S)",
        ],
    ),
    (
        'I',
        &["n", "0", "1", "2", "(str.len x)"],
        &[
            "(+ I I)",
            "(- I)",
            "(* 2 I)",
            "(div I (- 2))",
            "(mod I 2)",
            "(str.len S)",
            "(str.indexof S S I)",
            "(str.to_int S)",
            "(ite B I I)",
        ],
    ),
    (
        'S',
        &["x", "y", "\"\"", "\"a\"", "\"1\"", "\"a1\""],
        &[
            "(str.++ S S)",
            "(str.at S I)",
            "(str.substr S I I)",
            "(str.replace S S S)",
            "(str.from_int I)",
            "(ite B S S)",
        ],
    ),
    (
        'R',
        &["re.allchar", "re.all", "(str.to_re \"a\")", "(re.range \"0\" \"9\")"],
        &["(re.++ R R)", "(re.union R R)", "(re.inter R R)", "(re.comp R)", "(re.* R)", "((_ re.loop 1 2) R)"],
    ),
];

fn term(rng: &mut Rng, sort: char, depth: u32) -> String {
    let Some(&(_, leaves, branches)) = FORMS.iter().find(|form| form.0 == sort) else { return sort.into() };
    let forms = if depth == 0 || rng.u8(..4) == 0 { leaves } else { branches };
    let form = rng.choice(forms).unwrap();
    form.chars().map(|part| term(rng, part, depth.saturating_sub(1))).collect()
}

#[test]
fn search_agrees_with_trying_every_short_string() {
    let words = ["", "a", "1", "aa", "a1", "1a", "11"];
    let short = r#"((_ re.loop 0 2) (re.union (str.to_re "a") (str.to_re "1")))"#;
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let formula = format!("(and {} {})", term(&mut rng, 'B', 3), term(&mut rng, 'B', 2));
        let points = words.iter().flat_map(|x| words.iter().flat_map(move |y| (-1..=2).map(move |n| (x, y, n))));
        let instances: String = points.map(|(x, y, n)| format!(r#"(f "{x}" "{y}" {n})"#)).collect();
        let definition = format!("(define-fun f ((x String) (y String) (n Int)) Bool {formula})");
        let expected = replies(&format!("{definition} (assert (or {instances})) (check-sat)")).remove(0);
        let found = verdict(&format!("(and (str.in_re x {short}) (str.in_re y {short}) (<= -1 n 2) {formula})"));
        assert_eq!(found, expected, "{formula}");
    }
}
