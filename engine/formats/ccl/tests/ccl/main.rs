//! CCL from text to answers.

mod checking;
mod conflicts;
mod exchanging;
mod faults;
mod fusing;
mod ontologies;
mod reading;
mod solving;
mod writing;

use tenon_ccl::{Expression, Problem};
use tenon_text::Input;

fn read(text: &str) -> Result<Expression, String> {
    tenon_ccl::read(Input::new("t.ccl", text.as_bytes())).map_err(|error| error.to_string())
}

/// The problem with `body` inside its `CSP` element.
fn problem(body: &str) -> Problem {
    read(&format!("<CSP>{body}</CSP>")).unwrap().into_problem().unwrap()
}

fn variable(name: &str, arity: usize, domain: &str) -> String {
    let types = vec!["t"; arity].join(",");
    format!(r#"<CSP-variable Name="{name}" Type="{types}"><Domain>{domain}</Domain></CSP-variable>"#)
}

/// `names` are separated by spaces.
fn tags(names: &str) -> String {
    names.split_whitespace().map(|name| format!(r#"<Tags Name="{name}"/>"#)).collect()
}

fn list(arity: usize, values: &str, tagged: &str) -> String {
    format!(r#"<CSP-value-list Npart="{arity}"><List-values Values="{values}"/>{}</CSP-value-list>"#, tags(tagged))
}

fn value(terms: &[&str], tagged: &str) -> String {
    let elements: String = terms.iter().map(|term| format!(r#"<Elements Value="{term}"/>"#)).collect();
    format!(r#"<CSP-value Npart="{}">{elements}{}</CSP-value>"#, terms.len(), tags(tagged))
}

fn ranges(by_slot: &str, tagged: &str) -> String {
    format!(r#"<CSP-domain Range=""><Tuple-range Values="{by_slot}"/>{}</CSP-domain>"#, tags(tagged))
}

fn relation(variables: &str, kind: &str, indices: &str, tagged: &str) -> String {
    let attributes = format!(r#"Variables="{variables}" Relation-type="Intensional-{kind}" Indices="{indices}""#);
    format!("<CSP-relation {attributes}>{}</CSP-relation>", tags(tagged))
}

fn exclusion(variable: &str, terms: &[&str], tagged: &str) -> String {
    let values = format!("<Excluded-Values>{}</Excluded-Values>", value(terms, ""));
    format!(r#"<CSP-exclusion Variable-name="{variable}">{values}{}</CSP-exclusion>"#, tags(tagged))
}
