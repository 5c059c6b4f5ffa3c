//! Reading a `CSP`: variables, relations and exclusions.

use tenon_text::{Position, ReadError, quoted};

use super::list::{self, Interner};
use super::names::{Name, RELATION_TYPES, relation_kind};
use super::resolve::{self, StatedExclusion, StatedRelation};
use super::value;
use super::xml::{Element, Xml};
use crate::slots::Summariser;
use crate::{Offer, Problem, TermId, Values, Variable};

const VALUES: &[Name] = &[Name::Value, Name::ValueList, Name::Range, Name::TaggedRange];

struct ProblemReader<'x, 'a> {
    xml: &'x mut Xml<'a>,
    interner: Interner,
    summariser: Summariser,
}

/// The values of a variable while it is read.
#[derive(Default)]
struct Domain {
    offers: Vec<Offer>,
    arity: Option<usize>,
}

pub(super) fn read(xml: &mut Xml, element: Element) -> Result<Box<Problem>, ReadError> {
    let (file, reference) = (xml.tag.file.clone(), xml.tag.optional("CSP-ref")?.map(|name| name.word()));
    let mut reader = ProblemReader { xml, interner: Interner::new(), summariser: Summariser::default() };
    let (mut variables, mut relations, mut exclusions) = (Vec::new(), Vec::new(), Vec::new());
    while let Some(child) = reader.xml.child(element, &[Name::Variable, Name::Relation, Name::Exclusion])? {
        match child.name {
            Name::Variable => variables.push(reader.variable(child)?),
            Name::Relation => relations.push(reader.relation(child)?),
            _ => exclusions.push(reader.exclusion(child)?),
        }
    }
    let terms = reader.interner.terms;
    let (relations, exclusions) = resolve::constraints(&file, &terms, &variables, relations, exclusions)?;
    Ok(Box::new(Problem {
        file,
        reference,
        variables,
        relations,
        exclusions,
        terms,
        ontology: reader.xml.ontology.clone(),
    }))
}

impl ProblemReader<'_, '_> {
    fn variable(&mut self, element: Element) -> Result<Variable, ReadError> {
        let name = self.xml.tag.required("Name")?.word();
        if name.is_empty() {
            return Err(self.xml.fault(element.position, "the variable's `Name` is empty").into());
        }
        let type_text = self.xml.tag.required("Type")?;
        let (whole_type, split_types, type_position) =
            (type_text.word(), list::words(&type_text), type_text.position());

        let (mut domain, mut roles) = (Domain::default(), Vec::new());
        while let Some(child) = self.xml.child(element, &[Name::Role, Name::Domain, Name::TaggedRange])? {
            match child.name {
                Name::Role => roles.push(self.xml.text(child)?),
                Name::TaggedRange => self.values(child, &name, &mut domain)?,
                _ => {
                    while let Some(values) = self.xml.child(child, VALUES)? {
                        self.values(values, &name, &mut domain)?;
                    }
                }
            }
        }

        let is_arity_guessed = domain.arity.is_none() && whole_type.split(' ').all(list::is_word);
        let types = match domain.arity {
            Some(1) => vec![whole_type],
            None => split_types.ok().filter(|types| types.len() > 1).unwrap_or(vec![whole_type]),
            Some(_) => split_types?,
        };
        if let Some(arity) = domain.arity.filter(|&arity| arity != types.len()) {
            let cause =
                format!("the values of {} have {arity} slots, but its `Type` names {}", quoted(&name), types.len());
            return Err(self
                .xml
                .fault(type_position, cause)
                .with_mend("give one type for each slot, with commas")
                .into());
        }
        let slots = self.summariser.slots(&self.interner.terms, &self.xml.ontology, &types, &domain.offers);
        Ok(Variable { name, types, roles, offers: domain.offers, position: element.position, slots, is_arity_guessed })
    }

