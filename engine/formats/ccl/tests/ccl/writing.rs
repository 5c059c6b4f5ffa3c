//! Written documents: they read back as they were, and follow the DTD.

use std::process::Command;

use fastrand::Rng;
use tenon_ccl::RelationKind::{Empty, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
use tenon_ccl::{
    Action, AnswerWriter, Assignment, DTD, Function, Object, Ontology, ProblemBuilder, Proposition, Solution, Subject,
    TermId, Values,
};

use crate::*;

const PIECES: [&str; 24] = [
    "a", "b", "7", "é", "*", "<", ">", "&", "&amp;", "]]>", "\"", "'", ",", ";", "(", ")", "[", "}", " ", " ", "\t",
    "\n", "\r", "..",
];

struct Generator(Rng);

impl Generator {
    /// Half are plain words.
    fn text(&mut self) -> String {
        let pieces = if self.0.bool() { &PIECES[..4] } else { &PIECES };
        self.several(0..5, |this| pieces[this.0.usize(..pieces.len())]).concat().trim().into()
    }

    /// With at most one kind of quote, so that a list can hold it.
    fn name(&mut self) -> String {
        self.text().replace(if self.0.bool() { '"' } else { '\'' }, "q")
    }

    fn several<T>(&mut self, count: std::ops::Range<usize>, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.0.usize(count)).map(|_| make(self)).collect()
    }

    fn terms(&mut self, builder: &mut ProblemBuilder, count: usize) -> Vec<TermId> {
        (0..count).map(|_| builder.term(&self.text())).collect()
    }

    fn tags(&mut self, builder: &mut ProblemBuilder) -> Vec<TermId> {
        self.several(0..3, |this| builder.term(&this.text()))
    }

    fn problem(&mut self) -> Box<Problem> {
        let reference = self.0.bool().then(|| self.text());
        let mut builder = ProblemBuilder::new("t.ccl", reference.as_deref(), &Ontology::default());
        let mut arities = Vec::new();
        for index in 0..self.0.usize(..4) {
            let (types, roles) = (self.several(1..4, Self::name), self.several(0..3, Self::text));
            let (variable, arity) =
                (builder.variable(&format!("{}#{index}", self.name()), &types, &roles), types.len());
            arities.push(arity);
            for _ in 0..self.0.usize(..4) {
                let values = match self.0.usize(..4) {
                    0 => Values::Ranges((0..arity).map(|_| (self.0.i64(-9..9), self.0.i64(9..1 << 60))).collect()),
                    rows => Values::Listed(self.terms(&mut builder, rows * arity)),
                };
                let tags = self.tags(&mut builder);
                builder.offer(variable, values, &tags);
            }
            if self.0.bool() {
                let rows = self.0.usize(..3);
                let (values, tags) = (self.terms(&mut builder, rows * arity), self.tags(&mut builder));
                builder.exclusion(variable, values, &tags);
            }
            let other = self.0.usize(..=variable);
            let kind = [Equal, NotEqual, Empty, Less, LessOrEqual, Greater, GreaterOrEqual][self.0.usize(..7)];
            let slots = self.several(1..3, |this| [this.0.usize(..arity), this.0.usize(..arities[other])]);
            let tags = self.tags(&mut builder);
            builder.relation([variable, other], kind, &slots, &tags);
        }
        // Some order relations mix numbers and words.
        builder.finish().map_or_else(|_| self.problem(), Box::new)
    }

    fn subject(&mut self) -> Subject {
        if self.0.u8(..4) == 0 { Subject::Reference(self.text()) } else { Subject::Problem(self.problem()) }
    }

    fn action(&mut self) -> Action {
        let functions = [Function::GiveConstraints, Function::GiveValues, Function::Solve, Function::SolveList];
        Action { function: functions[self.0.usize(..4)], subject: self.subject() }
    }

    fn solution(&mut self) -> Solution {
        let assignments = self.several(0..3, |this| {
            let mut tags = this.several(0..3, Self::text);
            tags.sort();
            tags.dedup();
            Assignment { variable: this.text(), terms: this.several(1..4, Self::text), tags }
        });
        Solution { reference: self.text(), assignments }
    }

    fn expression(&mut self, may_act: bool) -> Expression {
        match self.0.u8(..if may_act { 10 } else { 8 }) {
            0 => Expression::Object(Object::Problem(self.problem())),
            1 => Expression::Object(Object::Solution(self.solution())),
            2 => Expression::Object(Object::SolutionList {
                reference: self.text(),
                solutions: self.several(1..3, Self::solution),
            }),
            3 => Expression::Proposition(Proposition::Insoluble(self.subject())),
            4 => Expression::Proposition(Proposition::Soluble(self.subject())),
            5 => Expression::Proposition(Proposition::IsProblem(self.subject())),
            6 => Expression::Proposition(Proposition::Unknown(self.text())),
            7 => Expression::Proposition(Proposition::IsActionResult {
                action: self.0.bool().then(|| self.action()),
                result: Box::new(self.expression(false)),
            }),
            _ => Expression::Action(self.action()),
        }
    }
}

