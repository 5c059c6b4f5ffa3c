//! Each builtin in each form, on random mixes of variables and constants, against brute force.

use fastrand::Rng;
use tenon_flatzinc::Assigned;
use tenon_network::Options;

use crate::solve;

/// An integer or a Boolean as a list of one number, or a set as its sorted elements.
type Datum = Vec<i64>;

/// A name, a letter for each scalar (`i`, `b`, `s`, or `k` for a constant integer) amid the call's punctuation, and
/// the meaning.
type Case<T> = (&'static str, &'static str, fn(&[T]) -> bool);

const ON_NUMBERS: &[Case<i64>] = &[
    ("int_eq", "i,i", |v| v[0] == v[1]),
    ("int_ne", "i,i", |v| v[0] != v[1]),
    ("int_le", "i,i", |v| v[0] <= v[1]),
    ("int_lt", "i,i", |v| v[0] < v[1]),
    ("int_ge", "i,i", |v| v[0] >= v[1]),
    ("int_gt", "i,i", |v| v[0] > v[1]),
    ("int_lin_eq", "[k,k],[i,i],k", |v| v[0] * v[2] + v[1] * v[3] == v[4]),
    ("int_lin_ne", "[k,k],[i,i],k", |v| v[0] * v[2] + v[1] * v[3] != v[4]),
    ("int_lin_le", "[k,k],[i,i],k", |v| v[0] * v[2] + v[1] * v[3] <= v[4]),
    ("int_lin_lt", "[k],[i],k", |v| v[0] * v[1] < v[2]),
    ("int_lin_ge", "[k],[i],k", |v| v[0] * v[1] >= v[2]),
    ("int_lin_gt", "[],[],k", |v| 0 > v[0]),
    ("int_plus", "i,i,i", |v| v[0] + v[1] == v[2]),
    ("int_times", "i,i,i", |v| v[0] * v[1] == v[2]),
    ("int_div", "i,i,i", |v| v[0].checked_div(v[1]) == Some(v[2])),
    ("int_mod", "i,i,i", |v| v[0].checked_rem(v[1]) == Some(v[2])),
    ("int_pow", "i,i,i", |v| power(v[0], v[1]) == Some(v[2])),
    ("int_pow_fixed", "i,k,i", |v| power(v[0], v[1]) == Some(v[2])),
    ("int_abs", "i,i", |v| v[0].abs() == v[1]),
    ("int_min", "i,i,i", |v| v[0].min(v[1]) == v[2]),
    ("int_max", "i,i,i", |v| v[0].max(v[1]) == v[2]),
    ("array_int_minimum", "i,[i,i,i]", |v| v[1..].iter().min() == Some(&v[0])),
    ("array_int_maximum", "i,[i,i,i]", |v| v[1..].iter().max() == Some(&v[0])),
    ("array_int_element", "i,[k,k],i", |v| picks(v[0], v)),
    ("array_var_int_element", "i,[i,i],i", |v| picks(v[0], v)),
    ("array_var_bool_element", "i,[b,b],b", |v| picks(v[0], v)),
    ("tenon_int_element", "i,[i,i],i,k", |v| picks(v[0] - v[4] + 1, v)),
    ("tenon_bool_element", "i,[b,b],b,k", |v| picks(v[0] - v[4] + 1, v)),
    ("bool2int", "b,i", |v| v[0] == v[1]),
    ("bool_eq", "b,b", |v| v[0] == v[1]),
    ("bool_ne", "b,b", |v| v[0] != v[1]),
    ("bool_not", "b,b", |v| v[0] != v[1]),
    ("bool_xor", "b,b", |v| v[0] != v[1]),
    ("bool_le", "b,b", |v| v[0] <= v[1]),
    ("bool_lt", "b,b", |v| v[0] < v[1]),
    ("bool_ge", "b,b", |v| v[0] >= v[1]),
    ("bool_gt", "b,b", |v| v[0] > v[1]),
    ("bool_clause", "[b,b],[b,b]", |v| v[0] + v[1] > 0 || v[2] + v[3] < 2),
    ("bool_clause", "[],[]", |_| false),
    ("array_bool_xor", "[b,b,b]", |v| v.iter().sum::<i64>() % 2 == 1),
    ("bool_lin_eq", "[k,k],[b,b],i", |v| v[0] * v[2] + v[1] * v[3] == v[4]),
    ("bool_lin_ne", "[k],[b],i", |v| v[0] * v[1] != v[2]),
    ("bool_lin_le", "[k,k],[b,b],k", |v| v[0] * v[2] + v[1] * v[3] <= v[4]),
    ("bool_lin_lt", "[k],[b],i", |v| v[0] * v[1] < v[2]),
    ("bool_lin_ge", "[k],[b],i", |v| v[0] * v[1] >= v[2]),
    ("bool_lin_gt", "[k],[b],i", |v| v[0] * v[1] > v[2]),
];

/// Without a suffix these take their result too.
const CONNECTIVES: &[Case<i64>] = &[
    ("bool_and", "b,b", |v| v[0] + v[1] == 2),
    ("bool_or", "b,b", |v| v[0] + v[1] > 0),
    ("bool_xor", "b,b", |v| v[0] != v[1]),
    ("array_bool_and", "[b,b,b]", |v| !v.contains(&0)),
    ("array_bool_and", "[]", |_| true),
    ("array_bool_or", "[b,b,b]", |v| v.contains(&1)),
];

