//! Statements. Each starts with a word that tells its kind.

use std::time::Duration;

use tenon_network::{Explain, MonomialOrder};
use tenon_text::{composed, quoted};

use super::expression::integer;
use super::lexer::{Kind, Lexer, Token};
use super::parser::Parser;
use super::{
    Amount, Command, Declarator, Edit, EventDeclarator, Form, ImportSyntax, Name, Node, Setting, Statement, TypeSyntax,
    UseSyntax, WindowSyntax,
};
use crate::fault::{Result, fault};

/// The one name that is two words.
pub(crate) const ALGEBRAIC_BOOL: &str = "algebraic bool";

/// The words that start a statement.
pub(crate) const STATEMENTS: &[&str] = &[
    "changed",
    "comparator",
    "component",
    "compromises",
    "const",
    "constraint",
    "count",
    "event",
    "function",
    "help",
    "import",
    "include",
    "maximize",
    "minimize",
    "narrow",
    "options",
    "order",
    "output",
    "pop",
    "prefer",
    "propagate",
    "push",
    "query",
    "refresh",
    "relations",
    "retract",
    "rule",
    "save",
    "set",
    "show",
    "solve",
    "type",
    "use",
    "var",
    "why",
    "widen",
];

/// The statement in `text`, and where its first word is.
pub(crate) fn parse_statement(text: &str) -> Result<(usize, Statement<'_>)> {
    let first = Lexer::new(text).token()?;
    let mut parser = Parser::new(text)?;
    let statement = if first.text == ";" { Statement::Edit(Edit::Nothing) } else { parser.statement()? };
    if !matches!(statement, Statement::Edit(Edit::Function(_) | Edit::Component(_))) {
        parser.expect(";")?;
    }
    Ok((first.at, statement))
}

pub(crate) fn is_first_word(word: &str) -> bool {
    STATEMENTS.contains(&word)
}

