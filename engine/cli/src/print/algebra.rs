//! Solutions with algebraic variables, for people.

use std::collections::HashSet;
use std::fmt;

use tenon_language::Tree;
use tenon_network::Value;

/// What a solution says: the unique values, then the relations that remain, and then what is free.
pub(crate) fn statements<'a>(bindings: impl Iterator<Item = (&'a str, &'a Tree<Value>)>) -> Vec<String> {
    let (mut values, mut relations, mut free, mut seen) = (Vec::new(), Vec::new(), Vec::new(), HashSet::new());
    for (name, tree) in bindings {
        let open: Vec<&[String]> = tree.leaves().filter_map(equations).collect();
        if open.is_empty() || open.len() < tree.leaves().count() {
            values.push(format!("{name} = {}", Known(tree)));
        } else if open.iter().all(|equations| equations.is_empty()) {
            free.push(format!("{name} is free"));
        }
        relations.extend(open.into_iter().flatten().filter(|&equation| seen.insert(equation)).cloned());
    }
    [values, relations, free].concat()
}

/// Whether some entry has no unique value.
pub(crate) fn is_open(tree: &Tree<Value>) -> bool {
    tree.leaves().any(|leaf| equations(leaf).is_some())
}

fn equations(value: &Value) -> Option<&[String]> {
    if let Value::Equations(equations) = value { Some(equations) } else { None }
}

/// Displays with `?` for each entry that has no unique value.
struct Known<'a>(&'a Tree<Value>);

impl fmt::Display for Known<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Tree::Leaf(Value::Equations(_)) => f.write_str("?"),
            Tree::List(items) => {
                write!(f, "[{}]", items.iter().map(|item| Known(item).to_string()).collect::<Vec<_>>().join(", "))
            }
            other => other.fmt(f),
        }
    }
}
