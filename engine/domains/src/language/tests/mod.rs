mod brute_force;
mod large;
mod patterns;

use super::{Budget, Language, Store};

/// All strings over the alphabet up to a length, shortest first and then in the alphabet's order.
fn strings(alphabet: &str, longest: usize) -> Vec<String> {
    let mut all = vec![String::new()];
    let mut start = 0;
    for _ in 0..longest {
        let longer: Vec<_> =
            all[start..].iter().flat_map(|text| alphabet.chars().map(move |last| format!("{text}{last}"))).collect();
        start = all.len();
        all.extend(longer);
    }
    all
}

fn budget() -> Budget<'static> {
    Budget::default()
}

/// The first strings of the language, at most `count` of them.
fn enumerate(store: &mut Store, language: Language, count: usize) -> Vec<String> {
    let mut all: Vec<String> = Vec::new();
    while all.len() < count
        && let Some(next) = store.next_string(language, all.last().map(String::as_str), &mut budget()).unwrap()
    {
        all.push(next);
    }
    all
}

fn equivalent(store: &mut Store, left: Language, right: Language) -> bool {
    store.is_subset(left, right, &mut budget()).unwrap() && store.is_subset(right, left, &mut budget()).unwrap()
}
