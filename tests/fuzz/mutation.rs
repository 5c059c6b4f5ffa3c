//! Small changes to a text, most of which keep to its tokens and so get past the first check of a reader.

use std::ops::Range;

use fastrand::Rng;

/// One of `parents`, changed in a few places with `words` and with parts of another.
pub fn of(parents: &[Vec<u8>], words: &[&str], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = rng.choice(parents).expect("there are seeds").clone();
    for _ in 0..rng.choice([1, 1, 1, 2, 4]).unwrap() {
        let donor = if rng.bool() { bytes.clone() } else { rng.choice(parents).unwrap().clone() };
        let word = rng.choice(words).unwrap().as_bytes();
        let place = token(&bytes, rng);
        let (place, new): (Range<usize>, Vec<u8>) = match rng.u8(..12) {
            0 => (place.start..bytes.len().min(place.start + rng.usize(..2)), vec![rng.u8(..)]),
            1 => (place, Vec::new()),
            2 => (place.start..place.start, word.into()),
            3 | 4 => (place, word.into()),
            5 => (line(&bytes, place.start), Vec::new()),
            6 => {
                let start = line(&bytes, place.start).start;
                (start..start, donor[line(&donor, rng.usize(..=donor.len()))].into())
            }
            7 | 8 => {
                let numbers: Vec<&str> = words.iter().copied().filter(|word| word.parse::<f64>().is_ok()).collect();
                (alike(&bytes, b"0", rng).unwrap_or(place), rng.choice(numbers).unwrap().into())
            }
            _ => (place.clone(), donor[alike(&donor, &bytes[place], rng).unwrap_or_default()].into()),
        };
        bytes.splice(place, new);
    }
    bytes
}

fn is_in_word(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii()
}

/// A word, or else one byte.
fn token(bytes: &[u8], rng: &mut Rng) -> Range<usize> {
    let at = rng.usize(..bytes.len().max(1));
    match bytes.get(at) {
        None => 0..0,
        Some(byte) if !is_in_word(byte) => at..at + 1,
        Some(_) => {
            let before = bytes[..at].iter().rev().take_while(|byte| is_in_word(byte)).count();
            at - before..at + bytes[at..].iter().take_while(|byte| is_in_word(byte)).count()
        }
    }
}

/// A token that is a number, a name or a sign, as `model` is.
fn alike(bytes: &[u8], model: &[u8], rng: &mut Rng) -> Option<Range<usize>> {
    let kind = |token: &[u8]| token.first().map(|first| (first.is_ascii_digit(), is_in_word(first)));
    (0..100).map(|_| token(bytes, rng)).find(|place| kind(&bytes[place.clone()]) == kind(model))
}

fn line(bytes: &[u8], at: usize) -> Range<usize> {
    let start = bytes[..at].iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    start..bytes[at..].iter().position(|&byte| byte == b'\n').map_or(bytes.len(), |length| at + length + 1)
}
