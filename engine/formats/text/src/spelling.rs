//! One spelling for words that look alike, and words in messages.

use std::borrow::Cow;

use unicode_normalization::char::is_combining_mark;
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// `text` in Unicode's composed form (NFC), in which `é` has one spelling.
pub fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) { text.into() } else { text.nfc().collect::<String>().into() }
}

/// `text` with an ordinary space for each no-break space. Columns stay as they were.
pub fn plain_spaces(text: &str) -> Cow<'_, str> {
    const NO_BREAK: [char; 3] = ['\u{A0}', '\u{2007}', '\u{202F}'];
    if text.is_ascii() || !text.contains(NO_BREAK) { text.into() } else { text.replace(NO_BREAK, " ").into() }
}

/// `text` as an [`Input`](crate::Input) spells it: [`composed`], and with [`plain_spaces`].
pub fn plain_spelling(text: &str) -> Cow<'_, str> {
    match plain_spaces(text) {
        Cow::Borrowed(text) => composed(text),
        Cow::Owned(text) => composed(&text).into_owned().into(),
    }
}

/// Whether an [`Input`](crate::Input) keeps the spelling of `text`, whatever ASCII comes before it. If not, a writer
/// has to use escapes.
pub fn survives_reading(text: &str) -> bool {
    text.is_ascii() || !text.starts_with(is_combining_mark) && plain_spelling(text) == text
}

/// Whether [`plain_spelling`] treats the text up to this byte of UTF-8 apart from the text after it.
pub(crate) fn takes_no_accent(byte: u8) -> bool {
    // A stroke through `<`, `=` or `>` is an accent too.
    byte.is_ascii() && !byte.is_ascii_alphabetic() && !b"<=>".contains(&byte)
}

/// The known name that `written` is most likely a slip for, if any is near enough. Letter case does not count.
pub fn closest<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 100;
    if written.len() > LONGEST {
        return None;
    }
    let written = written.to_lowercase();
    let tolerance = (written.chars().count() + 1) / 3;
    known
        .into_iter()
        .filter(|name| name.len() <= LONGEST)
        .map(|name| (strsim::osa_distance(&written, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, name)| name)
}

/// A user's words for a message: in backticks, on one line, and cut short if they are long.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let shown: String = characters.by_ref().take(LONGEST).collect();
    format!("`{shown}{}`", if characters.next().is_some() { "…" } else { "" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn look_alikes_get_one_spelling() {
        assert_eq!(composed("Zu\u{308}rich"), "Zürich");
        assert_eq!(plain_spaces("New\u{A0}York"), "New York");
    }

    #[test]
    fn only_near_names_are_suggested() {
        assert_eq!(closest("skirt", ["Hat", "Shirt"]), Some("Shirt"));
        assert_eq!(closest("Shoes", ["Hat", "Shirt"]), None);
    }
}
