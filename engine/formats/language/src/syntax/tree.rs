//! The tree of one statement. Each `at` is an offset in its text.

use std::borrow::Cow;
use std::fmt;
use std::time::Duration;

use tenon_network::{Explain, Real};

#[derive(Clone, Debug)]
pub(crate) struct Name<'s> {
    pub at: usize,
    pub text: Cow<'s, str>,
}

#[derive(Debug)]
pub(crate) struct Node<'s> {
    pub at: usize,
    pub form: Form<'s>,
}

#[derive(Debug)]
pub(crate) enum Form<'s> {
    Int(i64),
    /// The digits of an integer outside the supported range, which only a polynomial can hold.
    Huge(&'s str),
    Bool(bool),
    Real(Real),
    /// What it stands for, and how it is written.
    String(Cow<'s, str>, &'s str),
    Name(Cow<'s, str>),
    Not(Box<Node<'s>>),
    Negate(Box<Node<'s>>),
    /// Operators of one precedence in a row. It is flat, so its length costs no stack.
    Chain(Box<Node<'s>>, Vec<Link<'s>>),
    Range(Box<[Node<'s>; 2]>),
    /// Each condition with its result, and the result if none holds.
    If(Vec<[Node<'s>; 2]>, Option<Box<Node<'s>>>),
    Array(Vec<Node<'s>>),
    /// `[first, second | tail]`, in a rule or a query.
    Cons(Vec<Node<'s>>, Box<Node<'s>>),
    Set(Vec<Node<'s>>),
    Comprehension(Box<Node<'s>>, Vec<Clause<'s>>),
    /// A subscript of `None` is `..`, a whole dimension.
    Index(Box<Node<'s>>, Vec<Option<Node<'s>>>),
    /// `forall` and `exists` are calls on a comprehension.
    Call(Cow<'s, str>, Vec<Node<'s>>),
    Member(Box<Member<'s>>),
}

/// `base.name` or `base.name(arguments)`, of a plugin or an object.
#[derive(Debug)]
pub(crate) struct Member<'s> {
    pub base: Node<'s>,
    pub name: Name<'s>,
    pub arguments: Option<Vec<Node<'s>>>,
}

#[derive(Debug)]
pub(crate) struct Link<'s> {
    pub at: usize,
    pub operator: Operator,
    pub operand: Node<'s>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Iff,
    Implies,
    Or,
    Xor,
    And,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    In,
    NotIn,
    Range,
    Add,
    Subtract,
    Concatenate,
    Multiply,
    Divide,
    Remainder,
    Power,
}

#[derive(Debug)]
pub(crate) enum Clause<'s> {
    For(Vec<Name<'s>>, Node<'s>),
    Where(Node<'s>),
}

/// An expression that is also needed as it was written.
#[derive(Debug)]
pub(crate) struct Quoted<'s> {
    pub node: Node<'s>,
    pub text: &'s str,
}

#[derive(Debug)]
pub(crate) struct TypeSyntax<'s> {
    pub values: Node<'s>,
    pub condition: Option<Quoted<'s>>,
}

/// A name to declare, with the indices of each dimension if it is an array.
#[derive(Debug)]
pub(crate) struct Declarator<'s> {
    pub name: Name<'s>,
    pub axes: Vec<Node<'s>>,
}

/// An event or an array of them, with the name that its window has for each index.
#[derive(Debug)]
pub(crate) struct EventDeclarator<'s> {
    pub declarator: Declarator<'s>,
    pub index_names: Vec<Option<Name<'s>>>,
}

#[derive(Debug)]
pub(crate) struct WindowSyntax<'s> {
    pub at: usize,
    /// The earliest start, the latest end and the duration.
    pub span: [Node<'s>; 3],
    pub step: Option<Node<'s>>,
}

#[derive(Debug)]
pub(crate) struct ImportSyntax<'s> {
    pub path: Name<'s>,
    pub ontology: Option<Name<'s>>,
    pub prefix: Option<Name<'s>>,
}

#[derive(Debug)]
pub(crate) struct UseSyntax<'s> {
    pub name: Name<'s>,
    pub settings: Vec<(Name<'s>, Node<'s>)>,
    pub alias: Option<Name<'s>>,
}

#[derive(Debug)]
pub(crate) struct FunctionSyntax<'s> {
    pub name: Name<'s>,
    pub parameters: Vec<(Name<'s>, Scalar)>,
    pub result: Scalar,
    pub methods: Vec<MethodSyntax<'s>>,
    /// The whole statement, and where that starts.
    pub text: &'s str,
    pub at: usize,
}

/// The type of a function's parameter or result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scalar {
    Bool,
    Int,
    Real,
    String,
}

