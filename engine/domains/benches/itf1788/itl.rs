//! Reads the cases of an ITL file, the format of the ITF1788 test suite.

use tenon_domains::interval::Interval;

/// One line of the form `operation [a, b] [c, d] n = [e, f];`.
pub struct Case {
    pub arguments: Vec<Interval>,
    pub exponent: Option<i32>,
    pub expected: Vec<Interval>,
}

/// The lines that hold a case, each with its number, its operation and the rest.
pub fn case_lines(text: &str) -> impl Iterator<Item = (usize, &str, &str)> {
    let mut in_comment = false;
    text.lines().zip(1..).filter_map(move |(line, number)| {
        let is_comment = in_comment || line.trim_start().starts_with("/*");
        in_comment = is_comment && !line.contains("*/");
        let code = line.split("//").next()?.trim();
        if is_comment || code.is_empty() || code == "}" || code.starts_with("testcase") {
            return None;
        }
        let (operation, rest) = code.split_once(char::is_whitespace).unwrap_or((code, ""));
        Some((number, operation, rest))
    })
}

/// Whether the case is about IEEE 1788's decorations, which Tenon does not have.
pub fn is_decorated(case: &str) -> bool {
    case.contains("]_") || case.contains("[nai]")
}

impl Case {
    /// Reads what follows the operation's name.
    pub fn parse(text: &str) -> Result<Self, String> {
        let (left, right) =
            text.strip_suffix(';').and_then(|text| text.split_once('=')).ok_or("expected `arguments = result;`")?;
        let (arguments, exponent) = intervals(left)?;
        let exponent = match exponent {
            "" => None,
            text => Some(text.parse().map_err(|_| format!("`{text}` is not an integer"))?),
        };
        match intervals(right)? {
            (expected, "") => Ok(Self { arguments, exponent, expected }),
            (_, rest) => Err(format!("`{rest}` is not an interval")),
        }
    }
}

/// The intervals at the start of `text`, and what follows them.
fn intervals(mut text: &str) -> Result<(Vec<Interval>, &str), String> {
    let mut found = Vec::new();
    while let Some(rest) = text.trim_start().strip_prefix('[') {
        let (inside, rest) = rest.split_once(']').ok_or("`[` is never closed")?;
        found.push(match (inside.trim(), inside.split_once(',')) {
            ("empty", _) => Interval::EMPTY,
            ("entire", _) => Interval::ENTIRE,
            (_, Some((low, high))) => {
                Interval::closed(number(low)?, number(high)?).map_err(|error| error.to_string())?
            }
            _ => return Err(format!("`[{inside}]` is not an interval")),
        });
        text = rest;
    }
    Ok((found, text.trim()))
}

/// The suite's numbers come from C++ literals, so a decimal stands for the nearest double.
fn number(text: &str) -> Result<f64, String> {
    let text = text.trim().to_ascii_lowercase();
    let value = match text.split_once("0x") {
        Some(("" | "+", digits)) => hexadecimal(digits),
        Some(("-", digits)) => hexadecimal(digits).map(|value| -value),
        _ => text.parse().ok(),
    };
    value.ok_or_else(|| format!("`{text}` is not a number"))
}

fn hexadecimal(text: &str) -> Option<f64> {
    let (mantissa, exponent) = text.split_once('p')?;
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = u128::from_str_radix(&[whole, fraction].concat(), 16).ok()?;
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(4 * i32::try_from(fraction.len()).ok()?)?;
    Some(libm::scalbn(digits as f64, exponent))
}
