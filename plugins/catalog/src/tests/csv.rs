use encoding_rs::{KOI8_R, MACINTOSH, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};

use super::*;
use crate::charset::Charset;
use crate::file::open;

const PLAIN: &str = "name,unit price,stock\nCafé crème,1234.5,3\nThé vert,2,\n";
const READ: &str = "name:Text unit_price:Real stock:Int; 1=Café crème|1234.5|3; 2=Thé vert|2|-";

fn read_with(bytes: impl AsRef<[u8]>, settings: &Settings) -> Result<String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("PARTS.CSV");
    std::fs::write(&path, bytes).unwrap();
    shown(&*open(&path, settings)?[0], &[])
}

fn read(bytes: impl AsRef<[u8]>) -> Result<String> {
    read_with(bytes, &Settings::default())
}

#[test]
fn encodings_are_recognised() {
    for text in [PLAIN.to_owned(), format!("\u{FEFF}{PLAIN}")] {
        assert_eq!(read(&text).unwrap(), READ);
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(read(text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()).unwrap(), READ);
        }
    }
    assert_eq!(read(WINDOWS_1252.encode(PLAIN).0).unwrap(), READ);
    for (encoding, name) in
        [(WINDOWS_1250, "Żółta łódź"), (WINDOWS_1251, "Красная рама"), (SHIFT_JIS, "赤いフレームと青いタイヤの自転車")]
    {
        let text = format!("name,n\n{name},1\n");
        assert_eq!(read(encoding.encode(&text).0).unwrap(), format!("name:Text n:Int; 1={name}|1"));
    }
    let named = |encoding| Settings { encoding: Some(Charset::Standard(encoding)), ..Settings::default() };
    assert_eq!(read_with(MACINTOSH.encode(PLAIN).0, &named(MACINTOSH)).unwrap(), READ);
    assert_eq!(read_with(format!("\u{FEFF}{PLAIN}"), &named(KOI8_R)).unwrap(), READ);
}

#[test]
fn a_code_page_of_dos_or_the_mac_is_named_and_then_read() {
    for (cell, label, meant) in [
        (&b"Caf\x82 cr\x8Ame"[..], "cp850", "Café crème"),
        (b"K\x94ln", "cp850", "Köln"),
        (b"Z\x81rich", "cp850", "Zürich"),
        (b"Stra\xE1e in M\x81nchen", "cp850", "Straße in München"),
        (b"\xBD\xA2\x88ta \x88\xA2d\xAB", "cp852", "Żółta łódź"),
        (b"Gen\x8Fve et Z\x9Frich, caf\x8E, \xD2f\x90te\xD3", "macintosh", "Genève et Zürich, café, “fête”"),
    ] {
        let bytes = [b"name;n\r\n", cell, b";1\r\n"].concat();
        assert_fails(read(&bytes), &format!(" in {label}"));
        let named = Settings { encoding: Some(crate::settings::encoding(label).unwrap()), ..Settings::default() };
        assert_eq!(read_with(bytes, &named).unwrap(), format!("name:Text n:Int; 1={meant}|1"));
    }
}

#[test]
fn the_punctuation_of_windows_is_not_taken_for_letters_of_dos() {
    for cell in
        ["l’été – déjà…", "“Köln” und „Zürich“", "5 € the m² at 20°C", "Acme™ Café®", "col·lecció", "Besançon–Orléans"]
    {
        let text = format!("name;n\n{cell};1\n");
        assert_eq!(read(WINDOWS_1252.encode(&text).0).unwrap(), format!("name:Text n:Int; 1={cell}|1"));
    }
}

