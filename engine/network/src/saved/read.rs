//! Reading a file: the marker and the version first, and then each section in the order in which they depend on each
//! other, whatever their order in the text.

use std::fmt;
use std::path::Path;

use serde::de::{IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::decode::Decoder;
use super::format::{File, MARKER, VERSION};
use super::{FileError, Part};
use crate::{Network, Plugin, Result};

/// What a file holds.
#[derive(Debug)]
pub struct Opened<'a> {
    /// The network.
    pub network: Network,
    /// The names of the front end that saved it. So far they are only known to be JSON.
    pub session: Option<Part<'a>>,
}

/// Builds the network that `bytes` describe. Errors call them `path`.
pub fn read<'a>(bytes: &'a [u8], path: &'a Path, plugins: &[Plugin]) -> Result<Opened<'a>, FileError> {
    let whole = Part::whole(bytes, path)?;
    match version(whole)? {
        0 => return Err(whole.error("there is no version 0 of saved networks")),
        1..=VERSION => {}
        found => return Err(FileError::NewerVersion { path: path.into(), found, supported: VERSION }),
    }
    let file: File<'a> = whole.parse()?;
    let mut decoder = Decoder::new(plugins);
    section(whole, "order", file.order, |entry| decoder.add_listed(entry))?;
    section(whole, "variables", file.variables, |entry| decoder.add_variable(entry))?;
    section(whole, "shared", file.shared, |entry| decoder.add_shared(entry))?;
    section(whole, "constraints", file.constraints, |entry| decoder.add_constraint(entry))?;
    if let Some(part) = file.objective.map(|objective| whole.inner(objective)) {
        decoder.set_objective(part.parse()?).map_err(|cause| part.error(format!("objective: {cause}")))?;
    }
    Ok(Opened { network: decoder.finish(), session: file.session.map(|session| whole.inner(session)) })
}

fn section<'a, T: Deserialize<'a>>(
    whole: Part<'a>,
    key: &str,
    entries: Vec<&'a RawValue>,
    mut add: impl FnMut(T) -> Result<()>,
) -> Result<(), FileError> {
    entries.into_iter().enumerate().try_for_each(|(position, entry)| {
        let part = whole.inner(entry);
        add(part.parse()?).map_err(|cause| part.error(format!("{key}[{position}]: {cause}")))
    })
}

/// Checks the marker, and gives the version. Whatever follows these two is left unread, as only the version can
/// tell what it means.
fn version(whole: Part<'_>) -> Result<u64, FileError> {
    let mut header = Header::default();
    let outcome = serde_json::Deserializer::from_str(whole.text()).deserialize_map(&mut header);
    match (header.format.as_deref(), header.version, outcome) {
        (Some(MARKER), Some(version), _) => Ok(version),
        (Some(MARKER), None, Ok(())) => Err(whole.error("the saved network has no `version`")),
        (Some(MARKER) | None, _, Err(error)) if whole.text().trim_start().starts_with('{') => {
            Err(whole.json_error(&error))
        }
        _ => Err(whole.error(format!("this is not a saved network: it lacks `\"format\": \"{MARKER}\"`"))),
    }
}

#[derive(Default)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
}

impl<'de> Visitor<'de> for &mut Header {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a saved network")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while (self.format.is_none() || self.version.is_none())
            && let Some(key) = map.next_key::<String>()?
        {
            match key.as_str() {
                "format" => self.format = Some(map.next_value()?),
                "version" => self.version = Some(map.next_value()?),
                _ => _ = map.next_value::<IgnoredAny>()?,
            }
        }
        Ok(())
    }
}
