//! What annotations ask for: search, restarts, warm starts and the shape of output.

use rustc_hash::FxHashSet;
use tenon_limits::Limit;
use tenon_network::{Expr, Phase, Restarts, ValueChoice, VariableChoice};
use tenon_text::{Diagnostic, Position, quoted};

use crate::builder::Builder;
use crate::builtins::Strength;
use crate::fault::{Fault, Result};
use crate::value::{Set, Value};

/// Printing an array recurses over its dimensions.
const MAX_DIMENSIONS: usize = 200;

/// An annotation, or one of its arguments. Only the few that matter are ever built.
pub(crate) struct Annotation {
    pub at: Position,
    pub form: Form,
}

pub(crate) enum Form {
    Value(Value),
    Text,
    /// Without arguments it may also be the name of a variable or an array.
    Call(String, Vec<Annotation>),
    List(Vec<Annotation>),
}

/// The depth of the parts of an annotation that is itself at `depth`.
pub(crate) fn deeper(depth: usize, at: Position) -> Result<usize> {
    Limit::Nesting.check(depth as u64 + 1, "an annotation nests").map_err(|error| Fault::new(at, error))?;
    Ok(depth + 1)
}

/// What an annotation on a declaration or a constraint is for.
pub(crate) enum Purpose {
    Output,
    OutputArray,
    Strength(Strength),
    None,
}

/// One warning for each name that is not understood.
#[derive(Default)]
pub(crate) struct Warnings {
    seen: FxHashSet<Box<str>>,
    list: Vec<Diagnostic>,
}

impl Warnings {
    /// The purpose of the annotation `name`, with a warning if it is unknown.
    pub fn purpose(&mut self, name: &str, at: Position) -> Purpose {
        match name {
            "var_is_introduced" | "is_defined_var" | "defines_var" => {}
            "output_var" => return Purpose::Output,
            "output_array" => return Purpose::OutputArray,
            "domain" | "domain_propagation" => return Purpose::Strength(Strength::Domain),
            "bounds" | "bounds_propagation" => return Purpose::Strength(Strength::Bounds),
            "value_propagation" | "is_reverse_map" | "domain_change_constraint" | "maybe_partial" | "no_cse" => {}
            "add_to_output" | "no_output" | "output" | "output_only" | "cache_result" | "empty_annotation" => {}
            "constraint_name" | "expression_name" | "doc_comment" => {}
            _ if ["mzn_", "ctx_", "promise_"].iter().any(|prefix| name.starts_with(prefix)) => {}
            _ => self.unknown(name, at, "it is ignored"),
        }
        Purpose::None
    }

    pub fn unknown(&mut self, name: &str, at: Position, consequence: &str) {
        self.once(name, at, || format!("the annotation {} is not supported: {consequence}", quoted(name)));
    }

    pub fn once(&mut self, name: &str, at: Position, cause: impl FnOnce() -> String) {
        if !self.seen.contains(name) {
            self.seen.insert(name.into());
            self.list.push(Fault::diagnostic(at, cause()));
        }
    }
}

impl From<Warnings> for Vec<Diagnostic> {
    fn from(warnings: Warnings) -> Self {
        warnings.list
    }
}

impl Annotation {
    fn expected(&self, what: &str) -> Fault {
        Fault::new(self.at, format!("expected {what} in this annotation"))
    }

    fn value(&self, builder: &Builder) -> Result<Value> {
        match &self.form {
            Form::Value(value) => Ok(value.clone()),
            Form::Call(name, arguments) if arguments.is_empty() => builder.lookup(name, self.at).cloned(),
            Form::Call(name, arguments) if name == "array1d" => arguments[arguments.len() - 1].value(builder),
            Form::List(items) => Ok(Value::Array(items.iter().map(|item| item.value(builder)).collect::<Result<_>>()?)),
            _ => Err(self.expected("a variable or a constant")),
        }
    }

    fn each<T>(&self, builder: &Builder, what: &str, convert: impl Fn(&Value) -> Option<T>) -> Result<Vec<T>> {
        let value = self.value(builder)?;
        value.array().and_then(|items| items.iter().map(convert).collect()).ok_or_else(|| self.expected(what))
    }

    fn name(&self) -> Result<&str> {
        if let Form::Call(name, _) = &self.form { Ok(name) } else { Err(self.expected("a name")) }
    }

