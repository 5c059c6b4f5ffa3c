//! Tying constraints to their variables, which may be declared after them, and checking that they fit.

use rustc_hash::FxHashMap;
use tenon_text::{Diagnostic, Position, quoted};

use crate::ontology::Order;
use crate::order::{Kind, Rule};
use crate::{Exclusion, Relation, RelationKind, Term, TermId, Terms, Variable};

#[derive(Debug)]
pub(crate) struct StatedRelation {
    pub variables: [String; 2],
    pub variables_position: Position,
    pub kind: RelationKind,
    /// Empty for slot by slot.
    pub slots: Vec<[usize; 2]>,
    pub slots_position: Position,
    pub tags: Vec<TermId>,
    pub position: Position,
}

#[derive(Debug)]
pub(crate) struct StatedExclusion {
    pub variable: String,
    pub variable_position: Position,
    pub values: Vec<TermId>,
    /// The number of slots and the place of each value.
    pub arities: Vec<(usize, Position)>,
    pub tagged_values: Vec<(usize, Vec<TermId>)>,
    pub tags: Vec<TermId>,
    pub position: Position,
}

struct Scope<'a> {
    file: &'a str,
    terms: &'a Terms,
    variables: &'a [Variable],
    by_name: FxHashMap<&'a str, usize>,
}

pub(crate) fn constraints(
    file: &str,
    terms: &Terms,
    variables: &[Variable],
    relations: Vec<StatedRelation>,
    exclusions: Vec<StatedExclusion>,
) -> Result<(Vec<Relation>, Vec<Exclusion>), Diagnostic> {
    let mut scope = Scope { file, terms, variables, by_name: FxHashMap::default() };
    for (index, variable) in variables.iter().enumerate() {
        if let Some(first) = scope.by_name.insert(&variable.name, index) {
            let (name, line) = (quoted(&variable.name), variables[first].position.line);
            return Err(
                scope.fault(variable.position, format!("the variable {name} is declared twice, first on line {line}"))
            );
        }
    }
    Ok((
        relations.into_iter().map(|stated| scope.relation(stated)).collect::<Result<_, _>>()?,
        exclusions.into_iter().map(|stated| scope.exclusion(stated)).collect::<Result<_, _>>()?,
    ))
}

