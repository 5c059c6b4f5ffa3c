//! The elements that give values: tuples, lists and ranges.

use smallvec::SmallVec;
use tenon_text::{Diagnostic, ReadError, quoted};

use super::list::{self, Interner};
use super::names::Name;
use super::range;
use super::xml::{Element, Xml};
use crate::{Offer, TermId, Terms, Values};

/// A `CSP-value`.
pub(super) struct Tuple {
    pub terms: SmallVec<[TermId; 4]>,
    pub tags: Vec<TermId>,
}

pub(super) fn tuple(xml: &mut Xml, element: Element, terms: &mut Terms) -> Result<Tuple, ReadError> {
    let arity = arity(xml)?;
    let mut tuple = Tuple { terms: SmallVec::new(), tags: Vec::new() };
    while let Some(child) = xml.child(element, &[Name::Elements, Name::Tags])? {
        if child.name == Name::Tags {
            tag(xml, child, terms, &mut tuple.tags)?;
        } else {
            tuple.terms.push(terms.intern(&xml.tag.required("Value")?.text));
            xml.end(child)?;
        }
    }
    if tuple.terms.len() != arity {
        let cause = format!("`Npart` is {arity}, but the value has {} `Elements`", tuple.terms.len());
        return Err(xml.fault(element.position, cause).into());
    }
    Ok(tuple)
}

/// Reads a `CSP-value-list`, and returns its number of slots too.
pub(super) fn list(xml: &mut Xml, element: Element, interner: &mut Interner) -> Result<(Offer, usize), ReadError> {
    let arity = arity(xml)?;
    let (mut values, mut tags) = (None, Vec::new());
    while let Some(child) =
        xml.child(element, if values.is_none() { &[Name::ListValues, Name::Tags] } else { &[Name::Tags] })?
    {
        if child.name == Name::Tags {
            tag(xml, child, &mut interner.terms, &mut tags)?;
        } else {
            values = Some(interner.tuples(&xml.tag.required("Values")?, arity)?);
            xml.end(child)?;
        }
    }
    let values = values.ok_or_else(|| xml.fault(element.position, "`CSP-value-list` must hold `List-values`"))?;
    Ok((Offer::new(Values::Listed(values), tags), arity))
}

/// Reads a `CSP-range` or a `CSP-domain`, and returns its number of slots too.
pub(super) fn range(xml: &mut Xml, element: Element, terms: &mut Terms) -> Result<(Vec<Offer>, usize), ReadError> {
    // A fault in `Range` counts only if no `Tuple-range` takes its place.
    let plain = xml.tag.required("Range").and_then(|range| match range::ranges(&range, &xml.ontology)? {
        ranges if ranges.len() == 1 => Ok(ranges),
        _ => Err(range
            .fault(0, format!("`Range` must be one range, not {}", quoted(&range.text)))
            .with_mend("use a `Domain` for each range of a union, and `Tuple-range` for several slots")),
    });
    let (mut by_slot, mut tags) = (None, Vec::new());
    while let Some(child) =
        xml.child(element, if by_slot.is_none() { &[Name::TupleRange, Name::Tags] } else { &[Name::Tags] })?
    {
        if child.name == Name::Tags {
            tag(xml, child, terms, &mut tags)?;
        } else {
            by_slot = Some(range::ranges(&xml.tag.required("Values")?, &xml.ontology)?);
            xml.end(child)?;
        }
    }
    let ranges = by_slot.filter(|ranges| !ranges.is_empty()).map_or(plain, Ok)?;
    let arity = ranges.len();
    Ok((range::offers(ranges, tags, terms).map_err(|cause| xml.fault(element.position, cause))?, arity))
}

/// Reads a `Tags` element into `tags`, which it keeps sorted and free of repeats.
pub(super) fn tag(xml: &mut Xml, element: Element, terms: &mut Terms, tags: &mut Vec<TermId>) -> Result<(), ReadError> {
    let tag = terms.intern(&xml.tag.required("Name")?.text);
    if let Err(place) = tags.binary_search(&tag) {
        tags.insert(place, tag);
    }
    xml.end(element)
}

fn arity(xml: &Xml) -> Result<usize, Diagnostic> {
    let npart = xml.tag.required("Npart")?;
    let fault = || npart.fault(0, format!("`Npart` must be a whole number from 1 up, not {}", quoted(&npart.text)));
    list::count(&npart.text).ok_or_else(fault)
}