/// All that an expression says, without places or ids.
fn meaning(expression: &Expression) -> String {
    let subject = |subject: &Subject| match subject {
        Subject::Problem(problem) => problem_meaning(problem),
        named => format!("{named:?}"),
    };
    let action = |action: &Action| format!("{:?} {}", action.function, subject(&action.subject));
    let solution = |solution: &Solution| {
        let mut solution = solution.clone();
        solution.assignments.iter_mut().for_each(|assignment| assignment.tags.sort());
        format!("{solution:?}")
    };
    match expression {
        Expression::Object(Object::Problem(problem)) => problem_meaning(problem),
        Expression::Object(Object::Solution(one)) => solution(one),
        Expression::Object(Object::SolutionList { reference, solutions }) => {
            format!("{reference:?} {:?}", solutions.iter().map(solution).collect::<Vec<_>>())
        }
        Expression::Action(asked) => action(asked),
        Expression::Proposition(Proposition::Insoluble(about)) => format!("insoluble {}", subject(about)),
        Expression::Proposition(Proposition::Soluble(about)) => format!("soluble {}", subject(about)),
        Expression::Proposition(Proposition::IsProblem(about)) => format!("problem {}", subject(about)),
        Expression::Proposition(Proposition::Unknown(name)) => format!("unknown {name:?}"),
        Expression::Proposition(Proposition::IsActionResult { action: asked, result }) => {
            format!("{:?} gave {}", asked.as_ref().map(action), meaning(result))
        }
    }
}

fn problem_meaning(problem: &Problem) -> String {
    let spell = |ids: &[TermId]| ids.iter().map(|&id| problem.terms.spelling(id)).collect::<Vec<_>>();
    let set = |ids: &[TermId]| spell(ids).into_iter().collect::<std::collections::BTreeSet<_>>();
    let mut lines = vec![format!("{:?}", problem.reference)];
    for variable in &problem.variables {
        lines.push(format!("{:?}", (&variable.name, &variable.types, &variable.roles)));
        for offer in &variable.offers {
            match &offer.values {
                Values::Ranges(ranges) => lines.push(format!("{:?}", (ranges, set(&offer.tags)))),
                Values::Listed(ids) => lines
                    .extend(ids.chunks(variable.arity()).map(|ids| format!("{:?}", (spell(ids), set(&offer.tags))))),
            }
        }
    }
    lines.extend(problem.relations.iter().map(|r| format!("{:?}", (r.variables, r.kind, &r.slots, set(&r.tags)))));
    lines.extend(problem.exclusions.iter().map(|e| format!("{:?}", (e.variable, spell(&e.values), set(&e.tags)))));
    lines.join("\n")
}