    /// A number of conflicts.
    fn scale(&self, builder: &Builder) -> Result<u64> {
        let scale = self.value(builder)?.constant().filter(|&scale| scale > 0);
        scale.map(i64::unsigned_abs).ok_or_else(|| self.expected("an integer from 1 up"))
    }

    /// The argument of `output_array`, for an array of this length.
    pub fn index_sets(&self, length: usize, builder: &Builder) -> Result<Vec<(i64, i64)>> {
        let ranges = self.each(builder, "a list of ranges", |set| match *set.constant_set()?.ranges() {
            [] => Some((1, 0)),
            [range] => Some(range),
            _ => None,
        })?;
        if ranges.len() > MAX_DIMENSIONS {
            return Err(self.expected(&format!("at most {MAX_DIMENSIONS} dimensions")));
        }
        let size = ranges.iter().fold(1, |size: i64, (first, last)| size.saturating_mul(last - first + 1));
        match !ranges.is_empty() && size == length as i64 {
            true => Ok(ranges),
            false => Err(Fault::new(self.at, format!("the index sets do not fit the array's {length} elements"))),
        }
    }
}

/// How the model wants to be searched.
#[derive(Default)]
pub(crate) struct Search {
    pub phases: Vec<Phase>,
    pub restarts: Restarts,
    pub hints: Vec<(Expr<i64>, i64)>,
}

impl Search {
    /// Interprets the annotations of the solve item.
    pub fn read(annotations: &[Annotation], builder: &mut Builder) -> Result<Self> {
        let mut search = Self::default();
        annotations.iter().try_for_each(|annotation| search.add(annotation, builder))?;
        Ok(search)
    }

    fn add(&mut self, annotation: &Annotation, builder: &mut Builder) -> Result<()> {
        let (name, arguments) = match &annotation.form {
            Form::Call(name, arguments) => (name.as_str(), &arguments[..]),
            Form::List(items) => return items.iter().try_for_each(|item| self.add(item, builder)),
            Form::Text => return Ok(()),
            Form::Value(_) => return Err(annotation.expected("a search")),
        };
        match (name, arguments) {
            ("seq_search" | "warm_start_array", [parts]) => self.add(parts, builder)?,
            ("int_search" | "bool_search", [xs, variable, value] | [xs, variable, value, _]) => {
                let xs = xs.each(builder, "an array of integers or Booleans", |x| x.int().or_else(|| x.bit()))?;
                let variable = variable_choice(variable, &mut builder.warnings)?;
                self.phases.push(Phase::new(xs, variable, value_choice(value, &mut builder.warnings)?));
            }
            ("set_search", [sets, variable, value] | [sets, variable, value, _]) => {
                self.add_set_search(sets, variable, value, builder)?;
            }
            ("float_search", [xs, _, _, _] | [xs, _, _, _, _]) => {
                xs.each(builder, "an array of floats", |x| x.float().map(drop))?;
                builder.warnings.unknown(name, annotation.at, "floats are split last, to Tenon's own precision");
            }
            ("warm_start", [xs, values]) => self.add_warm_start(xs, values, builder)?,
            ("restart_none", []) => self.restarts = Restarts::Never,
            ("restart_constant", [scale]) => self.restarts = Restarts::Constant(scale.scale(builder)?),
            ("restart_linear", [scale]) => self.restarts = Restarts::Linear(scale.scale(builder)?),
            ("restart_luby", [scale]) => self.restarts = Restarts::Luby(scale.scale(builder)?),
            ("restart_geometric", [base, scale]) => {
                let ratio = base.value(builder)?.literal().filter(|&ratio| ratio >= 1.0);
                let ratio = ratio.ok_or_else(|| base.expected("a number from 1 up"))?;
                self.restarts = Restarts::Geometric(scale.scale(builder)?, ratio);
            }
            (
                "seq_search" | "warm_start_array" | "int_search" | "bool_search" | "set_search" | "float_search"
                | "warm_start" | "restart_none" | "restart_constant" | "restart_linear" | "restart_luby"
                | "restart_geometric",
                _,
            ) => {
                let cause = format!("the annotation `{name}` has the wrong number of arguments: {}", arguments.len());
                return Err(Fault::new(annotation.at, cause));
            }
            _ => _ = builder.warnings.purpose(name, annotation.at),
        }
        Ok(())
    }