    /// Adds one of [`VALUES`] to `domain`. Listed values join those before them if their tags are the same.
    fn values(&mut self, element: Element, variable: &str, domain: &mut Domain) -> Result<(), ReadError> {
        let arity = match element.name {
            Name::Value => {
                let tuple = value::tuple(self.xml, element, &mut self.interner.terms)?;
                match domain.open_list(&tuple.tags) {
                    Some(list) => list.extend_from_slice(&tuple.terms),
                    None => domain.offers.push(Offer::new(Values::Listed(tuple.terms.to_vec()), tuple.tags)),
                }
                tuple.terms.len()
            }
            Name::ValueList => {
                let (offer, arity) = value::list(self.xml, element, &mut self.interner)?;
                if !matches!(&offer.values, Values::Listed(list) if list.is_empty()) {
                    domain.offers.push(offer);
                }
                arity
            }
            _ => {
                let (offers, arity) = value::range(self.xml, element, &mut self.interner.terms)?;
                domain.offers.extend(offers);
                arity
            }
        };
        match *domain.arity.get_or_insert(arity) {
            earlier if earlier == arity => Ok(()),
            earlier => {
                let cause = format!(
                    "the number of slots is {arity} here, but {earlier} in earlier values of {}",
                    quoted(variable)
                );
                Err(self.xml.fault(element.position, cause).into())
            }
        }
    }

    fn relation(&mut self, element: Element) -> Result<StatedRelation, ReadError> {
        let tag = &self.xml.tag;
        let names = tag.required("Variables")?;
        let variables = <[String; 2]>::try_from(list::words(&names)?).map_err(|found| {
            let cause =
                format!("a relation is between two variables, but {} names {}", quoted(&names.text), found.len());
            names.fault(0, cause).with_mend("separate the two names with a comma")
        })?;
        let relation_type = tag.required("Relation-type")?;
        let written = relation_type.text.trim();
        let kind = relation_kind(written).ok_or_else(|| {
            let known = RELATION_TYPES.map(|(spelling, _)| spelling);
            let fault = relation_type.fault(0, format!("{} is not a relation type", quoted(written)));
            fault.with_mend(format!("the types are {}", known.join(", ")))
        })?;
        let (slots, slots_position) = match tag.optional("Indices")? {
            Some(indices) => (list::index_pairs(&indices)?, indices.position()),
            None => (Vec::new(), element.position),
        };
        let variables_position = names.position();

        let mut tags = Vec::new();
        while let Some(child) = self.xml.child(element, &[Name::Tags])? {
            value::tag(self.xml, child, &mut self.interner.terms, &mut tags)?;
        }
        Ok(StatedRelation {
            variables,
            variables_position,
            kind,
            slots,
            slots_position,
            tags,
            position: element.position,
        })
    }

    fn exclusion(&mut self, element: Element) -> Result<StatedExclusion, ReadError> {
        let name = self.xml.tag.required("Variable-name")?;
        let (variable, variable_position) = (name.word(), name.position());
        let (mut values, mut tagged_values, mut tags) = (Vec::new(), Vec::new(), Vec::new());
        let mut arities: Vec<(usize, Position)> = Vec::new();
        while let Some(child) = self.xml.child(element, &[Name::ExcludedValues, Name::Tags])? {
            if child.name == Name::Tags {
                value::tag(self.xml, child, &mut self.interner.terms, &mut tags)?;
                continue;
            }
            while let Some(excluded) = self.xml.child(child, &[Name::Value])? {
                let tuple = value::tuple(self.xml, excluded, &mut self.interner.terms)?;
                values.extend_from_slice(&tuple.terms);
                tagged_values.extend((!tuple.tags.is_empty()).then_some((arities.len(), tuple.tags)));
                arities.push((tuple.terms.len(), excluded.position));
            }
        }
        Ok(StatedExclusion {
            variable,
            variable_position,
            values,
            arities,
            tagged_values,
            tags,
            position: element.position,
        })
    }
}

impl Domain {
    /// The last offer's list, if it has exactly these tags.
    fn open_list(&mut self, tags: &[TermId]) -> Option<&mut Vec<TermId>> {
        match self.offers.last_mut()? {
            Offer { values: Values::Listed(list), tags: last, named: None } if last == tags => Some(list),
            _ => None,
        }
    }
}