pub(crate) fn written(expression: &Expression) -> String {
    let mut out = Vec::new();
    tenon_ccl::write(expression, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn every_expression_reads_back_as_it_was() {
    let mut generator = Generator(Rng::with_seed(7));
    for _ in 0..2000 {
        let expression = generator.expression(true);
        let text = written(&expression);
        let again = read(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_eq!(meaning(&again), meaning(&expression), "{text}");
    }
}

#[test]
fn tags_on_excluded_values_are_kept() {
    let values = [value(&["a"], ""), value(&["b"], "T")];
    let values = values.map(|value| format!("<Excluded-Values>{value}</Excluded-Values>"));
    let exclusion = format!("<CSP-exclusion Variable-name='x'>{}</CSP-exclusion>", values.concat());
    let text = written(&problem(&(variable("x", 1, &list(1, "a b c", "")) + &exclusion)).into());
    assert!(values.iter().all(|value| text.contains(value)), "{text}");
}

#[test]
fn a_variable_without_values_keeps_its_type_and_its_excluded_values() {
    let values = ["a", "b"].map(|term| format!("<Excluded-Values>{}</Excluded-Values>", value(&[term], "")));
    let exclusion = format!("<CSP-exclusion Variable-name='x'>{}</CSP-exclusion>", values.concat());
    let text = written(&problem(&format!("<CSP-variable Name='x' Type='time of day'/>{exclusion}")).into());
    assert!(text.contains(r#"Type="time of day""#) && values.iter().all(|value| text.contains(value)), "{text}");
}

#[test]
fn what_no_document_can_say_is_refused() {
    let mut builder = ProblemBuilder::new("t.ccl", None, &Ontology::default());
    builder.variable("x", &["a', b\", c", "d"], &[]);
    for (expression, cause) in [
        (Expression::Proposition(Proposition::Unknown("bell\u{7}".into())), "U+0007"),
        (Expression::Object(Object::SolutionList { reference: "p".into(), solutions: Vec::new() }), "at least one"),
        (builder.finish().unwrap().into(), "neither kind of quote"),
    ] {
        let error = tenon_ccl::write(&expression, &mut Vec::new()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn the_builder_refuses_values_that_do_not_fit() {
    for (ranges, cause) in [(vec![(1, 2)], "do not fit its 2 slots"), (vec![(1, 2), (4, 3)], "`4..3`")] {
        let mut builder = ProblemBuilder::new("t.ccl", None, &Ontology::default());
        let pair = builder.variable("pair", &["n", "n"], &[]);
        builder.offer(pair, Values::Ranges(ranges), &[]);
        let error = builder.finish().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

fn are_valid(documents: &[String]) -> Result<(), String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("ccl.dtd"), DTD).unwrap();
    let mut xmllint = Command::new("xmllint");
    xmllint.current_dir(&folder).args(["--noout", "--nonet", "--dtdvalid", "ccl.dtd"]);
    for (index, document) in documents.iter().enumerate() {
        std::fs::write(folder.path().join(index.to_string()), document).unwrap();
        xmllint.arg(index.to_string());
    }
    let output = xmllint.output().unwrap();
    if output.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&output.stderr).into()) }
}

#[test]
#[ignore = "needs xmllint"]
fn all_that_is_written_follows_the_dtd() {
    let mut generator = Generator(Rng::with_seed(8));
    let mut documents: Vec<_> = (0..500).map(|_| written(&generator.expression(true))).collect();
    for mut writer in [AnswerWriter::single("<a b>"), AnswerWriter::list("")] {
        let mut out = Vec::new();
        writer.solution(&mut out, [("x", ["<", "&"].iter()), ("empty", [].iter())].into_iter()).unwrap();
        writer.finish(&mut out).unwrap();
        documents.push(String::from_utf8(out).unwrap());
    }
    assert_eq!(are_valid(&documents), Ok(()));
    assert!(are_valid(&["<Expression><CSP/></Expression>".into()]).is_err());
}
