//! Writing a `CSP`.

use std::io;
use std::sync::Arc;

use tenon_text::quoted;

use super::xml::{Xml, unwritable};
use crate::read::list::{is_bare, is_word, protected};
use crate::read::names::{Name, RELATION_TYPES};
use crate::{Exclusion, Offer, Problem, Relation, TermId, Terms, Values, Variable};

pub(super) fn write(xml: &mut Xml, problem: &Problem) -> io::Result<()> {
    xml.block(Name::Problem, problem.reference.as_deref().as_slice(), |xml| {
        problem.variables.iter().try_for_each(|one| variable(xml, &problem.terms, one))?;
        problem.relations.iter().try_for_each(|one| relation(xml, problem, one))?;
        problem.exclusions.iter().try_for_each(|one| exclusion(xml, problem, one))
    })
}

fn variable(xml: &mut Xml, terms: &Terms, variable: &Variable) -> io::Result<()> {
    let types = match &variable.types[..] {
        [only] => only.clone(),
        several => names(several.iter().map(String::as_str), if variable.is_arity_guessed { " " } else { ", " })?,
    };
    xml.block(Name::Variable, &[&variable.name, &types], |xml| {
        for role in &variable.roles {
            xml.line(|xml| xml.inline(Name::Role, &[], |xml| xml.text(role)))?;
        }
        // With no value to count slots by, a type of several words would read as several types.
        if variable.offers.is_empty() && variable.arity() == 1 && !is_word(&types) {
            list(xml, 1, "", &[])?;
        }
        let same_range =
            |a: &Offer, b: &Offer| a.named.as_ref().zip(b.named.as_ref()).is_some_and(|(a, b)| Arc::ptr_eq(a, b));
        variable.offers.chunk_by(same_range).try_for_each(|offers| offer(xml, terms, variable.arity(), &offers[0]))
    })
}

fn offer(xml: &mut Xml, terms: &Terms, arity: usize, offer: &Offer) -> io::Result<()> {
    let tags = spellings(terms, &offer.tags);
    match (&offer.named, &offer.values) {
        (Some(named), _) => range(xml, &named.by_slot, &tags),
        (None, Values::Ranges(ranges)) => {
            range(xml, &ranges.iter().map(|(low, high)| format!("{low}..{high}")).collect::<Vec<_>>(), &tags)
        }
        (None, Values::Listed(ids)) => match list_text(terms, arity, ids) {
            Some(text) => list(xml, arity, &text, &tags),
            None => xml.block(Name::Domain, &[], |xml| {
                ids.chunks(arity).try_for_each(|ids| xml.line(|xml| xml.value(spellings(terms, ids).iter(), &tags)))
            }),
        },
    }
}

/// The tuples as one attribute, in the form that is quickest to read; `None` if a term would need quotes.
fn list_text(terms: &Terms, arity: usize, ids: &[TermId]) -> Option<String> {
    let all = |test: fn(&str) -> bool| ids.iter().all(|&id| test(terms.spelling(id)));
    let (open, close) = if arity == 1 && all(is_word) { ("", "") } else { all(is_bare).then_some(("(", ")"))? };
    let mut text = String::new();
    for tuple in ids.chunks(arity) {
        for (slot, &id) in tuple.iter().enumerate() {
            text.extend([if slot == 0 { open } else { "," }, terms.spelling(id)]);
        }
        text.extend([close, " "]);
    }
    text.pop();
    Some(text)
}

fn list(xml: &mut Xml, arity: usize, values: &str, tags: &[&str]) -> io::Result<()> {
    domain(xml, |xml| {
        xml.inline(Name::ValueList, &[&arity.to_string()], |xml| {
            xml.empty(Name::ListValues, &[values])?;
            xml.tags(tags)
        })
    })
}

fn range(xml: &mut Xml, by_slot: &[String], tags: &[&str]) -> io::Result<()> {
    let name = if tags.is_empty() { Name::Range } else { Name::TaggedRange };
    domain(xml, |xml| match by_slot {
        [only] if tags.is_empty() => xml.empty(name, &[only]),
        [only] => xml.inline(name, &[only], |xml| xml.tags(tags)),
        _ => xml.inline(name, &[&by_slot[0]], |xml| {
            xml.empty(Name::TupleRange, &[&by_slot.join(", ")])?;
            xml.tags(tags)
        }),
    })
}

fn domain<'a>(xml: &mut Xml<'a>, content: impl FnOnce(&mut Xml<'a>) -> io::Result<()>) -> io::Result<()> {
    xml.line(|xml| xml.inline(Name::Domain, &[], content))
}

fn relation(xml: &mut Xml, problem: &Problem, relation: &Relation) -> io::Result<()> {
    let variables = names(relation.variables.iter().map(|&index| &*problem.variables[index].name), " ")?;
    let (kind, _) = RELATION_TYPES.iter().find(|(_, kind)| *kind == relation.kind).expect("each kind has a spelling");
    let pairs: Vec<String> = relation.slots.iter().map(|[i, j]| format!("({},{})", i + 1, j + 1)).collect();
    let attributes = [&*variables, kind, &pairs.join(" ")];
    xml.line(|xml| match &spellings(&problem.terms, &relation.tags)[..] {
        [] => xml.empty(Name::Relation, &attributes),
        tags => xml.inline(Name::Relation, &attributes, |xml| xml.tags(tags)),
    })
}

fn exclusion(xml: &mut Xml, problem: &Problem, exclusion: &Exclusion) -> io::Result<()> {
    let (terms, variable) = (&problem.terms, &problem.variables[exclusion.variable]);
    xml.block(Name::Exclusion, &[&variable.name], |xml| {
        let mut tagged = exclusion.tagged_values.iter().peekable();
        for (number, ids) in exclusion.values.chunks(exclusion.arity).enumerate() {
            let tags = tagged.next_if(|(at, _)| *at == number).map_or(Vec::new(), |(_, tags)| spellings(terms, tags));
            xml.line(|xml| {
                xml.inline(Name::ExcludedValues, &[], |xml| xml.value(spellings(terms, ids).iter(), &tags))
            })?;
        }
        if exclusion.tags.is_empty() { Ok(()) } else { xml.line(|xml| xml.tags(&spellings(terms, &exclusion.tags))) }
    })
}

fn spellings<'a>(terms: &'a Terms, ids: &[TermId]) -> Vec<&'a str> {
    ids.iter().map(|&id| terms.spelling(id)).collect()
}

/// A list of names. `separator` goes between them if they are single words.
fn names<'a>(names: impl Iterator<Item = &'a str> + Clone, separator: &str) -> io::Result<String> {
    if names.clone().all(is_word) {
        return Ok(names.collect::<Vec<_>>().join(separator));
    }
    let protect = |name| {
        protected(name)
            .ok_or_else(|| unwritable(format!("neither kind of quote can enclose {} in a list", quoted(name))))
    };
    Ok(format!("({})", names.map(protect).collect::<Result<Vec<_>, _>>()?.join(", ")))
}
