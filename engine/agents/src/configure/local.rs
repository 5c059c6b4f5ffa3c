//! One agent's own problem: its constraints, and the nogoods that it was sent.

use std::collections::{BTreeMap, BTreeSet};

use tenon_network::{
    Algebraic, AlgebraicBool, Answer, AnyVar, Constraint, Explain, Expr, FieldDomain, IntSet, Network, Object, Options,
    Solution, Symbol, Tuple, conflict_of, decide, hidden_name, is_hidden,
};

use super::assignment::{Assignment, Datum, Instances};
use super::declaration::{Declaration, Directory, Values};
use super::nogood::{Fact, Nogood, Reference};
use super::terms::Terms;
use super::{Error, Result};

pub struct Local {
    network: Network,
    pub options: Options,
    /// Its variables and then its types, oldest first. Hidden variables are left out.
    pub declarations: Vec<(String, Declaration)>,
    /// What the network calls the shared names that only nogoods have brought here.
    aliases: BTreeMap<String, String>,
    /// The constraints that it began with.
    own: Vec<Constraint>,
    position: usize,
    pub nogoods: BTreeMap<Constraint, Nogood>,
}

fn values_of(network: &Network, var: AnyVar) -> Result<Values> {
    let unshared = |sort: &str| Values::Unshared(sort.into());
    Ok(if let Ok(var) = network.typed::<i64>(var) {
        Values::Ints(network.declared(var)?.ranges().to_vec())
    } else if let Ok(var) = network.typed::<bool>(var) {
        Values::Bools(network.declared(var)?)
    } else if let Ok(var) = network.typed::<Symbol>(var) {
        Values::Symbols(BTreeSet::from_iter(network.declared(var)?).into_iter().collect())
    } else if network.typed::<Algebraic>(var).is_ok() || network.typed::<AlgebraicBool>(var).is_ok() {
        let name = network.variable_name(var)?;
        return Err(Error::Unsupported(format!("agents cannot give a value to the algebraic variable `{name}`")));
    } else if network.typed::<f64>(var).is_ok() {
        unshared("real")
    } else if network.typed::<String>(var).is_ok() {
        unshared("string")
    } else if network.typed::<Tuple>(var).is_ok() {
        unshared("tuple")
    } else if network.typed::<Object>(var).is_ok() {
        unshared("object")
    } else {
        unshared("event")
    })
}

fn declarations_of(network: &Network) -> Result<Vec<(String, Declaration)>> {
    let mut declarations = Vec::new();
    for var in network.variables() {
        declarations.push((network.variable_name(var)?.to_owned(), Declaration::Variable(values_of(network, var)?)));
    }
    for component in network.components() {
        let description = network.description(component)?;
        let attribute = |(name, domain): (String, FieldDomain)| match domain {
            FieldDomain::Int(values) => Ok((name, Values::Ints(values.ranges().to_vec()))),
            FieldDomain::Bool(values) => Ok((name, Values::Bools(values))),
            FieldDomain::Symbol(names) => Ok((name, Values::Symbols(names))),
            FieldDomain::Port(target) => Ok((name, Values::Port(target))),
            _ => Err(Error::Unsupported(format!("agents cannot give a value to the attribute `{name}`"))),
        };
        let attributes = description.fields.into_iter().map(attribute).collect::<Result<_>>()?;
        let limit = i64::try_from(description.limit).unwrap_or(i64::MAX);
        declarations.push((description.name, Declaration::Component { limit, attributes }));
    }
    declarations.retain(|(name, _)| !name.is_empty() && !is_hidden(name));
    Ok(declarations)
}

impl Local {
    pub fn new(network: Network, position: usize) -> Result<Self> {
        if network.has_objective() {
            return Err(Error::Unsupported("agents look for any one solution, and cannot honour an objective".into()));
        }
        if !network.preferences().is_empty() {
            return Err(Error::Unsupported("agents look for any one solution, and cannot honour preferences".into()));
        }
        let (declarations, own) = (declarations_of(&network)?, network.constraints());
        let (aliases, nogoods) = Default::default();
        Ok(Self { network, options: Options::new(), declarations, aliases, own, position, nogoods })
    }

