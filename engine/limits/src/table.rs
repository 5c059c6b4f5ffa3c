//! Each limit, with its name and its default.

macro_rules! limits {
    ($(#[doc = $doc:literal] $variant:ident: $name:literal, $default:expr, $unit:literal;)*) => {
        /// Something that input may have only so much of. [`Limits`](crate::Limits) changes how much.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Limit {
            $(#[doc = $doc] $variant,)*
        }

        impl Limit {
            /// Every limit.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// What the command calls it.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// Its value unless that is changed.
            pub const fn default_value(self) -> u64 {
                match self { $(Self::$variant => $default,)* }
            }

            /// What it counts.
            #[doc(hidden)]
            pub const fn summary(self) -> &'static str {
                match self { $(Self::$variant => $doc.trim_ascii(),)* }
            }

            pub(crate) const fn unit(self) -> &'static str {
                match self { $(Self::$variant => $unit,)* }
            }
        }

        pub(crate) const DEFAULTS: [u64; Limit::ALL.len()] = [$($default),*];
    };
}

limits! {
    /// Bytes of one file.
    FileSize: "file-size", 256 << 20, "bytes";
    /// Levels of expressions, elements, entities or annotations inside one another.
    Nesting: "nesting", 400, "levels deep";
    /// Bytes that the entities of one XML document stand for.
    EntityExpansion: "entity-expansion", 16 << 20, "bytes";
    /// Entries of one array.
    ArraySize: "array-size", 5_000_000, "entries";
    /// Steps to unroll one statement of a model.
    Unrolling: "unrolling", 20_000_000, "steps";
    /// Bytes of one pattern.
    PatternSize: "pattern-size", 1 << 20, "bytes";
    /// Values that CCL lists for one range, export, fusion or reply.
    Listing: "listing", 1_000_000, "values";
    /// Steps of one query on rules.
    QuerySteps: "query-steps", 10_000_000, "steps";
    /// Terms of one SMT-LIB script, with its functions expanded.
    SmtTerms: "smt-terms", 1_500_000, "terms";
    /// Terms of the constraints on the instances of components.
    ComponentTerms: "component-terms", 4_000_000, "terms";
    /// Terms that a basis of polynomials needs at once.
    BasisTerms: "basis-terms", 250_000, "terms";
    /// Total degree of a term of a basis.
    BasisDegree: "basis-degree", 1_000, "factors";
    /// Bits of a coefficient of a basis.
    BasisBits: "basis-bits", 32_768, "bits";
}

impl Limit {
    /// The most that it can be raised to.
    pub const fn max_value(self) -> u64 {
        match self {
            // Each level reserves stack.
            Self::Nesting => 50_000,
            Self::BasisDegree => 1 << 30,
            // These things are numbered in 32 bits.
            Self::ArraySize | Self::SmtTerms | Self::ComponentTerms => 1 << 31,
            _ => 1 << 60,
        }
    }
}
