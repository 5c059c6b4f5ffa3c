//! The layout that released plugins were built against. These numbers never change.

use std::mem::offset_of;

use crate::*;

macro_rules! assert_layout {
    ($table:ty, $size:literal, $($field:ident: $offset:literal),+) => {
        assert_eq!(size_of::<$table>(), $size, stringify!($table));
        $(assert_eq!(offset_of!($table, $field), $offset, stringify!($table.$field));)+
    };
}

#[test]
fn tables_are_frozen() {
    assert_layout!(Slice<u8>, 16, start: 0, len: 8);
    assert_layout!(Header, 12, magic: 0, version: 8);
    assert_layout!(Library, 24, header: 0, plugin: 16);
    assert_layout!(Plugin, 72, name: 0, doc: 16, settings: 32, context: 48, open: 56, extension: 64);
    assert_layout!(Setting, 40, name: 0, doc: 16, is_required: 32);
    assert_layout!(Instance, 72, relations: 0, types: 16, context: 32, refresh: 40, release: 48, close: 56, extension: 64);
    assert_layout!(ObjectType, 72, name: 0, doc: 16, attributes: 32, methods: 48, key: 64);
    assert_layout!(Relation, 72, name: 0, doc: 16, variables: 32, methods: 48, owner: 64);
    assert_layout!(Variable, 24, name: 0, kind: 16, object_type: 20);
    assert_layout!(Method, 64, name: 0, reads: 16, gives: 32, promises: 44, context: 48, call: 56);
    assert_layout!(Port, 12, variable: 0, attribute: 4, form: 8);
    assert_layout!(Datum, 56, kind: 0, words: 8, bytes: 24, parts: 40);
    assert_layout!(Stop, 8, should_stop: 0);
    assert_layout!(Host, 24, state: 0, receive: 8, extension: 16);
}

#[test]
fn codes_are_frozen() {
    assert_eq!((SYMBOL, &MAGIC, VERSION, NONE), ("TENON_LIBRARY", b"TenonABI", 1, 0xffff_ffff));
    let kinds = [Kind::NONE, Kind::BOOL, Kind::INT, Kind::REAL, Kind::TEXT, Kind::OBJECT];
    assert_eq!(kinds.map(|kind| kind.0), [0, 1, 2, 3, 4, 5]);
    let forms = [Form::SINGLETON, Form::INTERVAL, Form::SET, Form::LOWER, Form::UPPER, Form::LANGUAGE, Form::KNOWN];
    assert_eq!(forms.map(|form| form.0), [1, 2, 3, 4, 5, 6, 7]);
    assert_eq!(Promises::ALWAYS_ANSWERS.0, 1);
    let statuses = [Status::VALUE, Status::NO_VALUE, Status::CANNOT_TELL, Status::ERROR, Status::PANIC];
    assert_eq!(statuses.map(|status| status.0), [0, 1, 2, 3, 4]);
}
