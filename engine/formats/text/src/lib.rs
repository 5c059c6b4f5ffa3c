//! Files as people save them, turned into plain UTF-8; and errors that point into them.
//!
//! Every reader of users' files takes its text from an [`Input`] and reports faults as a [`Diagnostic`].
//!
//! ```
//! use tenon_text::Input;
//!
//! let saved_by_notepad = b"\xFF\xFEa\0\r\0\n\0b\0";
//! assert_eq!(Input::new("note.txt", &saved_by_notepad[..]).into_string()?, "a\nb");
//! # Ok::<(), tenon_text::ReadError>(())
//! ```

mod diagnostic;
mod encoding;
mod input;
mod spelling;

pub use diagnostic::{Diagnostic, Position, ReadError};
pub use input::Input;
pub use spelling::{closest, composed, plain_spaces, plain_spelling, quoted, survives_reading};