    fn terms(&self) -> Terms<'_> {
        Terms { network: &self.network, aliases: &self.aliases }
    }

    /// Declares shared `names` that are new here, so that nogoods can speak of them.
    pub fn import(&mut self, names: &[String], directory: &Directory) -> Result<()> {
        let ints = |ranges: &[(i64, i64)]| IntSet::from_ranges(ranges.iter().copied());
        for name in names {
            let alias = hidden_name(&format!("shared {name}"));
            match directory.declaration(name) {
                Some(Declaration::Component { limit, .. }) => {
                    _ = self.network.component(&alias, limit.unsigned_abs())?
                }
                Some(Declaration::Variable(Values::Ints(ranges))) => _ = self.network.int(&alias, ints(ranges))?,
                Some(Declaration::Variable(Values::Bools(_))) => _ = self.network.bool(&alias)?,
                Some(Declaration::Variable(Values::Symbols(names))) => _ = self.network.symbol(&alias, names)?,
                _ => return Err(Error::Malformed(format!("`{name}` cannot be shared"))),
            }
            self.aliases.insert(name.clone(), alias);
        }
        for name in names {
            for (field, values) in directory.declaration(name).map_or(&[][..], Declaration::attributes) {
                let component = self.terms().component(name)?;
                match values {
                    Values::Ints(ranges) => _ = self.network.add_attribute::<i64>(component, field, ints(ranges))?,
                    Values::Bools(values) => {
                        _ = self.network.add_attribute::<bool>(component, field, values.clone())?
                    }
                    Values::Symbols(names) => _ = self.network.add_attribute::<Symbol>(component, field, names)?,
                    Values::Port(target) => {
                        _ = self.network.add_port(component, field, self.terms().component(target)?)?
                    }
                    Values::Unshared(_) => return Err(Error::Malformed(format!("`{name}.{field}` cannot be shared"))),
                }
            }
        }
        Ok(())
    }

    pub fn record(&mut self, nogood: Nogood) -> Result<()> {
        let facts: Result<Vec<_>, _> = nogood.facts.iter().map(|fact| self.terms().fact(fact)).collect();
        let posted = facts.and_then(|facts| self.network.post(!Expr::all(facts)));
        self.nogoods.insert(posted.map_err(|error| Error::Malformed(format!("in a nogood, {error}")))?, nogood);
        Ok(())
    }

    pub fn discard(&mut self, is_void: impl Fn(&Nogood) -> bool) -> Result<()> {
        for (constraint, _) in self.nogoods.extract_if(.., |_, nogood| is_void(nogood)) {
            self.network.retract(constraint)?;
        }
        Ok(())
    }

    /// Retracts one of its own constraints.
    pub fn retract(&mut self, constraint: Constraint) -> Result<Reference> {
        let reference = self.reference(constraint).ok_or(tenon_network::Error::UnknownConstraint)?;
        self.network.retract(constraint)?;
        Ok(reference)
    }

    fn reference(&self, constraint: Constraint) -> Option<Reference> {
        Some(Reference::Constraint { agent: self.position, number: self.own.binary_search(&constraint).ok()? + 1 })
    }

    pub fn constraint_name(&self, reference: &Reference) -> Option<&str> {
        let &Reference::Constraint { agent, number } = reference else { return None };
        let constraint = self.own.get(number.checked_sub(1)?).filter(|_| agent == self.position)?;
        self.network.constraint_name(*constraint).ok()
    }

    fn assuming(&self, facts: &[Fact]) -> Result<Options> {
        facts.iter().try_fold(self.options.clone(), |options, fact| Ok(options.assume(self.terms().fact(fact)?)))
    }

    /// Looks for a solution in which `facts` hold.
    pub fn solve(&mut self, facts: &[Fact]) -> Result<Answer> {
        let options = self.assuming(facts)?;
        Ok(self.network.solve_with(&options)?)
    }

    /// Asks only whether there is one, and gives up after `max_work`.
    pub fn decide(&self, facts: &[Fact], max_work: u64) -> Result<Answer> {
        Ok(decide(&self.network, &self.assuming(facts)?, max_work)?)
    }

    /// The constraints, of any agent, that refute `facts`. A nogood keeps its own bound on a number of instances
    /// among its facts, so what follows from it does not rest on that bound.
    pub fn grounds(&self, facts: &[Fact], proof: &Answer) -> Result<BTreeSet<Reference>> {
        let conflict = conflict_of(&self.network, proof, &self.assuming(facts)?.explain(Explain::Quick))?;
        let used = conflict.constraints().iter();
        let inherited = used.clone().filter_map(|used| self.nogoods.get(used)).flat_map(Nogood::references);
        let inherited = inherited.filter(|reference| matches!(reference, Reference::Constraint { .. })).cloned();
        Ok(used.filter_map(|&used| self.reference(used)).chain(inherited).collect())
    }

    /// What `solution` gives to a name that this agent declares.
    pub fn assignment(&self, solution: &Solution, name: &str) -> Result<Assignment> {
        if let Some(var) = self.network.variable_named(name) {
            return Ok(Assignment::Value(Datum::of(solution.value(var)?)));
        }
        let component = self.terms().component(name)?;
        let attributes = self.network.description(component)?.fields.into_iter().map(|field| field.0).collect();
        let rows = solution.instances(component)?.into_iter().map(|row| row.into_iter().map(Datum::of).collect());
        Ok(Assignment::Instances(Instances { attributes, rows: rows.collect() }))
    }
}
