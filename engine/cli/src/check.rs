//! `tenon check`.

use std::io::{self, Write};

use serde_json::json;

use crate::args::Check;
use crate::failure::{Exit, Failure};
use crate::formats;

pub(crate) fn run(args: &Check) -> Exit {
    let verdict = formats::read(&args.file, |format, input| {
        let name = input.name().to_owned();
        Ok((name, (format.check)(input)?))
    });
    let mut out = io::stdout();
    let written = match &verdict {
        Ok((_, summary)) if args.json => writeln!(out, "{{\"ok\": true, \"summary\": {}}}", json!(summary)),
        Ok((name, summary)) => writeln!(out, "{name}: ok: {summary}"),
        Err(failure) if args.json => writeln!(out, "{{\"ok\": false, \"error\": {}}}", failure.to_json()),
        Err(_) => Ok(()),
    };
    verdict.and(written.map_err(Failure::Output)).map_or_else(|failure| failure.report(), |()| Exit::Answer)
}
