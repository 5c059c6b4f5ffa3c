//! Every reader, with its file in each form in which people save one.

use std::fs;

use crate::*;

/// A file, and a run of the command that reads it. `{}` stands for its path.
struct Reader {
    file: &'static str,
    text: &'static str,
    args: &'static str,
    /// Standard input. `None` stands for the file.
    input: Option<&'static str>,
    /// Part of the answer.
    shows: &'static str,
}

const CITY: &str = "Zürich Café";

const READERS: &[Reader] = &[
    Reader {
        file: "city.ccl",
        text: "<?xml version='1.0'?>\n<CSP>\n<CSP-variable Name='étape' Type='city'><Domain>
            <CSP-value-list Npart='1'><List-values Values='Zürich Café, Bern'/></CSP-value-list>
            </Domain></CSP-variable></CSP>\n",
        args: "solve {} --all",
        input: Some(""),
        shows: CITY,
    },
    Reader {
        file: "ask.acl",
        text: "(request :sender me\n :language FIPA-CCL\n :content \"<Action Name='CSP-solve'><CSP-solve><CSP>
            <CSP-variable Name='x' Type='city'><Domain><CSP-value-list Npart='1'>
            <List-values Values='(Zürich Café)'/></CSP-value-list></Domain></CSP-variable>
            </CSP></CSP-solve></Action>\")\n",
        args: "ccl answer {}",
        input: Some(""),
        shows: CITY,
    },
    Reader {
        file: "cities.toml",
        text: "# Stops\n[ranges.cities]\nvalues = ['Zürich Café']\n",
        args: "solve - --ontology {}",
        input: Some("<CSP><CSP-variable Name='x' Type='city'><CSP-domain Range='cities'/></CSP-variable></CSP>"),
        shows: CITY,
    },
    Reader { file: "model.tenon", text: MODEL, args: "solve {}", input: Some(""), shows: "longueur = 22" },
    Reader { file: "part.tenon", text: MODEL, args: "solve -", input: Some("include \"{}\";"), shows: CITY },
    Reader {
        file: "typed.txt",
        text: "var s: string; // A name\nconstraint s == \"Zürich Café\";\nsolve;\n",
        args: "shell",
        input: None,
        shows: CITY,
    },
    Reader {
        file: "data.json",
        text: "{\n  \"city\": \"Zürich Café\"\n}\n",
        args: "solve - --data {}",
        input: Some("const city: string; var s: string; constraint s == city;"),
        shows: CITY,
    },
    Reader {
        file: "text.fzn",
        text: "% Zürich Café\nvar 1..9: x :: output_var;\nconstraint int_le(x, 7);\nsolve maximize x;\n",
        args: "solve {}",
        input: Some(""),
        shows: "x = 7",
    },
    Reader {
        file: "flat.json",
        text: "{ \"variables\": { \"Zürich Café\": { \"type\": \"int\", \"domain\": [[7, 7]] } },
            \"output\": [\"Zürich Café\"], \"solve\": { \"method\": \"satisfy\" } }\n",
        args: "solve {}",
        input: Some(""),
        shows: CITY,
    },
    Reader {
        file: "script.smt2",
        text: "; A name\n(declare-const é String)\n(assert (= é \"Zürich Café\"))\n(check-sat)\n(get-model)\n",
        args: "solve {}",
        input: Some(""),
        shows: r#"é () String "Z\u{fc}rich Caf\u{e9}""#,
    },
    Reader {
        file: "cities.csv",
        text: "Name;Größe\nZürich Café;7\nBern;3\n",
        args: "solve -",
        input: Some("use catalog(file = \"{}\"); var c: catalog.Row; constraint c.Größe > 5; output c.Name;"),
        shows: CITY,
    },
    Reader { file: "saved.json", text: SAVED, args: "solve {}", input: Some(""), shows: CITY },
];

