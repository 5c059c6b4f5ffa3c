//! An ontology's file.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use tenon_network::Plugin;
use tenon_text::{Diagnostic, Position, plain_spaces, quoted};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::function::Function;
use super::range::{self, Body, Scale};
use super::{Content, Definition, Order, listing};
use crate::read::list::is_bare;
use crate::terms::normalised;

type Value<'a> = Spanned<DeValue<'a>>;

/// A key of a table, with its value.
struct Entry<'a> {
    name: String,
    offset: usize,
    value: &'a Value<'a>,
}

struct File<'a> {
    name: &'a str,
    text: &'a str,
    plugins: Vec<Plugin>,
    content: Content,
}

pub(super) fn read(name: &str, text: &str, plugins: &[Plugin]) -> Result<Content, Diagnostic> {
    let text = &*plain_spaces(text);
    let mut file = File { name, text, plugins: plugins.to_vec(), content: Content::default() };
    let root = DeTable::parse(text).map_err(|error| {
        file.fault(error.span().map_or(0, |span| span.start), format!("this is not TOML: {}", error.message()))
    })?;
    let root = Spanned::new(root.span(), DeValue::Table(root.into_inner()));
    let [plugins, types, ranges] = file.fields(&root, "an ontology", ["plugins", "types", "ranges"])?;
    file.entries(plugins)?.iter().try_for_each(|entry| file.open_plugin(entry))?;
    file.entries(types)?.iter().try_for_each(|entry| file.add_type(entry))?;
    file.entries(ranges)?.iter().try_for_each(|entry| file.add_range(entry))?;
    Ok(file.content)
}

impl File<'_> {
    fn open_plugin(&mut self, entry: &Entry) -> Result<(), Diagnostic> {
        let index = self.plugin(&entry.name, entry.offset)?;
        let settings = self.entries(Some(entry.value))?.into_iter().map(|setting| {
            let exact = setting.value.get_ref().as_str().map(|text| Ok(text.to_owned()));
            Ok((setting.name, exact.unwrap_or_else(|| self.term(setting.value))?))
        });
        let settings = settings.collect::<Result<Vec<_>, Diagnostic>>()?;
        let opened =
            self.plugins[index].with_settings(settings, Path::new(self.name).parent().unwrap_or(Path::new("")));
        self.plugins[index] = opened.map_err(|error| self.fault(entry.offset, error.to_string()))?;
        Ok(())
    }

    fn plugin(&self, name: &str, offset: usize) -> Result<usize, Diagnostic> {
        self.plugins.iter().position(|plugin| plugin.name() == name).ok_or_else(|| {
            let known = listing(self.plugins.iter().map(Plugin::name));
            self.fault(offset, format!("there is no plugin {}", quoted(name)))
                .with_mend(format!("the plugins are: {known}"))
        })
    }

    fn add_type(&mut self, entry: &Entry) -> Result<(), Diagnostic> {
        let [Some(order)] = self.fields(entry.value, "a type", ["order"])? else { return Ok(()) };
        let terms = self.distinct_terms(order)?;
        let ranks = terms.iter().cloned().zip(0..).collect();
        let whole = Definition { parameters: Vec::new(), body: Body::Values(terms.clone()) };
        self.content.ranges.insert(entry.name.clone(), whole);
        self.content.orders.insert(entry.name.clone(), Arc::new(Order { name: entry.name.clone(), terms, ranks }));
        Ok(())
    }

    fn add_range(&mut self, entry: &Entry) -> Result<(), Diagnostic> {
        let name = quoted(&entry.name);
        if !is_bare(&entry.name) || entry.name.contains("..") {
            let fault = self.fault(entry.offset, format!("{name} cannot be the name of a range"));
            return Err(fault.with_mend("leave out brackets, commas, quotes and `..`; parameters go in `parameters`"));
        }
        let keys = ["values", "function", "from", "to", "step", "type", "parameters"];
        let [values, function, from, to, step, of_type, parameters] = self.fields(entry.value, "a range", keys)?;
        let names = parameters.map_or(Ok(Vec::new()), |names| self.distinct_terms(names))?;
        let definition = match (values, function, from, to, step.or(of_type)) {
            (Some(values), None, None, None, None) => {
                Definition { parameters: names, body: Body::Values(self.terms(values)?) }
            }
            (None, Some(function), None, None, None) if parameters.is_none() => self.function(function)?,
            (None, None, Some(from), Some(to), _) => self.span(names, [from, to], step, of_type)?,
            _ => {
                let fault = self.fault(entry.offset, format!("the range {name} must be defined in exactly one way"));
                return Err(fault.with_mend("give it `values`, or `from` and `to`, or `function` alone"));
            }
        };
        if definition.parameters.is_empty() && matches!(definition.body, Body::Span { .. }) {
            let fault = |cause| self.fault(entry.offset, format!("in the range {name}: {cause}"));
            definition.members(&[]).map_err(fault)?;
        }
        self.content.ranges.insert(entry.name.clone(), definition);
        Ok(())
    }

    fn span(
        &self,
        parameters: Vec<String>,
        [from, to]: [&Value; 2],
        step: Option<&Value>,
        of_type: Option<&Value>,
    ) -> Result<Definition, Diagnostic> {
        let scale = of_type.map_or(Ok(Scale::Measures), |name| self.order(name).map(Scale::Type))?;
        let checked = |value: &Value, check: &dyn Fn(&str) -> Option<String>| {
            let text = self.term(value)?;
            let Some(cause) = check(&text).filter(|_| !parameters.contains(&text)) else { return Ok(text) };
            Err(self.fault(value.span().start, cause).suggesting(&text, parameters.iter().map(String::as_str)))
        };
        let end = |value| checked(value, &|text| scale.place(text).err());
        let (from, to) = (end(from)?, end(to)?);
        let step = step.map_or(Ok("1".into()), |step| checked(step, &|text| range::step(text).err()))?;
        Ok(Definition { parameters, body: Body::Span { scale, from, to, step } })
    }

    fn order(&self, value: &Value) -> Result<Arc<Order>, Diagnostic> {
        let (name, orders) = (self.term(value)?, &self.content.orders);
        orders.get(&name).cloned().ok_or_else(|| {
            let fault = self.fault(value.span().start, format!("the type {} has no order", quoted(&name)));
            fault.with_mend(format!("the types with one are: {}", listing(orders.keys().map(String::as_str))))
        })
    }

    fn function(&self, value: &Value) -> Result<Definition, Diagnostic> {
        let (text, offset) = (self.term(value)?, value.span().start);
        let unqualified =
            || self.fault(offset, format!("{} names no plugin", quoted(&text))).with_mend("write PLUGIN.FUNCTION");
        let (plugin, name) = text.split_once('.').ok_or_else(unqualified)?;
        let found = Function::find(&self.plugins[self.plugin(plugin, offset)?], name);
        let (function, parameters) = found.map_err(|cause| self.fault(offset, cause))?;
        Ok(Definition { parameters, body: Body::Function(function) })
    }
}