#[test]
fn layouts_give_the_same_rows() {
    let german = "name;unit price;stock\nCafé crème;1.234,5;3\nThé vert;2;\n";
    let variants = [
        PLAIN.replace('\n', "\r\n"),
        PLAIN.replace('\n', "\r"),
        PLAIN.replace('\n', "\r\r\n"),
        PLAIN.replace('\n', "\n\n"),
        PLAIN.replace('\n', ",,\n,,,,\n"),
        PLAIN.replace(',', "\t"),
        PLAIN.replace(',', " | "),
        PLAIN.replace(',', ",,"),
        PLAIN.replace(' ', "\u{A0}"),
        PLAIN.replace('é', "e\u{301}"),
        PLAIN.replace("2,\n", "2"),
        PLAIN.replace("1234.5", "\"1,234.50\""),
        PLAIN.replace("1234.5", "1'234.5"),
        PLAIN.replace("1234.5", "1.2345E+03"),
        format!("sep=:\n{}", PLAIN.replace(',', ":")),
        format!("Price list\n{PLAIN}"),
        format!("Price list; spring,,\n,,\n{PLAIN}"),
        format!("Price list\nExported:,today\n{PLAIN}"),
        format!("Exported,2024-01-01\n\n{PLAIN}"),
        german.into(),
        german.replace("1.234", "1\u{202F}234"),
        format!("Prices, spring\n{german}"),
        format!("\"sep=;\"\n{german}"),
    ];
    for text in variants {
        assert_eq!(read(&text).as_deref(), Ok(READ), "{text}");
    }
}