#[derive(Debug)]
pub(crate) struct MethodSyntax<'s> {
    pub gives: PortSyntax<'s>,
    /// Each with the name that the scripts know it by.
    pub reads: Vec<(Name<'s>, PortSyntax<'s>)>,
    pub body: Body<'s>,
}

/// A parameter or `value`, in the signature of a method. It displays as it is written.
#[derive(Debug)]
pub(crate) struct PortSyntax<'s> {
    pub name: Name<'s>,
    pub shape: Shape,
}

impl fmt::Display for PortSyntax<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = &self.name.text;
        match self.shape {
            Shape::One => name.fmt(f),
            Shape::Set => write!(f, "{{{name}}}"),
            Shape::Interval => write!(f, "[{name}]"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    One,
    Set,
    Interval,
}

#[derive(Debug)]
pub(crate) enum Body<'s> {
    Whole(Script<'s>),
    /// The lower and the upper end of an interval. At least one is there.
    Ends([Option<Script<'s>>; 2]),
}

/// What stands between two `$`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Script<'s> {
    pub at: usize,
    pub code: &'s str,
}

#[derive(Debug)]
pub(crate) enum Statement<'s> {
    Edit(Edit<'s>),
    Include(Name<'s>),
    Command(Command<'s>),
}

/// What a model may hold, as well as the shell.
#[derive(Debug)]
pub(crate) enum Edit<'s> {
    Nothing,
    Use(UseSyntax<'s>),
    Function(FunctionSyntax<'s>),
    Const(Declarator<'s>, Option<TypeSyntax<'s>>, Option<Node<'s>>),
    Type(Name<'s>, TypeSyntax<'s>),
    Var(Vec<Declarator<'s>>, TypeSyntax<'s>),
    Event(Vec<EventDeclarator<'s>>, Box<WindowSyntax<'s>>),
    Component(super::ComponentSyntax<'s>),
    Import(ImportSyntax<'s>),
    Constraint(Option<Name<'s>>, Node<'s>),
    Prefer(Box<PreferSyntax<'s>>),
    Rule(RuleSyntax<'s>),
    Query(Vec<Goal<'s>>),
    Comparator(tenon_network::Comparator),
    Order(tenon_network::MonomialOrder),
    Minimize(Node<'s>),
    Maximize(Node<'s>),
    Output(Vec<Node<'s>>),
    Retract(Vec<Node<'s>>),
    Widen(Vec<Node<'s>>, Node<'s>),
    Narrow(Vec<Node<'s>>, Node<'s>),
}

/// What only the shell runs.
#[derive(Debug)]
pub(crate) enum Command<'s> {
    Propagate,
    Changed,
    Compromises,
    Show(Quoted<'s>),
    Options(Quoted<'s>),
    Why(Node<'s>),
    Relations([Node<'s>; 2]),
    Solve(Amount, Vec<Quoted<'s>>),
    Refresh(Name<'s>),
    Push,
    Pop,
    Save(Name<'s>),
    Set(Setting),
    Help(Option<Name<'s>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Amount {
    One,
    UpTo(u64),
    Count,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Setting {
    TimeLimit(Option<Duration>),
    Seed(u64),
    Precision(f64),
    Gap(f64),
    Conflict(Explain),
}

/// `prefer LEVEL weight WEIGHT NAME: CONDITION for …`.
#[derive(Debug)]
pub(crate) struct PreferSyntax<'s> {
    pub level: Node<'s>,
    pub weight: Option<Node<'s>>,
    pub name: Option<Name<'s>>,
    pub condition: Node<'s>,
    /// Whether the condition is a generator, which gives one preference for each of its values.
    pub is_generated: bool,
}

/// `rule NAME(PARAMETERS) :- BODY;`.
#[derive(Debug)]
pub(crate) struct RuleSyntax<'s> {
    pub name: Name<'s>,
    pub parameters: Vec<Node<'s>>,
    pub body: Vec<Goal<'s>>,
    /// The whole statement.
    pub text: &'s str,
}

#[derive(Debug)]
pub(crate) struct Goal<'s> {
    pub at: usize,
    pub form: GoalForm<'s>,
}

#[derive(Debug)]
pub(crate) enum GoalForm<'s> {
    /// A call if a rule has its name, and otherwise a constraint.
    Holds(Node<'s>),
    Unify([Node<'s>; 2]),
    Prefer(Box<PreferSyntax<'s>>),
    Var(Vec<Declarator<'s>>, TypeSyntax<'s>),
}