/// The shapes of TOML.
impl File<'_> {
    fn fault(&self, offset: usize, cause: String) -> Diagnostic {
        let before = &self.text.as_bytes()[..offset.min(self.text.len())];
        Diagnostic::new(self.name, cause).at(Position::START.after(before))
    }

    fn expected(&self, what: &str, value: &Value) -> Diagnostic {
        self.fault(value.span().start, format!("expected {what}, not this {}", value.get_ref().type_str()))
    }

    /// In the file's order.
    fn entries<'v>(&self, table: Option<&'v Value<'v>>) -> Result<Vec<Entry<'v>>, Diagnostic> {
        let Some(table) = table else { return Ok(Vec::new()) };
        let pairs = table.get_ref().as_table().ok_or_else(|| self.expected("a table", table))?.iter();
        let mut entries: Vec<_> = pairs
            .map(|(key, value)| Entry { name: normalised(key.get_ref()), offset: key.span().start, value })
            .collect();
        entries.sort_by_key(|entry| entry.offset);
        self.refuse_repeats(entries.iter().map(|entry| (&entry.name, entry.offset)))?;
        Ok(entries)
    }

    /// The values of `keys` in a table that has no others.
    fn fields<'v, const N: usize>(
        &self,
        table: &'v Value<'v>,
        owner: &str,
        keys: [&str; N],
    ) -> Result<[Option<&'v Value<'v>>; N], Diagnostic> {
        let mut values = [None; N];
        for Entry { name, offset, value } in self.entries(Some(table))? {
            let index = keys.iter().position(|&key| key == name).ok_or_else(|| {
                let fault = self.fault(offset, format!("{owner} has no key {}", quoted(&name)));
                fault.with_mend(format!("its keys are {}", listing(keys))).suggesting(&name, keys)
            })?;
            values[index] = Some(value);
        }
        Ok(values)
    }

    /// Numbers and dates keep their spelling, so that `1.10` is not `1.1`.
    fn term(&self, value: &Value) -> Result<String, Diagnostic> {
        match value.get_ref() {
            DeValue::String(text) => Ok(normalised(text)),
            DeValue::Integer(whole) => i64::from_str_radix(whole.as_str(), whole.radix())
                .map(|whole| whole.to_string())
                .map_err(|_| self.fault(value.span().start, "this number is too large for TOML".into())),
            DeValue::Array(_) | DeValue::Table(_) => Err(self.expected("a string or a number", value)),
            _ => Ok(self.text[value.span()].to_owned()),
        }
    }

    fn items<'v>(&self, list: &'v Value<'v>) -> Result<&'v [Value<'v>], Diagnostic> {
        list.get_ref()
            .as_array()
            .map(|items| &items[..])
            .ok_or_else(|| self.expected("a list in square brackets", list))
    }

    fn terms(&self, list: &Value) -> Result<Vec<String>, Diagnostic> {
        self.items(list)?.iter().map(|item| self.term(item)).collect()
    }

    fn distinct_terms(&self, list: &Value) -> Result<Vec<String>, Diagnostic> {
        let terms = self.terms(list)?;
        self.refuse_repeats(terms.iter().zip(self.items(list)?.iter().map(|item| item.span().start)))?;
        Ok(terms)
    }

    fn refuse_repeats<'n>(&self, mut names: impl Iterator<Item = (&'n String, usize)>) -> Result<(), Diagnostic> {
        let mut seen = BTreeSet::new();
        match names.find(|&(name, _)| !seen.insert(name)) {
            Some((name, offset)) => Err(self.fault(offset, format!("{} is given twice", quoted(name)))),
            None => Ok(()),
        }
    }
}
