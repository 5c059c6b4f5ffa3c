//! What a plugin is opened with.

use std::path::{Path, PathBuf};

/// The settings that a plugin is being opened with.
#[derive(Clone, Debug)]
pub struct Settings {
    pub(crate) pairs: Vec<(String, String)>,
    pub(crate) folder: PathBuf,
}

impl Settings {
    /// The setting `name`, as a `String`, `i64`, `f64`, `bool` or `PathBuf`, or an `Option` of those if it may be absent.
    /// A relative path starts at the [`folder`](Self::folder).
    pub fn get<T: Setting>(&self, name: &str) -> Result<T, String> {
        let text = self.pairs.iter().find(|(given, _)| given == name).map(|(_, text)| text.as_str());
        T::read(text, &self.folder).map_err(|cause| format!("the setting `{name}` {cause}"))
    }

    /// Where relative paths start: usually the folder of the model.
    pub fn folder(&self) -> &Path {
        &self.folder
    }
}

/// A type that a setting can have.
#[diagnostic::on_unimplemented(
    message = "a setting cannot be a `{Self}`",
    note = "use `String`, `i64`, `f64`, `bool` or `PathBuf`, in an `Option` if it may be left out"
)]
pub trait Setting: Sized {
    /// Whether it must be given.
    const IS_REQUIRED: bool = true;

    /// Reads what was given. An error continues "the setting `name`".
    fn read(text: Option<&str>, folder: &Path) -> Result<Self, String>;
}

macro_rules! parsed {
    ($($type:ty: $expected:literal),+) => {$(
        #[diagnostic::do_not_recommend]
        impl Setting for $type {
            fn read(text: Option<&str>, _: &Path) -> Result<Self, String> {
                let text = text.ok_or("is required")?;
                text.parse().map_err(|_| format!("must be {}, not {text:?}", $expected))
            }
        }
    )+};
}

parsed!(String: "a string", i64: "an integer", f64: "a number", bool: "`true` or `false`");

#[diagnostic::do_not_recommend]
impl Setting for PathBuf {
    fn read(text: Option<&str>, folder: &Path) -> Result<Self, String> {
        Ok(folder.join(text.ok_or("is required")?))
    }
}

#[diagnostic::do_not_recommend]
impl<T: Setting> Setting for Option<T> {
    const IS_REQUIRED: bool = false;

    fn read(text: Option<&str>, folder: &Path) -> Result<Self, String> {
        text.map(|_| T::read(text, folder)).transpose()
    }
}
