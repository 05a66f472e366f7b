//! Running scripts with the audit off, so that it hides nothing.

use batten::Session;

pub fn unaudited(script: &str) -> String {
    match Session::new().without_audit().run(script) {
        Ok(run) => run.output().trim_end().to_owned(),
        Err(error) => error.to_string(),
    }
}

/// What each script prints, or its diagnostic, must contain the text.
#[track_caller]
pub fn assert_says(cases: &[(&str, &str)]) {
    for (script, expected) in cases {
        let said = unaudited(script);
        assert!(said.contains(expected), "{script}\n{said}");
    }
}

#[track_caller]
pub fn assert_values(cases: &[(&str, &str)]) {
    for (script, expected) in cases {
        assert_eq!(unaudited(script), *expected, "{script}");
    }
}
