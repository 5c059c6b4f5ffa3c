//! The table that gives each text a code.

use std::sync::Arc;

use rustc_hash::FxHashMap;

/// The theory builds no text with more characters.
pub(super) const MAX_LENGTH: u64 = 1 << 22;
/// A text with more bytes is not turned into a language, which takes a term for each character.
pub(super) const MAX_SPELLED: usize = 1 << 17;
/// A text's entry, its place in the index, and its allocation.
const BYTES_PER_TEXT: usize = 96;

#[derive(Clone)]
pub(super) struct Text {
    pub content: Arc<str>,
    /// In characters.
    pub length: u64,
    /// The greatest length among this text and those with lower codes.
    pub longest_so_far: u64,
}

/// Codes count up from 0, and are never given back: nogoods speak of them.
pub(super) struct Texts {
    entries: Vec<Text>,
    codes: FxHashMap<Arc<str>, i64>,
    bytes: usize,
}

impl Default for Texts {
    fn default() -> Self {
        let mut texts = Self { entries: Vec::new(), codes: FxHashMap::default(), bytes: 0 };
        texts.intern("");
        texts
    }
}

impl Texts {
    /// The code of the empty string.
    pub const EMPTY: i64 = 0;

    pub fn intern(&mut self, text: &str) -> i64 {
        if let Some(&code) = self.codes.get(text) {
            return code;
        }
        let (code, content, length) = (self.entries.len() as i64, Arc::<str>::from(text), text.chars().count() as u64);
        let longest_so_far = self.entries.last().map_or(0, |last| last.longest_so_far).max(length);
        self.bytes += BYTES_PER_TEXT + text.len();
        self.codes.insert(content.clone(), code);
        self.entries.push(Text { content, length, longest_so_far });
        code
    }

    /// The code of `text`, if it has one.
    pub fn find(&self, text: &str) -> Option<i64> {
        self.codes.get(text).copied()
    }

    pub fn get(&self, code: i64) -> Option<&Text> {
        self.entries.get(usize::try_from(code).ok()?)
    }

    pub fn memory(&self) -> usize {
        self.bytes
    }
}

/// `format!("{number:0width$}")`, for any width up to [`MAX_LENGTH`].
pub(super) fn numeral(number: i64, width: u64) -> Option<String> {
    let (sign, digits) = (if number < 0 { "-" } else { "" }, number.unsigned_abs().to_string());
    let padding = (width as usize).saturating_sub(sign.len() + digits.len());
    (width <= MAX_LENGTH).then(|| [sign, &"0".repeat(padding), &digits].concat())
}