impl Scope<'_> {
    fn fault(&self, position: Position, cause: String) -> Diagnostic {
        Diagnostic::new(self.file, cause).at(position)
    }

    fn find(&self, name: &str, position: Position) -> Result<usize, Diagnostic> {
        self.by_name.get(name).copied().ok_or_else(|| {
            let fault = self.fault(position, format!("no variable is named {}", quoted(name)));
            fault.suggesting(name, self.variables.iter().map(|variable| &*variable.name))
        })
    }

    fn relation(&self, stated: StatedRelation) -> Result<Relation, Diagnostic> {
        let StatedRelation { variables: names, variables_position, kind, mut slots, slots_position, tags, position } =
            stated;
        let variables = [self.find(&names[0], variables_position)?, self.find(&names[1], variables_position)?];
        let [left, right] = variables.map(|index| &self.variables[index]);
        if slots.is_empty() {
            // Without values, the number of slots is only a guess from the type.
            if left.arity() != right.arity() && !left.offers.is_empty() && !right.offers.is_empty() {
                let cause = format!("{} and {}, so they cannot be compared slot by slot", shape(left), shape(right));
                return Err(self
                    .fault(slots_position, cause)
                    .with_mend("name the slots in `Indices`, such as `(1,2)`"));
            }
            slots = (0..left.arity().min(right.arity())).map(|slot| [slot, slot]).collect();
        }
        for &[i, j] in &slots {
            let sides = [(left, i), (right, j)];
            if let Some((variable, slot)) = sides.iter().find(|(variable, slot)| *slot >= variable.arity()) {
                return Err(
                    self.fault(slots_position, format!("the index {} is too high: {}", slot + 1, shape(variable)))
                );
            }
            if let Some(order) = left.slots[i].order_with(&right.slots[j], kind) {
                self.check_ranks(order, sides, position)?;
            } else if kind.is_order() {
                self.check_order(sides, position)?;
            }
        }
        Ok(Relation { variables, kind, slots, tags, position })
    }

    /// Makes sure that `order` has a place for all that two slots can hold, and that no other order contests it.
    fn check_ranks(&self, order: &Order, sides: [(&Variable, usize); 2], position: Position) -> Result<(), Diagnostic> {
        let type_name = quoted(&order.name);
        for (variable, index) in sides {
            let slot = &variable.slots[index];
            let place =
                || format!("slot {} of {} (line {})", index + 1, quoted(&variable.name), variable.position.line);
            if let Some(other) = slot.order.as_ref().filter(|other| other.name != order.name) {
                let cause = format!("{} has the order of {}, not that of {type_name}", place(), quoted(&other.name));
                return Err(self.fault(position, cause));
            }
            let listed = slot.listed.iter().map(|&id| self.terms.term(id));
            let mut texts = listed.chain(slot.ranged.iter().map(Term::Whole)).map(|term| self.terms.text(term));
            if let Some(stray) = texts.find(|text| text != "*" && order.rank(text).is_none()) {
                let cause = format!("{} in {} is not in the order of {type_name}", quoted(&stray), place());
                return Err(self.fault(position, cause).with_mend("add it to the type's `order` in the ontology"));
            }
        }
        Ok(())
    }

    /// Refuses to order two slots as text where that would not be the order that their writer meant.
    fn check_order(&self, sides: [(&Variable, usize); 2], position: Position) -> Result<(), Diagnostic> {
        let [left, right] = sides.map(|(variable, slot)| variable.slots[slot].kinds);
        let kinds = left.union(right);
        let (suspects, complaint, mend): (&[Kind], _, _) = if kinds.has(Kind::LocalDate) {
            (&[Kind::LocalDate], "is a date whose order cannot be told", "write dates as YYYY-MM-DD")
        } else if kinds.has(Kind::Number) && kinds.rule() != Rule::Number {
            let mend = "write numbers as plain decimals, such as `1200.50`, and order them only against numbers";
            (&[Kind::Word, Kind::Clock], "is not a number, and cannot be ordered among numbers", mend)
        } else {
            return Ok(());
        };
        for (variable, slot) in sides {
            let mut listed = variable.slots[slot].listed.iter();
            if let Some(&id) = listed.find(|&&id| suspects.contains(&self.terms.kind(self.terms.term(id)))) {
                let (term, name) = (quoted(self.terms.spelling(id)), quoted(&variable.name));
                let cause =
                    format!("{term} in slot {} of {name} (line {}) {complaint}", slot + 1, variable.position.line);
                return Err(self.fault(position, cause).with_mend(mend));
            }
        }
        Ok(())
    }

    fn exclusion(&self, stated: StatedExclusion) -> Result<Exclusion, Diagnostic> {
        let index = self.find(&stated.variable, stated.variable_position)?;
        let variable = &self.variables[index];
        let first = stated.arities.first().filter(|_| variable.offers.is_empty());
        let arity = first.map_or(variable.arity(), |&(arity, _)| arity);
        let misfit = stated.arities.iter().find(|&&(length, _)| length != arity);
        match misfit {
            Some(&(length, position)) if first.is_some() => {
                Err(self
                    .fault(position, format!("the number of slots is {length} here, but {arity} in earlier values")))
            }
            Some(&(arity, position)) => {
                Err(self.fault(position, format!("{}, but this excluded value has {arity}", shape(variable))))
            }
            None => Ok(Exclusion {
                variable: index,
                values: stated.values,
                arity,
                tagged_values: stated.tagged_values,
                tags: stated.tags,
                position: stated.position,
            }),
        }
    }
}

fn shape(variable: &Variable) -> String {
    format!("{} has {} slot{}", quoted(&variable.name), variable.arity(), if variable.arity() == 1 { "" } else { "s" })
}
