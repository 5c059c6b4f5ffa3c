//! The vocabulary of CCL.

use crate::RelationKind;

macro_rules! elements {
    ($($variant:ident $spelling:literal [$($attribute:literal)*])*) => {
        /// An element of CCL.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Name { $($variant),* }

        impl Name {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// As the DTD spells it.
            pub fn spelling(self) -> &'static str {
                match self { $(Self::$variant => $spelling),* }
            }

            /// The attributes that it may have.
            pub fn attributes(self) -> &'static [&'static str] {
                match self { $(Self::$variant => &[$($attribute),*]),* }
            }
        }
    };
}

// The commonest come first, as names are looked up in this order.
elements! {
    Elements "Elements" ["Value"]
    Value "CSP-value" ["Npart"]
    Relation "CSP-relation" ["Variables" "Relation-type" "Indices"]
    Tags "Tags" ["Name"]
    Variable "CSP-variable" ["Name" "Type"]
    Domain "Domain" []
    ValueList "CSP-value-list" ["Npart"]
    ListValues "List-values" ["Values"]
    Range "CSP-range" ["Range"]
    TupleRange "Tuple-range" ["Values"]
    TaggedRange "CSP-domain" ["Range"]
    Role "Role" []
    Exclusion "CSP-exclusion" ["Variable-name"]
    ExcludedValues "Excluded-Values" []
    Assignment "CSP-variable-assignment" ["Name"]
    Solution "CSP-solution" ["href"]
    SolutionList "CSP-solution-list" ["href"]
    Problem "CSP" ["CSP-ref"]
    Identifier "CSP-identifier" ["href"]
    Expression "Expression" []
    Object "Object" ["Name"]
    Action "Action" ["Name"]
    Proposition "Proposition" ["Name"]
    GiveConstraints "CSP-give-constraints" []
    GiveValues "CSP-give-values" []
    Solve "CSP-solve" []
    SolveList "CSP-solve-list" []
    Insoluble "CSP-insoluble" []
    Soluble "CSP-soluble" []
    Unknown "CSP-unknown" ["href"]
    IsProblem "IS-csp" []
    IsActionResult "IS-action-result" []
    ActionPerformed "Action-performed" []
    ResultObtained "Result-obtained" []
}

impl Name {
    /// The element written as `text`, in any letter case.
    pub fn parse(text: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|name| name.spelling().eq_ignore_ascii_case(text))
    }
}

/// The relation types, as the DTD spells them.
pub(crate) const RELATION_TYPES: [(&str, RelationKind); 7] = [
    ("intentional-Equality", RelationKind::Equal),
    ("intentional-Inequality", RelationKind::NotEqual),
    ("Intensional-GreatherThan", RelationKind::Greater),
    ("Intensional-LessThan", RelationKind::Less),
    ("Intensional-GreatherThanEqual", RelationKind::GreaterOrEqual),
    ("Intensional-LessThanEqual", RelationKind::LessOrEqual),
    ("Intensional-Empty", RelationKind::Empty),
];

/// The relation type written as `text`, in any letter case and in any of the specification's spellings.
pub(super) fn relation_kind(text: &str) -> Option<RelationKind> {
    let unified = |text: &str| text.to_lowercase().replace("intentional", "intensional").replace("greather", "greater");
    let exact = RELATION_TYPES.iter().find(|(spelling, _)| *spelling == text);
    let found = exact.or_else(|| {
        let text = unified(text);
        RELATION_TYPES.iter().find(|(spelling, _)| unified(spelling) == text)
    });
    found.map(|&(_, kind)| kind)
}
