//! The tree of folders under one root, and the walk through it.
//!
//! Every step down goes through [`Root::enter`], which alone decides what belongs to the tree.

use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::fs::{self, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use tenon_sdk::Language;

use crate::files::File;

type Result<T> = std::result::Result<T, String>;

/// Links among folders can multiply paths beyond all reason. A walk fails when it comes to one folder this often.
const MAX_VISITS: usize = 1000;

/// A folder that exists, by its absolute path with no links.
pub struct Root(PathBuf);

/// A folder of the tree, as one path reaches it.
struct Folder {
    /// Relative to the root. It ends with `/`, unless it is empty.
    path: String,
    /// Where it really is.
    place: PathBuf,
    /// Where the folders on the way to it really are.
    above: Vec<PathBuf>,
}

enum Entry {
    File(File),
    Folder(Folder),
}

impl Root {
    pub fn open(path: &Path) -> Result<Self> {
        let place = fs::canonicalize(path).map_err(|cause| format!("cannot open the root {path:?}: {cause}"))?;
        if place.is_dir() { Ok(Self(place)) } else { Err(format!("the root {path:?} is not a folder")) }
    }

    /// The file that has exactly this path. No folder is listed.
    pub fn file(&self, path: &str) -> Result<Option<File>> {
        let mut entry = Some(Entry::Folder(self.top()));
        for name in path.split('/') {
            let Some(Entry::Folder(folder)) = entry else { return Ok(None) };
            entry = self.look_up(&folder, name)?;
        }
        Ok(if let Some(Entry::File(file)) = entry { Some(file) } else { None })
    }

    /// The wanted files, in the order of their paths. Only folders that could hold one are listed.
    pub fn walk(&self, wanted: &Language) -> Result<Vec<File>> {
        let (mut files, mut pending) = (Vec::new(), vec![self.top()]);
        let mut visits = HashMap::<PathBuf, usize>::new();
        while let Some(folder) = pending.pop() {
            if *visits.entry(folder.place.clone()).and_modify(|count| *count += 1).or_insert(1) > MAX_VISITS {
                return Err(format!("links lead to {:?} by more than {MAX_VISITS} paths", folder.place));
            }
            // Where the prefix names the next folder, there is no need to list this one.
            let entries = match wanted.prefix().strip_prefix(&folder.path).and_then(|rest| rest.split_once('/')) {
                Some((name, _)) => Vec::from_iter(self.look_up(&folder, name)?),
                None => self.list(&folder, wanted)?,
            };
            for entry in entries {
                match entry {
                    Entry::File(file) if wanted.matches(&file.path) => files.push(file),
                    Entry::Folder(folder) if wanted.allows_prefix(&folder.path) => pending.push(folder),
                    _ => {}
                }
            }
        }
        files.sort_by(|left, right| left.path.cmp(&right.path));
        Ok(files)
    }

    fn top(&self) -> Folder {
        Folder { path: String::new(), place: self.0.clone(), above: Vec::new() }
    }

    /// The entries of `folder` whose names may be wanted. The others are not touched, so they cannot cause an error.
    fn list(&self, folder: &Folder, wanted: &Language) -> Result<Vec<Entry>> {
        let names =
            fs::read_dir(&folder.place).and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
        let names: Vec<OsString> = names.map_err(|cause| unreadable(&folder.place, &cause))?;
        let mut entries = Vec::new();
        for name in names {
            let path = format!("{}{}", folder.path, name.to_string_lossy());
            let (may_be_file, may_be_folder) = (wanted.matches(&path), wanted.allows_prefix(&format!("{path}/")));
            if !may_be_file && !may_be_folder {
                continue;
            }
            match self.enter(folder, &name)? {
                Some(Entry::File(_)) if !may_be_file => {}
                Some(Entry::Folder(_)) if !may_be_folder => {}
                Some(_) if name.to_str().is_none() => {
                    let place = folder.place.join(name);
                    return Err(format!("the name of {place:?} is not UTF-8: rename it, or rule out its path"));
                }
                entry => entries.extend(entry),
            }
        }
        Ok(entries)
    }

    /// The entry that a listing of `folder` would show as `name`. That rules out `..`, `.`, the empty name, a drive,
    /// and another spelling on a system that ignores case.
    fn look_up(&self, folder: &Folder, name: &str) -> Result<Option<Entry>> {
        let (name, place) = (OsStr::new(name), folder.place.join(name));
        if Path::new(name).file_name() != Some(name) {
            return Ok(None);
        }
        let is_misspelt = !place.is_symlink() && fs::canonicalize(&place).is_ok_and(|real| real != place);
        if is_misspelt { Ok(None) } else { self.enter(folder, name) }
    }

    /// What `name` is in `folder`, if it belongs to the tree: a regular file, a folder that this path has not been
    /// through, or a link to one of those within the root.
    fn enter(&self, folder: &Folder, name: &OsStr) -> Result<Option<Entry>> {
        let mut place = folder.place.join(name);
        let Some(mut metadata) = examine(&place)? else { return Ok(None) };
        if metadata.is_symlink() {
            place = match fs::canonicalize(&place) {
                Ok(target) if target.starts_with(&self.0) => target,
                Err(cause) if cause.kind() == ErrorKind::PermissionDenied => return Err(unreadable(&place, &cause)),
                // It leads out of the root, to nothing, or round in a circle.
                _ => return Ok(None),
            };
            let Some(target) = examine(&place)? else { return Ok(None) };
            metadata = target;
        }
        let path = format!("{}{}", folder.path, name.to_string_lossy());
        if metadata.is_file() {
            let modified = millis(metadata.modified().map_err(|cause| unreadable(&place, &cause))?);
            return Ok(Some(Entry::File(File { path, size: metadata.len().try_into().unwrap_or(i64::MAX), modified })));
        }
        let above = [&folder.above[..], std::slice::from_ref(&folder.place)].concat();
        let is_new_folder = metadata.is_dir() && !above.contains(&place);
        Ok(is_new_folder.then(|| Entry::Folder(Folder { path: path + "/", place, above })))
    }
}

/// What is at `place`, if anything is. A link is not followed.
fn examine(place: &Path) -> Result<Option<Metadata>> {
    /// No system has longer names. A whole path that is too long is an error, since a file may well be there.
    const MAX_NAME: usize = 255;
    let is_too_long = place.file_name().is_some_and(|name| name.len() > MAX_NAME);
    match fs::symlink_metadata(place) {
        Ok(metadata) => Ok(Some(metadata)),
        Err(cause) => match cause.kind() {
            ErrorKind::NotFound | ErrorKind::InvalidInput => Ok(None),
            ErrorKind::InvalidFilename if is_too_long || cfg!(windows) => Ok(None),
            _ => Err(unreadable(place, &cause)),
        },
    }
}

fn unreadable(place: &Path, cause: &io::Error) -> String {
    format!("cannot read {place:?}: {cause}")
}

/// Milliseconds since 1970 began in UTC, rounded down.
fn millis(time: SystemTime) -> i64 {
    match time.duration_since(UNIX_EPOCH) {
        Ok(after) => after.as_millis().try_into().unwrap_or(i64::MAX),
        Err(before) => -before.duration().as_nanos().div_ceil(1_000_000).try_into().unwrap_or(i64::MAX),
    }
}
