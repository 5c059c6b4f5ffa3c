//! One relation of a plugin: its checked signature, and calls of its methods. There is no solver in this file.

use smallvec::SmallVec;
use tenon_abi::{Datum, Form, Kind, Method, Port, Promises, Relation, Status, Variable};
use tenon_domains::{MAX_INT, MIN_INT};

use super::PluginError;

/// The least and the greatest value of a variable.
pub type Bounds = [i64; 2];

/// The arguments of a method. They stay on the stack unless there are very many.
pub type Data = SmallVec<[Datum<'static>; 8]>;

/// What a method says of the variable that it gives.
pub enum Verdict {
    /// It lies within these bounds, which are not crossed.
    Within(Bounds),
    NoValue,
    CannotTell,
}

/// A relation whose kinds and forms are all known, and whose ports all name one of its variables.
#[derive(Clone, Copy)]
pub struct Function {
    pub plugin: &'static tenon_abi::Plugin,
    pub relation: &'static Relation,
}

impl Function {
    /// Finds the function `name`, for a call whose arguments and then value are of `kinds`.
    pub fn find(plugin: &'static tenon_abi::Plugin, name: &str, kinds: &[Kind]) -> Result<Self, PluginError> {
        let bad_call = |cause| PluginError::BadCall { plugin: plugin.name.to_string(), function: name.into(), cause };
        let relations = plugin.relations.get();
        let Some(relation) = relations.iter().find(|relation| relation.name.get() == name) else {
            let names: Vec<_> = relations.iter().map(|relation| relation.name.get()).collect();
            return Err(bad_call(format!("there is no such function; the plugin has `{}`", names.join("`, `"))));
        };
        let function = Self { plugin, relation };
        if !function.is_understood() {
            return Err(bad_call("its signature has types or forms that this version of Tenon does not know".into()));
        }
        let declared: Vec<_> = function.variables().iter().map(|variable| variable.kind).collect();
        if declared != kinds {
            return Err(bad_call(format!("it is {}, and was called as {}", signature(&declared), signature(kinds))));
        }
        if !function.methods().iter().any(|method| function.is_forward(method)) {
            return Err(bad_call("none of its methods computes its value from its arguments".into()));
        }
        Ok(function)
    }

    fn is_understood(self) -> bool {
        let variables = self.variables();
        let known = |port: &Port| {
            (port.variable as usize) < variables.len() && matches!(port.form, Form::SINGLETON | Form::INTERVAL)
        };
        variables.iter().all(|variable| matches!(variable.kind, Kind::BOOL | Kind::INT))
            && self.methods().iter().all(|method| method.reads.get().iter().all(known) && known(&method.gives))
    }

    fn variables(self) -> &'static [Variable] {
        self.relation.variables.get()
    }

    pub fn methods(self) -> &'static [Method] {
        self.relation.methods.get()
    }

    fn is_value(self, port: Port) -> bool {
        port.variable as usize + 1 == self.variables().len()
    }

    /// Whether `method` computes the value from arguments alone.
    fn is_forward(self, method: &Method) -> bool {
        self.is_value(method.gives) && !method.reads.get().iter().any(|&port| self.is_value(port))
    }

    /// Whether the signatures show that there is a value for all arguments.
    pub fn is_total(self) -> bool {
        self.methods().iter().any(|method| {
            self.is_forward(method)
                && method.gives.form == Form::SINGLETON
                && method.promises.include(Promises::ALWAYS_ANSWERS)
        })
    }

    pub fn is_boolean(self) -> bool {
        self.variables().last().is_some_and(|value| value.kind == Kind::BOOL)
    }

    /// Calls `method` with one argument for each port that it reads.
    pub fn invoke(self, method: &Method, arguments: &[Datum]) -> Result<Verdict, PluginError> {
        let (mut words, mut sent, mut message) = ([0; 2], 0_u64, Vec::new());
        let status = method.call(arguments, |datum| {
            (words, sent) = (datum.words, sent + 1);
            datum.bytes.get().clone_into(&mut message);
            false
        });
        let verdict = match status {
            Status::VALUE if sent == 1 => self.read_result(method.gives, words),
            Status::NO_VALUE => Ok(Verdict::NoValue),
            Status::CANNOT_TELL => Ok(Verdict::CannotTell),
            Status::ERROR => Err(format!("failed: {}", String::from_utf8_lossy(&message))),
            Status::PANIC => Err(format!("panicked: {}", String::from_utf8_lossy(&message))),
            Status(code) => Err(format!("broke the interface: it sent {sent} results and ended with status {code}")),
        };
        verdict.map_err(|cause| self.failure(method, arguments, cause))
    }

    fn read_result(self, port: Port, [min, max]: Bounds) -> Result<Verdict, String> {
        let is_bool = self.variables()[port.variable as usize].kind == Kind::BOOL;
        if port.form == Form::SINGLETON && min != max || is_bool && (min | max) & !1 != 0 {
            return Err(format!("broke the interface: the words {min} and {max} do not fit its signature"));
        }
        Ok(if min > max { Verdict::NoValue } else { Verdict::Within([min, max]) })
    }

    /// The function's value for `arguments`, if it has one.
    ///
    /// The methods that give the value must narrow it to one: bounds that merely include a value prove nothing. All
    /// the other methods then have their say.
    pub fn value_at(self, arguments: &[i64]) -> Result<Option<i64>, PluginError> {
        let mut values = SmallVec::<[i64; 8]>::from_slice(arguments);
        let [mut min, mut max] = [i64::MIN, i64::MAX];
        for method in self.methods().iter().filter(|method| self.is_forward(method)) {
            match self.invoke(method, &point(method, &values))? {
                Verdict::Within([low, high]) if low <= max && min <= high => [min, max] = [min.max(low), max.min(high)],
                Verdict::CannotTell => {}
                _ => return self.objection(method, &values),
            }
        }
        let is_pinned = min == max;
        values.extend(Some(min).filter(|value| is_pinned && (MIN_INT..=MAX_INT).contains(value)));
        let is_known = |port: &Port| (port.variable as usize) < values.len();
        for method in self.methods().iter().filter(|method| !self.is_forward(method)) {
            if is_known(&method.gives) && method.reads.get().iter().all(is_known) {
                match self.invoke(method, &point(method, &values))? {
                    Verdict::Within([low, high]) if (low..=high).contains(&values[method.gives.variable as usize]) => {}
                    Verdict::CannotTell => {}
                    _ => return self.objection(method, &values),
                }
            }
        }
        if is_pinned {
            return Ok(Some(min));
        }
        let ports = (0..).map(|variable| Port { variable, form: Form::SINGLETON });
        Err(PluginError::CannotTell {
            plugin: self.plugin.name.to_string(),
            function: self.relation.name.to_string(),
            arguments: self.describe(ports.zip(arguments.iter().map(|&value| [value; 2]))),
        })
    }

    /// `method` has ruled out `values`. That is "no value", unless another method vouches that there always is one.
    fn objection(self, method: &Method, values: &[i64]) -> Result<Option<i64>, PluginError> {
        if !self.is_total() {
            return Ok(None);
        }
        Err(self.failure(
            method,
            &point(method, values),
            format!("contradicts another method of `{}`", self.relation.name),
        ))
    }

    fn failure(self, method: &Method, arguments: &[Datum], cause: String) -> PluginError {
        PluginError::Failed {
            plugin: self.plugin.name.to_string(),
            method: method.name.to_string(),
            arguments: self.describe(method.reads.get().iter().copied().zip(arguments.iter().map(|datum| datum.words))),
            cause,
        }
    }

    fn describe(self, arguments: impl Iterator<Item = (Port, Bounds)>) -> String {
        let described = arguments.map(|(port, bounds)| {
            let Variable { name, kind, .. } = &self.variables()[port.variable as usize];
            let [min, max] =
                bounds.map(|end| if *kind == Kind::BOOL { (end != 0).to_string() } else { end.to_string() });
            if port.form == Form::SINGLETON { format!("{name} = {min}") } else { format!("{name} = {min}..{max}") }
        });
        described.collect::<Vec<_>>().join(", ")
    }
}

/// The arguments of `method` when the relation's variables have these values.
fn point(method: &Method, values: &[i64]) -> Data {
    method.reads.get().iter().map(|port| Datum::from_words([values[port.variable as usize]; 2])).collect()
}

fn signature(kinds: &[Kind]) -> String {
    let mut names: Vec<_> = kinds.iter().map(|&kind| if kind == Kind::BOOL { "bool" } else { "int" }).collect();
    let value = names.pop().unwrap_or_default();
    format!("`({}) -> {value}`", names.join(", "))
}
