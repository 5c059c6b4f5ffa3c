//! `tenon check`.

use std::io::{self, Write};

use serde_json::json;

use crate::args::Check;
use crate::failure::{Exit, Failure};
use crate::formats;

pub(crate) fn run(args: &Check) -> Exit {
    let verdict = formats::check(&args.file, &args.constants, &args.vocabulary);
    let mut out = io::stdout();
    let written = match &verdict {
        Ok(summary) if args.json => writeln!(out, "{{\"ok\": true, \"summary\": {}}}", json!(summary)),
        Ok(summary) => writeln!(out, "{}: ok: {summary}", formats::name(&args.file)),
        Err(failure) if args.json => writeln!(out, "{{\"ok\": false, \"error\": {}}}", failure.to_json()),
        Err(_) => Ok(()),
    };
    verdict.and(written.map_err(Failure::Output)).map_or_else(|failure| failure.report(), |()| Exit::Answer)
}