const MODEL: &str = "// A name\nvar étape: string;\nvar longueur: 0..99;
    function twice(s: string): int { value(s) = $ if s == \"Zürich Café\" { 2 * s.len } else { 0 } $; }
    constraint étape == \"Zürich Café\" and longueur == twice(étape);\n";

const SAVED: &str = "{\n\"format\": \"tenon-network\",\n\"version\": 1,
    \"variables\": [{\"name\": \"étape\", \"domain\": {\"symbol\": [\"Zürich Café\"]}}],\n\"constraints\": []\n}\n";

type Form = (&'static str, fn(&str) -> Vec<u8>);

const FORMS: &[Form] = &[
    ("a byte-order mark", |text| format!("\u{FEFF}{text}").into()),
    ("UTF-16 of Windows", |text| wide(&format!("\u{FEFF}{}", text.replace('\n', "\r\n")), u16::to_le_bytes)),
    ("UTF-16 with no mark", |text| wide(text, u16::to_be_bytes)),
    ("CR LF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("no last line end", |text| text.trim_end().into()),
    ("no-break spaces", |text| text.replace(' ', "\u{A0}").into()),
    ("separate accents", |text| text.replace('é', "e\u{301}").replace('ü', "u\u{308}").replace('ö', "o\u{308}").into()),
];

const CODE_PAGES: &[Form] = &[
    ("Windows-1252", |text| legacy(text, [0xE9, 0xFC, 0xF6, 0xDF])),
    ("DOS", |text| legacy(text, [0x82, 0x81, 0x94, 0xE1])),
];

fn wide(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn legacy(text: &str, codes: [u8; 4]) -> Vec<u8> {
    text.chars().map(|c| "éüöß".chars().position(|letter| letter == c).map_or(c as u8, |index| codes[index])).collect()
}

fn write(folder: &str, file: &str, bytes: &[u8]) -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("saved as").join(folder);
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join(file), bytes).unwrap();
    folder.join(file)
}

impl Reader {
    fn run(&self, folder: &str, file: &str, bytes: &[u8]) -> Run {
        let path = write(folder, file, bytes).display().to_string();
        let mut child = command("").args(self.args.split(' ').map(|arg| arg.replace("{}", &path))).spawn().unwrap();
        let input = self.input.map_or(bytes.into(), |text| text.replace("{}", &path.replace('\\', "/")).into_bytes());
        // A command that refuses its file does not wait for its input.
        _ = child.stdin.take().unwrap().write_all(&input);
        Run::of(child)
    }

    fn answer(&self, folder: &str) -> String {
        let done = self.run(folder, self.file, self.text.as_bytes());
        assert!(done.status == 0 && done.out.contains(self.shows), "{}: {}{}", self.file, done.out, done.err);
        done.out
    }
}

#[test]
fn every_form_gives_the_same_answer() {
    for reader in READERS {
        let expected = reader.answer("plain");
        let runs = FORMS.iter().map(|&(form, save)| (form, reader.run(form, reader.file, &save(reader.text))));
        let in_capitals = reader.run("capitals", &reader.file.to_uppercase(), reader.text.as_bytes());
        for (form, done) in runs.chain([("capitals", in_capitals)]) {
            assert_eq!((done.status, &done.out), (0, &expected), "{} with {form}: {}", reader.file, done.err);
        }
    }
}

#[test]
fn a_legacy_code_page_is_read_or_named() {
    for reader in READERS {
        let expected = reader.answer("no code page");
        for (form, save) in CODE_PAGES {
            let Run { out, err, .. } = reader.run(form, reader.file, &save(reader.text));
            let is_named = [&out, &err].iter().any(|said| said.contains("code page"));
            assert!(out == expected || is_named, "{} in {form}: {out}{err}", reader.file);
        }
    }
}

#[test]
fn an_empty_file_is_an_error_that_says_so() {
    for reader in READERS.iter().filter(|reader| reader.input.is_some()) {
        for bytes in [&b""[..], b"\xFF\xFE\r\0\n\0"] {
            let done = reader.run("empty", reader.file, bytes);
            assert!(done.status != 0 && done.err.contains("the file is empty"), "{}: {}", reader.file, done.err);
        }
    }
}

#[test]
fn the_library_opens_a_saved_network_in_every_form() {
    let open = |bytes: &[u8]| tenon::Network::open(write("library", "saved.json", bytes));
    for (form, save) in FORMS {
        assert!(open(&save(SAVED)).unwrap().variable_named("étape").is_some(), "{form}");
    }
    assert!(open(b"").unwrap_err().to_string().contains("the file is empty"));
    assert!(open(&CODE_PAGES[1].1(SAVED)).unwrap_err().to_string().contains("`é` in the DOS code page"));
}

#[test]
fn escapes_keep_their_characters_through_saving_but_not_in_data() {
    let data = write("exact", "data.json", br#"{"given": "e\u0301\u00a0\ufffd"}"#);
    let saved = data.with_file_name("saved.json");
    let script = format!(
        r#"const given: string; var a, b, c: string; var n: 0..99; constraint n == len(a ++ b ++ c);
        constraint a == "e\u{{301}}\u{{a0}}" and b == "\n\u{{303}}" and c == given; save {saved:?};"#
    );
    let mut shell = command("shell --json --data").arg(data).spawn().unwrap();
    shell.stdin.take().unwrap().write_all(script.as_bytes()).unwrap();
    assert!(!Run::of(shell).out.contains("false"));
    let answer = Run::of(command("solve --json").arg(saved).spawn().unwrap()).json();
    let expected = serde_json::json!({"a": "e\u{301}\u{a0}", "b": "\n\u{303}", "c": "é \u{fffd}", "n": 8});
    assert_eq!(answer["solutions"][0], expected);
}
