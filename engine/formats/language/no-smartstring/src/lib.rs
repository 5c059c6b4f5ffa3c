//! Rhai always lists `smartstring`, which is under the MPL, but uses nothing of it when its `compact_str` feature is
//! on. The workspace patches this empty crate in, so that no copyleft code is fetched or built.
