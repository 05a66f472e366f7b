//! Any text is proofread without a panic, in each format.

#![no_main]

const NAMES: [&str; 6] = ["a.tex", "a.md", "a.rst", "a.html", "a.ipynb", "a.txt"];

libfuzzer_sys::fuzz_target!(|text: &str| {
    let name = NAMES[text.len() % NAMES.len()];
    // Hardly any random text is a notebook, so it is also tried as a cell's source.
    let cell = format!(r#"{{"cells": [{{"cell_type": "markdown", "source": [{text:?}]}}]}}"#);
    let cell = name.ends_with(".ipynb").then_some(cell.as_str());
    for text in cell.into_iter().chain([text]) {
        // It is an error if the text is in another format.
        for finding in batten::verify_text(name, text).unwrap_or_default() {
            assert!(!finding.to_string().contains('\n'));
        }
    }
});
