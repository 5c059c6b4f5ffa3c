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
    assert_layout!(Plugin, 56, name: 0, doc: 16, relations: 32, extension: 48);
    assert_layout!(Relation, 64, name: 0, doc: 16, variables: 32, methods: 48);
    assert_layout!(Variable, 40, name: 0, type_name: 16, kind: 32);
    assert_layout!(Method, 64, name: 0, reads: 16, gives: 32, promises: 40, context: 48, call: 56);
    assert_layout!(Port, 8, variable: 0, form: 4);
    assert_layout!(Datum, 32, words: 0, bytes: 16);
    assert_layout!(Host, 24, state: 0, receive: 8, extension: 16);
}

#[test]
fn codes_are_frozen() {
    assert_eq!((SYMBOL, &MAGIC, VERSION), ("TENON_LIBRARY", b"TenonABI", 1));
    assert_eq!([Kind::BOOL.0, Kind::INT.0], [1, 2]);
    assert_eq!([Form::SINGLETON.0, Form::INTERVAL.0], [1, 2]);
    assert_eq!(Promises::ALWAYS_ANSWERS.0, 1);
    let statuses = [Status::VALUE, Status::NO_VALUE, Status::CANNOT_TELL, Status::ERROR, Status::PANIC];
    assert_eq!(statuses.map(|status| status.0), [0, 1, 2, 3, 4]);
}
