//! Noticing the code pages that spreadsheets offer and the detector does not know: those of DOS and of the Mac.

use encoding_rs::{Encoding, MACINTOSH};

use crate::charset::Charset;
use crate::table::Result;

/// The most common comes first. The letters of cp437 are where cp850 has them.
const RIVALS: [Charset; 3] = [Charset::Dos(850), Charset::Dos(852), Charset::Standard(MACINTOSH)];
/// How many lines with letters beyond ASCII are looked at.
const SAMPLE: usize = 1000;

/// Refuses `guess` if the words of `bytes` look much more like words in another code page. Those differ too little
/// from each other to be guessed in turn.
pub fn check(bytes: &[u8], guess: &'static Encoding) -> Result<()> {
    let lines = bytes.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_ascii());
    let (lines, guess): (Vec<_>, _) = (lines.take(SAMPLE).collect(), Charset::Standard(guess));
    let total = |charset: Charset| lines.iter().map(|line| oddities(&charset.decode(line).0)).sum::<usize>();
    let guessed = total(guess);
    let mut rivals: Vec<Charset> = RIVALS.into_iter().filter(|&rival| 2 * total(rival) < guessed).collect();
    rivals.sort_by_cached_key(|&rival| total(rival));
    let Some(likely) = rivals.first().map(|rival| rival.name()) else { return Ok(()) };
    let words = lines.iter().flat_map(|line| line.split(|byte| b" \t,;\"".contains(byte)));
    let word = words.min_by_key(|word| oddities(&guess.decode(word).0) == 0).unwrap_or_default();
    let reading = |charset: Charset| {
        format!("{:.40} in {}", charset.decode(word).0.replace(char::is_control, "?"), charset.name())
    };
    Err(format!(
        "it seems to be in a code page of DOS or the Mac: a word is {} and {}; name the right one, as in encoding = {likely:?}",
        rivals.into_iter().map(reading).collect::<Vec<_>>().join(", "),
        reading(guess)
    ))
}

/// How many characters of `text` stand where no language would put them.
fn oddities(text: &str) -> usize {
    let padded: Vec<char> = [' '].into_iter().chain(text.chars()).chain([' ']).collect();
    padded.windows(3).filter(|three| is_odd(three[0], three[1], three[2])).count()
}

fn is_odd(before: char, this: char, after: char) -> bool {
    let is_latin = matches!(this, 'À'..='ž' | 'Ơ'..='ư' | 'ª' | 'º' | 'µ');
    match this {
        _ if this.is_ascii() => false,
        '\u{80}'..='\u{9F}' | '─'..='▓' | 'ƒ' => true,
        // These join words, and accents may follow their letters.
        '’' | '–' | '—' | '·' | '´' | '×' | '\u{A0}' | '\u{AD}' | '\u{300}'..='\u{36F}' => false,
        // These never end a word.
        '‚' | '„' | '‹' | '¡' | '¿' | '¤' | '¢' | 'ˆ' | '˜' | '¨' => before.is_alphabetic(),
        _ if !this.is_alphabetic() => before.is_alphabetic() && after.is_alphabetic(),
        _ if !is_latin => before.is_ascii_lowercase() || this.is_lowercase() && after.is_ascii_lowercase(),
        _ => before.is_lowercase() && this.is_uppercase() || this.is_lowercase() && after.is_uppercase(),
    }
}
