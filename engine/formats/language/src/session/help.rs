//! `help`.

use tenon_constraints::Definition;
use tenon_network::{Network, Plugin};
use tenon_text::quoted;

use crate::eval::{FUNCTIONS, signature};
use crate::fault::{Located, Result, fault};
use crate::names::{Entry, Scope};
use crate::syntax::Name;
use crate::value::declared;

/// An example of each statement, and what it does.
const STATEMENTS: &[(&str, &str)] = &[
    ("const n = 8;", "a constant: a number, a Boolean, a symbol, a string, a set or an array"),
    ("type Colour = {red, green};", "a type; `where` adds a condition on `this`"),
    ("var x, q[1..n]: 1..9;", "variables: of a set, a type, `int` or `bool`"),
    ("var r: 0.0..1.0;", "a real within a range, or any `real`"),
    ("var s: r\"[a-z]+\";", "a string that matches a pattern, or any `string`"),
    ("var x, y: algebraic;", "complex numbers, for polynomial equations; the answer is their Gröbner basis"),
    ("var p, q: algebraic bool;", "Booleans, for formulas; the answer is their canonical form"),
    ("order lex;", "the monomial order of `algebraic` answers: `lex`, `grlex` or the default `grevlex`"),
    ("event e: window(0, 60, 25);", "an event: earliest start, latest end, duration, and perhaps a step"),
    (
        "component T limit 99 { … }",
        "a type whose instances are made as needed, with `var size: 1..9;` and ports, `var next: T;`",
    ),
    ("use tiles;", "a plugin, for its types and functions; `help tiles;` then lists them"),
    ("use files(root = \"a\") as old;", "with settings, and under another name"),
    ("var t: tiles.Tile;", "an object, with attributes such as `t.year`"),
    ("function f(x: int): int { … }", "a function, with methods in Rhai such as `value(x) = $ 2 * x $;`"),
    ("constraint name: x < q[1];", "a constraint; the name is optional"),
    ("prefer 0 weight 2 name: x > 3;", "a constraint that may be given up; level 0 is the strongest"),
    ("comparator weighted;", "least weight given up wins; `superset` is the default"),
    ("rule p([X|T]) :- X > 0, p(T);", "a clause, whose goals are calls, constraints, `prefer`, `var` and `A = B`"),
    ("query p([x, y]);", "adds the first derivation that has a solution"),
    ("minimize x;", "the objective, in place of an earlier one"),
    ("maximize x;", "likewise"),
    ("output x, q, t.year;", "adds to what solutions show, and are told apart by"),
    ("include \"rules.tenon\";", "runs the statements of a model"),
    ("import \"trip.ccl\";", "a CCL problem; `with \"FILE.toml\"` gives an ontology, and `as NAME` a prefix"),
    ("retract name;", "removes a constraint, a variable with its constraints, `objective` or `output`"),
    ("widen x: 11..15;", "adds values to the declared domain"),
    ("narrow x: {2, 3};", "keeps only these values of the declared domain"),
    ("propagate;", "runs to a fixed point"),
    ("changed;", "the variables whose domains changed since it was last asked"),
    ("show x;", "the domain after propagation"),
    ("options x;", "exactly the values that are in some solution"),
    ("why x != 3;", "a minimal set of constraints that forces this, or a counter-example"),
    ("relations a, b;", "exactly the relations of Allen that two events have in some solution"),
    ("solve;", "one solution, or an optimal one; also `solve all;` and `solve 5;`"),
    ("solve assuming x > 2, x < 5;", "with conditions that hold for this statement alone"),
    ("count;", "the number of solutions; it takes `assuming` too"),
    ("compromises;", "the best sets of preferences that can be kept together"),
    ("refresh files;", "forgets what a plugin said, and all that followed from it"),
    ("push;", "marks the present state"),
    ("pop;", "undoes every edit since the matching `push`"),
    ("save \"plan.json\";", "stores the network and its names, for `tenon shell` and `tenon solve` to open"),
    ("set time_limit 2.5;", "seconds for each statement, or `none`"),
    ("set seed 7;", "varies the search"),
    ("set conflict quick;", "how hard to explain that there is no solution: `minimal`, `quick` or `none`"),
    ("set precision 1e-9;", "the width down to which reals are split"),
    ("set gap 1e-3;", "how near to its optimum a real objective has to come"),
    ("help all_different;", "a statement, a plugin, a function or a constraint; or all `functions` or `constraints`"),
];

pub(super) fn on(topic: Option<&Name>, network: &Network, scope: &Scope) -> Result<String> {
    if let Some(Name { at, text }) = topic
        && let Some(component) = network.component_named(text)
    {
        return Ok(network.description(component).at(*at)?.to_string());
    }
    let word = topic.map(|topic| &*topic.text);
    match word.and_then(|word| Some((word, scope.get(word)?))) {
        Some((alias, Entry::Plugin(plugin))) => return Ok(describe_plugin(alias, plugin)),
        Some((_, Entry::Function(function))) => return Ok(function.origin.text.to_string()),
        _ => {}
    }
    let first_word = |example: &'static str| example.split([' ', ';']).next().unwrap_or_default();
    let is_about = |word, (example, effect): &(&'static str, &str)| {
        word == first_word(example) || word == "algebraic" && (example.contains(word) || effect.contains(word))
    };
    let statements = STATEMENTS.iter().filter(|statement| word.is_none_or(|word| is_about(word, statement)));
    let functions = FUNCTIONS.iter().filter(|(name, _)| word == Some(name) || word == Some("functions"));
    let library = Definition::all().filter(|definition| word == Some(definition.name) || word == Some("constraints"));
    let lines: Vec<String> = (statements.map(|(example, effect)| format!("{example:32}{effect}")))
        .chain(functions.map(|(_, usage)| (*usage).into()))
        .chain(library.map(describe))
        .collect();
    match topic {
        Some(Name { at, text }) if lines.is_empty() => {
            let topics = (STATEMENTS.iter().map(|(example, _)| first_word(example)))
                .chain(FUNCTIONS.iter().map(|function| function.0))
                .chain(Definition::all().map(|definition| definition.name))
                .chain(["algebraic", "functions", "constraints"]);
            Err(fault(*at, format!("there is no help on {}", quoted(text)))
                .mend("try `help;`")
                .suggesting(text, topics))
        }
        _ => Ok(lines.join("\n")),
    }
}

fn describe(definition: &Definition) -> String {
    let parameters: Vec<&str> = definition.parameters.iter().map(|parameter| parameter.name).collect();
    format!("{}({})\n    {}", definition.name, parameters.join(", "), definition.summary)
}

/// Its functions, and its types with their members, each with the first sentence of its description.
fn describe_plugin(alias: &str, plugin: &Plugin) -> String {
    let line = |item: String, doc: &str| {
        let doc = doc.replace('\n', " ");
        format!("{item:43} {}", doc.split_inclusive(". ").next().unwrap_or_default())
    };
    let relations = |owner: Option<usize>, lead: String| {
        let owned = declared(plugin).relations.iter().filter(move |relation| relation.owner == owner);
        owned.map(move |relation| line(format!("{lead}{}", signature(plugin, relation)), &relation.doc))
    };
    let mut lines = vec![line(alias.into(), plugin.doc())];
    lines.extend(relations(None, format!("{alias}.")));
    for (position, kind) in declared(plugin).types.iter().enumerate() {
        lines.push(line(format!("{alias}.{}", kind.name), &kind.doc));
        lines.extend(relations(Some(position), "  .".into()));
    }
    lines.iter().map(|line| line.trim_end()).collect::<Vec<_>>().join("\n")
}
