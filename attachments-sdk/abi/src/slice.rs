//! Borrowed runs of values with a C layout.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

/// A `&[T]` as a pointer and a length. The pointer may be null when the length is zero.
#[repr(C)]
pub struct Slice<'a, T> {
    pub(crate) start: *const T,
    pub(crate) len: usize,
    borrow: PhantomData<&'a [T]>,
}

// SAFETY: a `Slice` is a shared reference, and follows the same rule.
unsafe impl<T: Sync> Send for Slice<'_, T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Slice<'_, T> {}

impl<T> Clone for Slice<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Slice<'_, T> {}

impl<'a, T> Slice<'a, T> {
    /// Borrows `items`.
    pub const fn new(items: &'a [T]) -> Self {
        Self { start: items.as_ptr(), len: items.len(), borrow: PhantomData }
    }

    /// The borrowed items.
    pub const fn get(self) -> &'a [T] {
        if self.len == 0 {
            return &[];
        }
        // SAFETY: the fields came from a `&'a [T]`, or from foreign code that promises the same.
        unsafe { std::slice::from_raw_parts(self.start, self.len) }
    }
}

/// Borrowed UTF-8, with no terminator.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Text<'a>(Slice<'a, u8>);

impl<'a> Text<'a> {
    /// Borrows `text`.
    pub const fn new(text: &'a str) -> Self {
        Self(Slice::new(text.as_bytes()))
    }

    /// The bytes, which foreign code may have got wrong.
    pub const fn bytes(self) -> &'a [u8] {
        self.0.get()
    }

    /// The text. Foreign code is not trusted with the encoding: invalid bytes are replaced.
    pub fn get(self) -> Cow<'a, str> {
        String::from_utf8_lossy(self.0.get())
    }
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.get().fmt(formatter)
    }
}
