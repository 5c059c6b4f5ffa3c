//! Reading a file: the marker and the version first, and then each section in the order in which they depend on each
//! other, whatever their order in the text.

use std::fmt;
use std::path::Path;

use serde::Deserializer;
use serde::de::{IgnoredAny, MapAccess, Visitor};

use super::decode::Decoder;
use super::format::{self, File, MARKER, VERSION};
use super::source::Place;
use super::{FileError, Part};
use crate::{Constraint, Network, Plugin, Result};

/// What a file holds.
#[derive(Debug)]
pub struct Opened<'a> {
    /// The network.
    pub network: Network,
    /// The plugins that it uses, as they were opened for it.
    pub plugins: Vec<Plugin>,
    /// The names of the front end that saved it. So far they are only known to be JSON.
    pub session: Option<Part<'a>>,
    /// The constraints with no name, and their entries, in the order of the text.
    unnamed: Vec<(Constraint, Part<'a>)>,
}

impl Opened<'_> {
    /// Names each constraint that has no name after its place, `FILE:LINE:COLUMN`, for conflicts to show.
    pub fn name_constraints_by_place(&mut self) {
        let (model, mut place) = (&mut self.network.model, Place::START);
        for (Constraint(key), entry) in self.unnamed.drain(..) {
            place = entry.place_from(place);
            let mut name = format!("{}:{}:{}", entry.path().display(), place.line, place.column);
            while model.named(&name).is_some() {
                name.push('\'');
            }
            model.name_constraint(key.index, &name);
        }
    }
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
    whole.for_each("order", file.order, |entry, _| decoder.add_listed(entry))?;
    whole.for_each("plugins", file.plugins, |entry, _| decoder.add_plugin(entry, path))?;
    whole.for_each("languages", file.languages, |entry, _| decoder.add_language(entry))?;
    whole.for_each("variables", file.variables, |entry, _| decoder.add_variable(entry))?;
    whole.for_each("components", file.components.clone(), |entry: format::ComponentEntry, _| {
        decoder.network.component(&entry.name, entry.limit).map(drop)
    })?;
    let mut position = 0;
    whole.for_each("components", file.components, |entry: format::ComponentEntry, _| {
        super::components::add_fields(&mut decoder.network, position, entry.fields).map(|()| position += 1)
    })?;
    whole.for_each("shared", file.shared, |entry, _| decoder.add_shared(entry))?;
    let mut unnamed = Vec::new();
    whole.for_each("constraints", file.constraints, |entry: format::Constraint, part| {
        let is_unnamed = entry.name.is_empty();
        decoder.add_constraint(entry).map(|constraint| unnamed.extend(is_unnamed.then_some((constraint, part))))
    })?;
    if let Some(part) = file.objective.map(|objective| whole.inner(objective)) {
        decoder.set_objective(part.parse()?).map_err(|cause| part.error(format!("objective: {cause}")))?;
    }
    let (mut network, plugins) = decoder.finish();
    if let Some(format::Comparator::Weighted) = file.comparator {
        network.set_comparator(crate::Comparator::Weighted);
    }
    network.set_monomial_order(file.monomial_order.map(format::Order::decode).unwrap_or_default());
    Ok(Opened { network, plugins, session: file.session.map(|session| whole.inner(session)), unnamed })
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
