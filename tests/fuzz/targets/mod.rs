//! What is fuzzed. `fuzz/` compiles this module for libFuzzer, and the tests beside it run it on seeded mutations.

mod edits;
mod readers;
mod samples;

use samples::{blocks, files};

/// A function that takes any bytes, and panics only where Tenon is at fault.
pub struct Target {
    pub name: &'static str,
    /// Tells whether the bytes were accepted, and not refused as bad input.
    pub run: fn(&[u8]) -> bool,
    /// Inputs to start from.
    pub seeds: fn() -> Vec<Vec<u8>>,
    /// Words of the format that the seeds may lack, with spaces between them.
    words: &'static str,
}

/// Numbers at the edges of what types hold, and characters that readers treat apart.
const COMMON_WORDS: &str = "0 1 -1 2 64 2147483648 4611686018427387903 -4611686018427387903 4611686018427387904 \
    9223372036854775807 -9223372036854775808 18446744073709551616 0.0 -0.5 1e308 1e-400 é 𝄞 e\u{301} \u{A0} \u{FEFF} \r";

pub const TARGETS: &[Target] = &[
    Target {
        name: "text",
        run: readers::text,
        seeds: samples::encoded,
        words: "<?xml encoding= 'latin1' 'IBM850' 'Shift_JIS' 'ISO-2022-JP' 'UTF-16' ?> \u{338} \u{1161} \u{1112}",
    },
    Target {
        name: "ccl",
        run: readers::ccl,
        seeds: || [files("ccl"), blocks("xml")].concat(),
        words: "&amp; &#10; &#x301; <![CDATA[ ]]> <!-- --> <?pi?> * Tags= Npart= Indices= Intensional-Empty \
            Intensional-Inequality Intensional-GreaterThanEqual 9:40 2.50 2026-03-04",
    },
    Target {
        name: "acl",
        run: readers::acl,
        seeds: || files("acl"),
        words: "#3\" \\\" inform query-if query-ref failure :reply-to :X-own :protocol sequence CSP-solve-list \
            CSP-give-constraints",
    },
    Target {
        name: "ontology",
        run: readers::ontology,
        seeds: || [files("toml"), blocks("toml")].concat(),
        words: "values function from to step type parameters order plugins '23:59' '0:00' 1979-05-27 0x10 inf [] {}",
    },
    Target {
        name: "model",
        run: readers::model,
        seeds: || [files("tenon"), blocks("tenon"), samples::dialogues()].concat(),
        words: "const type var event component constraint prefer weight comparator weighted rule query minimize \
            maximize output retract widen narrow push pop propagate changed show options why relations solve count \
            assuming all compromises algebraic order lex int bool real string this where forall exists if then else \
            and or xor not in -> <-> ++ .. ^ % / sum min max abs len indices union sqrt log floor matches pattern \
            substring to_string all_different table cumulative circuit regular inverse [] {} \"\" r\"(a*){0}\" $ /* //",
    },
    Target {
        name: "data",
        run: readers::data,
        seeds: || files("json"),
        words: r#"null true [] {} "set" "\u00e9" "\ud800" "red" 1E2"#,
    },
    Target {
        name: "flatzinc",
        run: readers::flatzinc,
        seeds: || [files("fzn"), files("fzn.json")].concat(),
        words: "bool float set int {} [] 0x1F 0o7 true int_div int_mod int_pow int_times int_max int_abs int_lin_ne \
            int_lin_le_reif int_eq_imp bool_xor bool2int array_bool_or array_int_element array_var_int_element \
            array_int_maximum set_card set_in set_lt set_union float_div float_sqrt int2float satisfy maximize \
            indomain_median dom_w_deg restart_luby warm_start",
    },
    Target {
        name: "smtlib",
        run: readers::smtlib,
        seeds: || [files("smt2"), blocks("smt2")].concat(),
        words: "Bool Int String RegLan let ! not and or xor => distinct ite - * div mod abs str.at str.substr \
            str.indexof str.replace str.to_int str.from_int str.is_digit str.prefixof re.none re.all re.allchar \
            re.inter re.diff re.comp re.opt re.^ re.loop \"\" \\u{d800} #x41 | (reset) (reset-assertions) (pop) (exit)",
    },
    Target {
        name: "csv",
        run: readers::csv,
        seeds: || [files("csv"), blocks("csv")].concat(),
        words: "sep= \" \"\" =\" ; , | \t # Total TRUE 1,234 1.234,5 1'000 007 € $ % − 1E+03",
    },
    Target {
        name: "saved",
        run: readers::saved,
        seeds: samples::saved,
        words: r#"null true [] {} "add" "mul" "div" "pow" "min" "eq" "lt" "if" "not" "or" "abs" "var" "shared" "int"
            "bool" "symbol" "tuple" "element" "slot" "minimize" "strength""#,
    },
    Target { name: "edits", run: edits::run, seeds: samples::noise, words: "" },
];

impl Target {
    pub fn named(name: &str) -> &'static Self {
        TARGETS.iter().find(|target| target.name == name).expect("there is such a target")
    }

    pub fn dictionary(&self) -> Vec<&'static str> {
        [self.words, COMMON_WORDS]
            .iter()
            .flat_map(|words| words.split([' ', '\n']))
            .filter(|word| !word.is_empty())
            .collect()
    }
}