const ON_SETS: &[Case<Datum>] = &[
    ("set_in", "i,s", |v| v[1].contains(&v[0][0])),
    ("set_card", "s,i", |v| v[0].len() as i64 == v[1][0]),
    ("set_eq", "s,s", |v| v[0] == v[1]),
    ("set_ne", "s,s", |v| v[0] != v[1]),
    ("set_le", "s,s", |v| v[0] <= v[1]),
    ("set_lt", "s,s", |v| v[0] < v[1]),
    ("set_subset", "s,s", |v| v[0].iter().all(|element| v[1].contains(element))),
    ("set_superset", "s,s", |v| v[1].iter().all(|element| v[0].contains(element))),
    ("set_union", "s,s,s", |v| combines(v, |x, y| x | y)),
    ("set_intersect", "s,s,s", |v| combines(v, |x, y| x & y)),
    ("set_diff", "s,s,s", |v| combines(v, |x, y| x & !y)),
    ("set_symdiff", "s,s,s", |v| combines(v, |x, y| x ^ y)),
    ("array_var_set_element", "i,[s,s],s", |v| picks(v[0][0], v)),
];

fn power(x: i64, y: i64) -> Option<i64> {
    let magnitude = x.pow(y.unsigned_abs() as u32);
    if y < 0 { 1_i64.checked_div(magnitude) } else { Some(magnitude) }
}

fn picks<T: PartialEq>(index: i64, v: &[T]) -> bool {
    matches!(index, 1 | 2) && v[index as usize] == v[3]
}

fn combines(v: &[Datum], rule: fn(bool, bool) -> bool) -> bool {
    (-2..=3).filter(|element| rule(v[0].contains(element), v[1].contains(element))).eq(v[2].iter().copied())
}

fn braces(elements: &[i64]) -> String {
    format!("{{{}}}", elements.iter().map(i64::to_string).collect::<Vec<_>>().join(","))
}

/// The declaration of a random scalar called `name`, and its values.
fn scalar(rng: &mut Rng, letter: char, name: &str) -> (String, Vec<Datum>) {
    let some: Datum = (-2..=3).filter(|_| rng.bool()).collect();
    let (kind, value, values) = match (letter, letter == 'k' || rng.u8(..4) == 0, rng.i64(-2..=3)) {
        ('b', true, value) => ("bool".into(), Some((value > 0).to_string()), vec![vec![(value > 0).into()]]),
        ('b', false, _) => ("bool".into(), None, vec![vec![0], vec![1]]),
        ('s', true, _) => ("set of int".into(), Some(braces(&some)), vec![some]),
        ('s', false, _) => {
            let universe = &some[..some.len().min(3)];
            let subset =
                |mask: usize| (0..universe.len()).filter(|i| mask >> i & 1 == 1).map(|i| universe[i]).collect();
            (format!("set of {}", braces(universe)), None, (0..1 << universe.len()).map(subset).collect())
        }
        (_, true, value) => ("int".into(), Some(value.to_string()), vec![vec![value]]),
        (_, false, _) => (braces(&some), None, some.iter().map(|&value| vec![value]).collect()),
    };
    let value = value.map_or(String::new(), |value| format!(" = {value}"));
    (format!("var {kind}: {name} :: output_var{value};\n"), values)
}

fn compare(rng: &mut Rng, name: &str, shape: &str, holds: &dyn Fn(&[Datum]) -> bool) {
    let (mut text, mut call, mut rows) = (String::new(), String::new(), vec![Vec::new()]);
    for (index, letter) in shape.chars().enumerate() {
        if !letter.is_alphabetic() {
            call.push(letter);
            continue;
        }
        let variable = format!("x{index}");
        let (declaration, values) = scalar(rng, letter, &variable);
        (text, call) = (text + &declaration, call + &variable);
        let extended = |row: &Vec<Datum>| {
            values.iter().map(|value| [&row[..], std::slice::from_ref(value)].concat()).collect::<Vec<_>>()
        };
        rows = rows.iter().flat_map(extended).collect();
    }
    rows.retain(|row| holds(row));
    rows.sort();
    text += &format!("constraint {name}({call});\nsolve satisfy;");
    let datum = |value| match value {
        Assigned::Int(value) => vec![value],
        Assigned::Bool(value) => vec![value.into()],
        Assigned::Set(set) => set.iter().collect(),
        Assigned::Float(_) | Assigned::Array(..) => unreachable!("only discrete scalars are declared"),
    };
    let mut found: Vec<Vec<Datum>> =
        solve(&text, Options::new().all(), |solution| solution.assignments().map(|(_, value)| datum(value)).collect());
    found.sort();
    assert_eq!(found, rows, "{text}");
}

fn compare_forms(name: &str, shape: &str, is_connective: bool, holds: &dyn Fn(&[Datum]) -> bool) {
    let (mut rng, with_result) = (Rng::with_seed(1), format!("{shape},b"));
    let sides = |row: &[Datum]| (row[row.len() - 1] == [1], holds(&row[..row.len() - 1]));
    let equivalent = |row: &[Datum]| sides(row).0 == sides(row).1;
    for _ in 0..40 {
        match is_connective {
            true => compare(&mut rng, name, &with_result, &equivalent),
            false => compare(&mut rng, name, shape, holds),
        }
        compare(&mut rng, &format!("{name}_reif"), &with_result, &equivalent);
        compare(&mut rng, &format!("{name}_imp"), &with_result, &|row| sides(row) != (true, false));
    }
}

#[test]
fn integer_and_boolean_builtins_agree_with_brute_force() {
    for (cases, is_connective) in [(ON_NUMBERS, false), (CONNECTIVES, true)] {
        for (name, shape, holds) in cases {
            compare_forms(name, shape, is_connective, &|row| holds(&row.concat()));
        }
    }
}

#[test]
fn set_builtins_agree_with_brute_force() {
    for (name, shape, holds) in ON_SETS {
        compare_forms(name, shape, false, holds);
    }
}