#[test]
fn cells_keep_their_meaning() {
    for (text, expected) in [
        ("zip,n\n01234,1\n99999,-2\n", "zip:Text n:Int; 1=01234|1; 2=99999|-2"),
        ("a,b\n=\"007\",12345678901234567890\n", "a:Text b:Text; 1=007|12345678901234567890"),
        ("a,b\n\"x, \"\"y\"\"\r\nz\",12\" pipe\n", "a:Text b:Text; 1=x, \"y\"\nz|12\" pipe"),
        ("a;b\nWAHR;yes\nfalse;no\n", "a:Bool b:Text; 1=true|yes; 2=false|no"),
        ("a;b\n1.234;0,5\n", "a:Int b:Real; 1=1234|0.5"),
        ("a;b\n1.234;0.5\n", "a:Real b:Real; 1=1.234|0.5"),
        ("a,b\n1.234,1.2.3\n", "a:Real b:Text; 1=1.234|1.2.3"),
        ("a,b\n\"12,34,567\",\u{2212}4\n", "a:Int b:Int; 1=1234567|-4"),
        ("price\n1,5\n2,25\n", "price:Real; 1=1.5; 2=2.25"),
        ("name\na\nb|c\nd\n", "name:Text; 1=a; 2=b|c; 3=d"),
        ("name,tags\na,x;y;z\nb,x;y;w\n", "name:Text tags:Text; 1=a|x;y;z; 2=b|x;y;w"),
        (",name\n0,a\n1,b\n", "column_1:Int name:Text; 1=0|a; 2=1|b"),
        ("name,2023\na,1\n", "name:Text _2023:Int; 1=a|1"),
        ("a,b,c,d\nx\ny\n", "a:Text b:Text c:Text d:Text; 1=x|-|-|-; 2=y|-|-|-"),
        ("a;b\n-$1,200.50;3 €\n$-2;4\n", "a:Real b:Int; 1=-1200.5|3; 2=-2|4"),
        ("a,b\n", "a:Text b:Text"),
    ] {
        assert_eq!(read(text).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn faults_have_a_place_and_a_cause() {
    for (text, cause) in [
        (&b""[..], "the file is empty"),
        (b"\xEF\xBB\xBF\r\n,,\r\n", "the file is empty"),
        (b"a;b\nx;1.234\n", "line 2, column \"b\": the mark in \"1.234\""),
        (b"a,b\nx,\"1,234\"\n", "set decimal"),
        (b"a;b\nx;1,5\ny;2,5\nz;3.5\n", "line 4, column \"b\": \"3.5\" is not a real"),
        (b"a,b\n\"x\ny\",1\ny,2\nz,n/a\n", "line 5, column \"b\": \"n/a\" is not an integer"),
        (b"a,b\nx,1\n\"y,2\nz,3\n", "line 3: a quote is never closed"),
        (b"a,b\n\"x\"y,1\n", "line 2: a quoted cell goes on"),
        (b"a,b\nx,1\ny,2,5\n", "line 3, cell 3: \"5\" is beyond"),
        (b"a,b,\nx,1,5\n", "line 2, cell 3: \"5\" has no title"),
        (b"x,1\ny,2\n", "line 1: this does not look like a header"),
        (b"a b,a-b\n1,2\n", "would both be called `a_b`"),
        (b"a,b\n\xC3\xA9\xC3\xA9,1\n\xE9,2\n", "line 3: this is not UTF-8"),
        (b"a,b\nx,1\ny,2\nTotal,3\n", "line 4: this looks like a total or a note; set last = 3"),
        (b"a,b\nx,1\n\nPrices exclude tax\n", "line 4: this looks like a total"),
        ("a,b\nx,$1\ny,£2\n".as_bytes(), "line 3, column \"b\": \"£2\" is not in $"),
        (b"a,b\n\xC0\xD5\xB3\xD9\xBC\xA6\xB5\xFA,1\n", "too short to tell"),
        (b"PK\x03\x04", "save the sheet as CSV"),
    ] {
        assert_fails(read(text), cause);
    }
    assert_fails(read_with("a,b\nx,1\nx,2\n", &keyed("a")), "line 3, column \"a\": duplicate key \"x\", which line 2");
    assert_fails(read_with("a,b\nx,1\n,2\n", &keyed("a")), "line 3, column \"a\": the key is empty");
    assert_fails(read_with("a,b\nx,1\n", &keyed("c")), "there are: a, b");
    assert_fails(read_with("a,b\nx,1.5\n", &typed("b: int")), "\"1.5\" is not an integer");
}

#[test]
fn settings_override_guesses() {
    let none = Settings::default;
    for (text, settings, expected) in [
        ("a;b\nx;1.234\n", Settings { decimal: Some(','), ..none() }, "a:Text b:Int; 1=x|1234"),
        ("a;b\nx;1.234\n", Settings { decimal: Some('.'), ..none() }, "a:Text b:Real; 1=x|1.234"),
        ("a;b,c\nx;y,z\n", Settings { separator: Some(','), ..none() }, "a_b:Text c:Text; 1=x;y|z"),
        ("a,b\nx,1\nSum,1\n", Settings { last: Some(2), ..none() }, "a:Text b:Int; 1=x|1"),
        ("x,1\n", Settings { header: Some(0), ..none() }, "column_1:Text column_2:Int; 1=x|1"),
        ("\"p,q\na,b\nx,1\n", Settings { header: Some(2), ..none() }, "a:Text b:Int; 1=x|1"),
        ("a,b\nx,n/a\ny,2\n", Settings { missing: Some("n/a".into()), ..none() }, "a:Text b:Int; 1=x|-; 2=y|2"),
        ("a,b,c\n007,1,yes\n", typed("a: int, b: string, c: bool"), "a:Int b:Text c:Bool; 1=7|1|true"),
        ("part no,b\n1,1\n2,1\nA3,1\n", keyed("part no"), "part_no:Text b:Int; 1=1|1; 2=2|1; A3=A3|1"),
    ] {
        assert_eq!(read_with(text, &settings).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn a_refresh_rereads_and_keeps_the_attributes() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "a,b\nx,1.5\n").unwrap();
    let table = open(file.path(), &Settings::default()).unwrap().remove(0);
    std::fs::write(&file, "b,c,a\n2,z,7\n").unwrap();
    table.refresh().unwrap();
    assert_eq!(shown(&*table, &[]).unwrap(), "a:Text b:Real; 1=7|2");
    std::fs::write(&file, "a,c\nx,1\n").unwrap();
    assert_fails(table.refresh(), "the column \"b\" has gone");
    assert_fails(table.find(&[]), "has gone");
}

#[test]
fn no_text_causes_a_panic_and_no_cell_is_lost_below_a_given_header() {
    let mut rng = fastrand::Rng::with_seed(1);
    let pieces = [",", ",", ";", "\n", "\n", "\r", "\"", "x", "é", "1", "234", ".", " ", "sep=", "\t", "-", "e"];
    for _ in 0..2000 {
        let text: String = (0..rng.usize(..25)).map(|_| rng.choice(pieces).unwrap()).collect();
        drop(read(&text));
        let settings = Settings { header: Some(0), separator: Some(','), ..Settings::default() };
        if let Ok(rows) = read_with(format!("y\n{text}"), &settings) {
            let rows = rows.split_once(';').unwrap().1;
            assert_eq!(rows.matches('x').count(), text.matches('x').count(), "{text:?}");
        }
    }
}
