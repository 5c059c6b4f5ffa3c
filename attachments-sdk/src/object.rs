//! The application's own objects, and their passage through the host.

#![allow(unsafe_code)]

use std::any::Any;
use std::borrow::Cow;
use std::fmt;
use std::mem::ManuallyDrop;
use std::sync::Arc;

use tenon_abi::{self as abi, Datum, Host, Slice};

/// A type whose values can be those of variables. `#[object]` implements it.
pub trait Object: Send + Sync + 'static {
    /// The type's name in models.
    const NAME: &'static str;

    /// What identifies it: two objects with one key are the same object.
    fn key(&self) -> String;
}

/// An object whose type is only known at run time. Clones share the payload.
#[derive(Clone)]
pub struct Handle(Arc<Stored>);

struct Stored {
    type_name: Cow<'static, str>,
    key: String,
    payload: Box<dyn Any + Send + Sync>,
}

impl Handle {
    /// The object of the named type that has this `key`. Its attributes' code finds what it needs in `payload`.
    pub fn new(type_name: &str, key: String, payload: impl Any + Send + Sync) -> Self {
        Self(Arc::new(Stored { type_name: type_name.to_owned().into(), key, payload: Box::new(payload) }))
    }

    /// The payload, if it is a `T`.
    pub fn get<T: Any>(&self) -> Option<&T> {
        self.0.payload.downcast_ref()
    }

    /// What identifies it within its type.
    pub fn key(&self) -> &str {
        &self.0.key
    }

    /// The name of its type.
    pub fn type_name(&self) -> &str {
        &self.0.type_name
    }

    /// Gives the host one count of the object.
    pub(crate) fn send(self, host: &mut Host) -> bool {
        let stored = Arc::into_raw(Arc::clone(&self.0));
        host.send(&Datum {
            words: [stored.expose_provenance() as i64, 0],
            parts: Slice::new(&[Datum::text(abi::Kind::TEXT, self.type_name())]),
            ..Datum::text(abi::Kind::OBJECT, self.key())
        })
    }

    /// Takes back the count that [`send`](Self::send) gave away.
    ///
    /// # Safety
    ///
    /// `word` was sent by this copy of the SDK, and has not been taken back.
    pub(crate) unsafe fn take_back(word: i64) -> Self {
        // SAFETY: promised by the caller.
        Self(unsafe { Arc::from_raw(std::ptr::with_exposed_provenance(word as usize)) })
    }

    /// Another count of an object that the host has lent.
    pub(crate) fn share(lent: Lent) -> Self {
        // SAFETY: the host holds a count during the call, and it is not dropped here.
        Self::clone(&ManuallyDrop::new(unsafe { Self::take_back(lent.object()) }))
    }

    /// The payload of an object that the host has lent, if it is a `T`.
    pub(crate) fn borrow<T: Any>(lent: Lent<'_>) -> Option<&T> {
        // SAFETY: the host holds a count for as long as it lends the object.
        unsafe { &*std::ptr::with_exposed_provenance::<Stored>(lent.object() as usize) }.payload.downcast_ref()
    }
}

impl<T: Object> From<T> for Handle {
    fn from(object: T) -> Self {
        Self(Arc::new(Stored { type_name: T::NAME.into(), key: object.key(), payload: Box::new(object) }))
    }
}

impl PartialEq for Handle {
    fn eq(&self, other: &Self) -> bool {
        (self.type_name(), self.key()) == (other.type_name(), other.key())
    }
}

impl fmt::Debug for Handle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({:?})", self.type_name(), self.key())
    }
}

/// An argument that comes from the host, so that any object in it is alive and was made here.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Lent<'a>(Datum<'a>);

impl<'a> Lent<'a> {
    /// # Safety
    ///
    /// `data` are the arguments that the host has passed to a method.
    #[inline]
    pub(crate) unsafe fn all(data: &'a [Datum<'a>]) -> &'a [Self] {
        // SAFETY: the two types have one layout.
        unsafe { std::slice::from_raw_parts(data.as_ptr().cast(), data.len()) }
    }

    #[inline]
    pub(crate) fn words(self) -> [i64; 2] {
        self.0.words
    }

    pub(crate) fn kind(self) -> abi::Kind {
        self.0.kind
    }

    pub(crate) fn text(self) -> &'a str {
        std::str::from_utf8(self.0.bytes.get()).expect("the host passes UTF-8")
    }

    pub(crate) fn parts(self) -> impl Iterator<Item = Self> {
        self.0.parts.get().iter().copied().map(Self)
    }

    fn object(self) -> i64 {
        assert_eq!(self.0.kind, abi::Kind::OBJECT, "the host passes an object");
        self.0.words[0]
    }
}
