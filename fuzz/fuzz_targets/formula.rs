//! Any text is read or refused without a panic, in the notation that `NOTATION` names.

#![no_main]

use std::sync::LazyLock;

use batten::Session;

static NOTATION: LazyLock<String> = LazyLock::new(|| std::env::var("NOTATION").unwrap());

libfuzzer_sys::fuzz_target!(|text: &str| {
    let literal = text
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('\n', " ");
    let _ = Session::new()
        .without_files()
        .run(&format!("parse(\"{literal}\", {})", *NOTATION));
});