impl<'s> Parser<'s> {
    fn statement(&mut self) -> Result<Statement<'s>> {
        let first = self.advance();
        Ok(Statement::Edit(match first.text {
            "const" => {
                let declarator = self.declarator()?;
                let kind = self.eat(":").then(|| self.type_syntax()).transpose()?;
                Edit::Const(declarator, kind, self.eat("=").then(|| self.expression()).transpose()?)
            }
            "type" => {
                let name = self.name()?;
                self.expect("=")?;
                Edit::Type(name, self.type_syntax()?)
            }
            "var" => {
                let declarators = self.list(Self::declarator)?;
                self.expect(":")?;
                Edit::Var(declarators, self.type_syntax()?)
            }
            "event" => {
                let declarators = self.list(Self::event_declarator)?;
                self.expect(":")?;
                Edit::Event(declarators, Box::new(self.window()?))
            }
            "component" => Edit::Component(self.component()?),
            "import" => Edit::Import(ImportSyntax {
                path: self.path()?,
                ontology: self.eat("with").then(|| self.path()).transpose()?,
                prefix: self.eat("as").then(|| self.name()).transpose()?,
            }),
            "constraint" => {
                let name = (self.ahead(1).text == ":").then(|| self.name()).transpose()?;
                if name.is_some() {
                    self.advance();
                }
                Edit::Constraint(name, self.expression()?)
            }
            "prefer" => Edit::Prefer(Box::new(self.preference()?)),
            "rule" => Edit::Rule(self.rule(first.at)?),
            "query" => Edit::Query(self.goals()?),
            "comparator" => Edit::Comparator(self.comparator()?),
            "order" => Edit::Order(self.order()?),
            "minimize" => Edit::Minimize(self.expression()?),
            "maximize" => Edit::Maximize(self.expression()?),
            "output" => Edit::Output(self.list(Self::expression)?),
            "retract" => Edit::Retract(self.list(Self::expression)?),
            "widen" | "narrow" => {
                let variables = self.list(Self::expression)?;
                self.expect(":")?;
                (if first.text == "widen" { Edit::Widen } else { Edit::Narrow })(variables, self.expression()?)
            }
            "use" => Edit::Use(self.use_syntax()?),
            "function" => Edit::Function(self.function(first.at)?),
            "include" => return self.path().map(Statement::Include),
            _ => return self.command(first).map(Statement::Command),
        }))
    }

    fn command(&mut self, first: Token) -> Result<Command<'s>> {
        Ok(match first.text {
            "propagate" => Command::Propagate,
            "changed" => Command::Changed,
            "compromises" => Command::Compromises,
            "show" => Command::Show(self.quoted()?),
            "options" => Command::Options(self.quoted()?),
            "why" => Command::Why(self.expression()?),
            "relations" => {
                let first = self.expression()?;
                self.expect(",")?;
                Command::Relations([first, self.expression()?])
            }
            "solve" | "count" => {
                let amount = if first.text == "count" { Amount::Count } else { self.amount()? };
                let assumptions = if self.eat("assuming") { self.list(Self::quoted)? } else { Vec::new() };
                Command::Solve(amount, assumptions)
            }
            "refresh" => Command::Refresh(self.name()?),
            "push" => Command::Push,
            "pop" => Command::Pop,
            "save" => Command::Save(self.path()?),
            "set" => Command::Set(self.setting()?),
            "help" => {
                let topic = (self.peek().kind == Kind::Word).then(|| self.advance());
                Command::Help(topic.map(|word| Name { at: word.at, text: composed(word.text) }))
            }
            word => {
                return Err(fault(first.at, format!("no statement starts with {}", quoted(word)))
                    .mend("a statement starts with a word such as `var`, `const` or `constraint`")
                    .suggesting(word, STATEMENTS.iter().copied()));
            }
        })
    }

    pub(super) fn declarator(&mut self) -> Result<Declarator<'s>> {
        let (name, mut axes) = (self.name()?, Vec::new());
        while self.eat("[") {
            axes.extend(self.list(Self::expression)?);
            self.expect("]")?;
        }
        Ok(Declarator { name, axes })
    }

    fn event_declarator(&mut self) -> Result<EventDeclarator<'s>> {
        let (name, mut dimensions) = (self.name()?, Vec::new());
        let dimension = |parser: &mut Self| {
            let index = (parser.ahead(1).text == "in").then(|| parser.name()).transpose()?;
            if index.is_some() {
                parser.advance();
            }
            Ok((index, parser.expression()?))
        };
        while self.eat("[") {
            dimensions.extend(self.list(dimension)?);
            self.expect("]")?;
        }
        let (index_names, axes) = dimensions.into_iter().unzip();
        Ok(EventDeclarator { declarator: Declarator { name, axes }, index_names })
    }

    fn window(&mut self) -> Result<WindowSyntax<'s>> {
        const USAGE: &str = "write `window(earliest_start, latest_end, duration)`, perhaps with a step after these";
        let at = self.peek().at;
        if !self.eat("window") {
            return Err(self.expected("`window`").mend(USAGE));
        }
        let mut arguments = self.parenthesised(Self::expression)?;
        let count = arguments.len();
        let step = arguments.pop_if(|_| count == 4);
        let miscounted = |_| fault(at, format!("`window` takes 3 or 4 arguments, not {count}")).mend(USAGE);
        Ok(WindowSyntax { at, span: arguments.try_into().map_err(miscounted)?, step })
    }

    fn order(&mut self) -> Result<MonomialOrder> {
        match () {
            () if self.eat("lex") => Ok(MonomialOrder::Lex),
            () if self.eat("grlex") => Ok(MonomialOrder::GradedLex),
            () if self.eat("grevlex") => Ok(MonomialOrder::GradedReverseLex),
            () => Err(self.expected("a monomial order: `lex`, `grlex` or `grevlex`")),
        }
    }

    /// A type, up to its `where`.
    pub(super) fn type_values(&mut self) -> Result<Node<'s>> {
        if (self.peek().text, self.ahead(1).text) != ("algebraic", "bool") {
            return self.expression();
        }
        let at = self.advance().at;
        self.advance();
        Ok(Node { at, form: Form::Name(ALGEBRAIC_BOOL.into()) })
    }

    pub(super) fn type_syntax(&mut self) -> Result<TypeSyntax<'s>> {
        let values = self.type_values()?;
        Ok(TypeSyntax { values, condition: self.eat("where").then(|| self.quoted()).transpose()? })
    }

    fn use_syntax(&mut self) -> Result<UseSyntax<'s>> {
        if self.peek().kind == Kind::String {
            return Err(fault(self.peek().at, "a model names a plugin, and never a library")
                .mend("write `use NAME;`, and load the library with `--plugin LIBRARY`"));
        }
        let name = self.name()?;
        let setting = |parser: &mut Self| {
            if parser.ahead(1).text != "=" {
                return Err(parser.expected("a setting's name and `=`").mend(r#"write it as in `root = "data"`"#));
            }
            let name = parser.foreign_name("a setting's name")?;
            parser.advance();
            Ok((name, parser.expression()?))
        };
        let settings = if self.peek().text == "(" { self.parenthesised(setting)? } else { Vec::new() };
        Ok(UseSyntax { name, settings, alias: self.eat("as").then(|| self.name()).transpose()? })
    }

    fn path(&mut self) -> Result<Name<'s>> {
        if self.peek().kind != Kind::String {
            return Err(self.expected("a file's name in double quotes"));
        }
        let token = self.advance();
        Ok(Name { at: token.at, text: token.unquoted()? })
    }

    fn amount(&mut self) -> Result<Amount> {
        match self.peek() {
            _ if self.eat("all") => Ok(Amount::UpTo(u64::MAX)),
            Token { kind: Kind::Int, at, .. } => match integer(self.advance())? {
                0 => {
                    Err(fault(at, "the number of solutions starts at 1").mend("for every solution, write `solve all;`"))
                }
                count => Ok(Amount::UpTo(count as u64)),
            },
            _ => Ok(Amount::One),
        }
    }

    fn setting(&mut self) -> Result<Setting> {
        let name = self.advance();
        self.eat("=");
        let value = self.peek();
        let setting = match (name.text, value.kind, value.text) {
            ("time_limit", _, "none") => Setting::TimeLimit(None),
            ("time_limit", Kind::Int | Kind::Real, text) if let Ok(seconds) = text.replace('_', "").parse() => {
                Setting::TimeLimit(Duration::try_from_secs_f64(seconds).ok())
            }
            ("time_limit", ..) => return Err(self.expected("a number of seconds, or `none`")),
            ("seed", Kind::Int, _) => Setting::Seed(integer(value)? as u64),
            ("seed", ..) => return Err(self.expected("a whole number")),
            ("precision" | "gap", Kind::Int | Kind::Real, text)
                if let Ok(width @ f64::MIN_POSITIVE..=f64::MAX) = text.replace('_', "").parse() =>
            {
                if name.text == "gap" { Setting::Gap(width) } else { Setting::Precision(width) }
            }
            ("precision" | "gap", ..) => return Err(self.expected("a number above zero, such as `1e-6`")),
            ("conflict", _, "minimal") => Setting::Conflict(Explain::Minimal),
            ("conflict", _, "quick") => Setting::Conflict(Explain::Quick),
            ("conflict", _, "none") => Setting::Conflict(Explain::No),
            ("conflict", ..) => return Err(self.expected("`minimal`, `quick` or `none`")),
            _ => {
                return Err(fault(name.at, format!("there is no setting {}", quoted(name.text)))
                    .mend("the settings are `time_limit`, `seed`, `conflict`, `precision` and `gap`"));
            }
        };
        self.advance();
        Ok(setting)
    }
}
