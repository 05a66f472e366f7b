//! Any text is run or refused without a panic, in every format.

#![no_main]

use batten::{Format, Session};

const FORMATS: [Format; 8] = [
    Format::Text,
    Format::Pretty,
    Format::Latex,
    Format::Maple,
    Format::Mathematica,
    Format::Sympy,
    Format::Maxima,
    Format::Json,
];

libfuzzer_sys::fuzz_target!(|script: &str| {
    let session = Session::new()
        .without_files()
        .with_format(FORMATS[script.len() % 8]);
    let mut session = if script.len() % 3 == 0 {
        session.with_width(20)
    } else {
        session
    };
    let _ = session.run(script);
});