    /// Takes the sets in order, and decides on one element after another.
    fn add_set_search(
        &mut self,
        sets: &Annotation,
        variable: &Annotation,
        value: &Annotation,
        builder: &mut Builder,
    ) -> Result<()> {
        if variable.name()? != "input_order" {
            let cause = || "`set_search` takes its sets in input order, whatever the annotation says".to_owned();
            builder.warnings.once("set_search", variable.at, cause);
        }
        let (descends, choice) = match value.name()? {
            "indomain" | "indomain_min" => (false, ValueChoice::Max),
            "indomain_max" => (true, ValueChoice::Max),
            "outdomain_min" => (false, ValueChoice::Min),
            "outdomain_max" => (true, ValueChoice::Min),
            other => {
                builder.warnings.unknown(other, value.at, "on sets, `indomain_min` takes its place");
                (false, ValueChoice::Max)
            }
        };
        let members = sets.each(builder, "an array of sets", |set| {
            let Set::Variable(members) = set.set()? else { return Some(Vec::new()) };
            let members = members.iter().map(|member| member.1.to_int());
            Some(if descends { members.rev().collect() } else { members.collect() })
        })?;
        self.phases.push(Phase::new(members.into_iter().flatten(), VariableChoice::InOrder, choice));
        Ok(())
    }

    /// The shorter array decides how many hints there are.
    fn add_warm_start(&mut self, xs: &Annotation, values: &Annotation, builder: &mut Builder) -> Result<()> {
        let [xs, suggested] = [xs, values].map(|array| array.each(builder, "an array", |value| Some(value.clone())));
        for (x, value) in xs?.iter().zip(&suggested?) {
            match (x, value, x.set().zip(value.constant_set())) {
                (&Value::IntVar(x), &Value::Int(value), _) => self.hints.push((x.into(), value)),
                (Value::BoolVar(x), &Value::Bool(value), _) => self.hints.push((x.to_int(), value.into())),
                (_, _, Some((Set::Variable(members), elements))) => {
                    self.hints
                        .extend(members.iter().map(|(element, x)| (x.to_int(), elements.contains(*element).into())));
                }
                (Value::FloatVar(_) | Value::Float(_), Value::Float(_) | Value::Int(_), _) => {
                    builder.warnings.unknown("warm_start", values.at, "on floats, it is ignored");
                }
                (Value::Int(_), Value::Int(_), _) | (Value::Bool(_), Value::Bool(_), _) | (_, _, Some(_)) => {}
                _ => return Err(values.expected("constants of the variables' type")),
            }
        }
        Ok(())
    }
}

fn variable_choice(annotation: &Annotation, warnings: &mut Warnings) -> Result<VariableChoice> {
    Ok(match annotation.name()? {
        "input_order" => VariableChoice::InOrder,
        "first_fail" | "most_constrained" => VariableChoice::FewestValues,
        "anti_first_fail" => VariableChoice::MostValues,
        "smallest" => VariableChoice::Smallest,
        "largest" => VariableChoice::Largest,
        "occurrence" => VariableChoice::Heaviest,
        "max_regret" => VariableChoice::MaxRegret,
        "dom_w_deg" => VariableChoice::WeightedDegree,
        "random_order" => VariableChoice::Random,
        other => {
            warnings.unknown(other, annotation.at, "`dom_w_deg` takes its place");
            VariableChoice::WeightedDegree
        }
    })
}

fn value_choice(annotation: &Annotation, warnings: &mut Warnings) -> Result<ValueChoice> {
    Ok(match annotation.name()? {
        "indomain" | "indomain_min" => ValueChoice::Min,
        "indomain_max" => ValueChoice::Max,
        "indomain_median" => ValueChoice::Median,
        "indomain_middle" => ValueChoice::Middle,
        "indomain_random" => ValueChoice::Random,
        "indomain_split" | "indomain_interval" => ValueChoice::Split,
        "indomain_reverse_split" => ValueChoice::ReverseSplit,
        "outdomain_min" => ValueChoice::NotMin,
        "outdomain_max" => ValueChoice::NotMax,
        other => {
            warnings.unknown(other, annotation.at, "`indomain_split` takes its place");
            ValueChoice::Split
        }
    })
}
