//! Languages as plain patterns, with no intersection or complement, that the `regex` crate can compile.

use tenon_domains::language::{Budget, Language, Shape, Store};

/// The ranges of characters in a pattern with its counts written out. The crate's own limit is some way above.
const MAX_WEIGHT: u64 = 20_000;
/// What a range beyond ASCII counts for, since it is matched byte by byte.
const WIDE_RANGE: u64 = 8;
const MAX_DEPTH: u32 = 60;
/// How many terms are looked at for one pattern.
const MAX_TERMS: u32 = 20_000;

const ANYTHING: Relaxed = (Language::ALL, WIDE_RANGE);

/// A plain language, and its weight.
type Relaxed = (Language, u64);

/// One or more patterns that every string of `language` matches.
pub(super) fn all_of(store: &mut Store, language: Language) -> Vec<String> {
    let conjuncts = if let Shape::Intersection(members) = store.shape(language) { members } else { vec![language] };
    let mut plain: Vec<_> = conjuncts.into_iter().map(|one| relax(store, one, 0, &mut { MAX_TERMS }).0).collect();
    plain.retain(|&one| one != Language::ALL);
    let budget = || Budget::new(usize::MAX, usize::MAX);
    let patterns: Vec<_> = plain.into_iter().filter_map(|one| store.pattern(one, &mut budget()).ok()).collect();
    if patterns.is_empty() { vec!["(?s:.)*".into()] } else { patterns }
}

/// A superset of `language` that is plain and within the limits.
fn relax(store: &mut Store, language: Language, depth: u32, terms_left: &mut u32) -> Relaxed {
    if depth > MAX_DEPTH || *terms_left == 0 {
        return ANYTHING;
    }
    *terms_left -= 1;
    let shape = store.shape(language);
    let mut inner = |store: &mut Store, part: Language| relax(store, part, depth + 1, terms_left);
    let relaxed = match shape {
        Shape::Class(ranges) => {
            (language, ranges.iter().map(|range| if range.end().is_ascii() { 1 } else { WIDE_RANGE }).sum())
        }
        Shape::Complement(_) => ANYTHING,
        Shape::Intersection(members) => {
            let relaxed = members.into_iter().map(|member| inner(store, member));
            relaxed.filter(|member| member.0 != Language::ALL).max_by_key(|member| member.1).unwrap_or(ANYTHING)
        }
        Shape::Union(members) => {
            let (members, weights): (Vec<_>, Vec<_>) = members.into_iter().map(|member| inner(store, member)).unzip();
            (store.union(members), weights.iter().sum())
        }
        Shape::Concat(factors) => {
            let (mut kept, mut weight) = (Vec::new(), 0);
            for factor in factors {
                let next = Some(inner(store, factor)).filter(|next| weight + next.1 + ANYTHING.1 <= MAX_WEIGHT);
                let (factor, own) = next.unwrap_or(ANYTHING);
                kept.push(factor);
                weight += own;
                if next.is_none() {
                    break;
                }
            }
            (kept.into_iter().rfold(Language::EMPTY_STRING, |tail, head| store.concat(head, tail)), weight)
        }
        Shape::Repeat(body, min, max) => {
            let (body, weight) = inner(store, body);
            match weight.max(1).saturating_mul(if max == u64::MAX { min.max(1) } else { max }) {
                total @ ..=MAX_WEIGHT => (store.repeat(body, min..=max), total),
                _ => (store.repeat(body, min.min(1)..), weight),
            }
        }
    };
    if relaxed.1 <= MAX_WEIGHT { relaxed } else { ANYTHING }
}
