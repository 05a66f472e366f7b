//! What was released, frozen. A file here changes only to correct a wrong result.

mod first {
    mod client;
}
mod second {
    mod client;
}

use std::fs;
use std::iter::zip;
use std::path::{Path, PathBuf};
use std::process::Command;

use batten::Session;
use serde_json::Value;

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/released")
        .join(name)
}

fn text(name: &str) -> String {
    fs::read_to_string(path(name)).unwrap()
}

/// Whether `now` has every key of `frozen` with its value, at every depth. It may have more keys.
fn keeps(now: &Value, frozen: &Value) -> bool {
    match (now, frozen) {
        (Value::Object(now), Value::Object(frozen)) => frozen
            .iter()
            .all(|(key, frozen)| now.get(key).is_some_and(|now| keeps(now, frozen))),
        (Value::Array(now), Value::Array(frozen)) => {
            now.len() == frozen.len() && zip(now, frozen).all(|(now, frozen)| keeps(now, frozen))
        }
        _ => now == frozen,
    }
}

/// The two are the same line by line, except that a JSON object may have gained keys.
fn agrees(now: &str, frozen: &str) -> bool {
    let object = |line| serde_json::from_str(line).ok().filter(Value::is_object);
    let [now, frozen] = [now, frozen].map(|text| text.split('\n').collect::<Vec<_>>());
    now.len() == frozen.len()
        && zip(now, frozen).all(|(now, frozen)| match (object(now), object(frozen)) {
            (Some(now), Some(frozen)) => keeps(&now, &frozen),
            _ => now == frozen,
        })
}

#[track_caller]
fn assert_agrees(now: &str, frozen: &str, what: &str) {
    assert!(
        agrees(now, frozen),
        "{what}\n-- prints\n{now}\n-- and printed\n{frozen}"
    );
}

/// What the command prints in this folder. Each input here has a check that fails, or an alarm.
fn printed(folder: &str, arguments: &[&str]) -> String {
    let run = Command::new(env!("CARGO_BIN_EXE_batten"))
        .current_dir(path(folder))
        .args(arguments)
        .output()
        .unwrap();
    assert_eq!(run.status.code(), Some(1), "{arguments:?}");
    String::from_utf8(run.stdout).unwrap()
}

/// Each `> statement` is followed by what it prints, and by a line of its message after `! `.
fn replay(transcript: &str) -> usize {
    let folder = tempfile::tempdir().unwrap();
    let mut session = Session::new().in_folder(folder.path());
    let lines: Vec<&str> = transcript.lines().collect();
    let exchanges: Vec<&[&str]> = lines.chunk_by(|_, next| !next.starts_with("> ")).collect();
    for exchange in &exchanges {
        let statement = &exchange[0][2..];
        let (said, printed): (Vec<&str>, Vec<&str>) = exchange[1..]
            .iter()
            .partition(|line| line.starts_with("! "));
        let (output, messages) = match session.run(statement) {
            Ok(run) => (run.output().to_owned(), run.messages().to_owned()),
            Err(error) if said.is_empty() => panic!("{error}"),
            Err(error) => (error.output().to_owned(), error.to_string()),
        };
        assert_agrees(output.trim_end(), printed.join("\n").trim_end(), statement);
        assert!(
            said.iter().all(|line| messages.contains(&line[2..])),
            "{statement}\n{messages}"
        );
    }
    exchanges.len()
}

#[test]
fn the_manuals_examples_print_what_they_printed() {
    for (release, count) in [("first", 166), ("second", 290)] {
        let mut statements = 0;
        for page in fs::read_dir(path(release).join("manual")).unwrap() {
            let page = fs::read_to_string(page.unwrap().path()).unwrap();
            statements += page.split("====\n").map(replay).sum::<usize>();
        }
        assert_eq!(statements, count, "{release}");
    }
}

#[test]
fn a_saved_file_opens_whole() {
    for folder in ["first/stored", "second/stored"] {
        let mut session = Session::new().in_folder(path(folder));
        session.run("load \"saved.batten\"").unwrap();
        let queries = text(&format!("{folder}/queries.batten"));
        let run = session.run(&queries).unwrap();
        assert_eq!(run.output(), text(&format!("{folder}/queries.out")));
    }
}

#[test]
fn every_format_prints_what_it_printed() {
    for format in [
        "text",
        "pretty",
        "latex",
        "maple",
        "mathematica",
        "sympy",
        "maxima",
        "json",
    ] {
        let arguments = [
            "--format",
            format,
            "--width",
            "100",
            "--color",
            "never",
            "values.batten",
        ];
        let frozen = text(&format!("first/formats/{format}.out"));
        assert_agrees(&printed("first/formats", &arguments), &frozen, format);
    }
}

#[test]
fn findings_keep_their_json() {
    let now = printed("second/json", &["--verify", "--format", "json", "notes.md"]);
    assert_agrees(&now, &text("second/json/findings.out"), "notes.md");
}

#[test]
fn verdicts_keep_their_json() {
    let now = printed("second/json", &["--format", "json", "verdicts.batten"]);
    assert_agrees(&now, &text("second/json/verdicts.out"), "verdicts.batten");
}

#[test]
fn json_may_gain_keys_and_change_in_no_other_way() {
    let frozen = r#"{"a":null,"b":[{"c":1}]}"#;
    assert!(agrees(
        r#"{"b":[{"c":1,"new":2}],"new":3,"a":null}"#,
        frozen
    ));
    for broken in [
        r#"{"b":[{"c":1}]}"#,
        r#"{"a":0,"b":[{"c":1}]}"#,
        r#"{"a":null,"b":[{}]}"#,
        r#"{"a":null,"b":[{"c":"1"}]}"#,
        r#"{"a":null,"b":[]}"#,
        r#"{"a":null,"b":[{"c":1},{"c":1}]}"#,
        &format!("{frozen}\n{frozen}"),
        "",
    ] {
        assert!(!agrees(broken, frozen), "{broken}");
    }
    assert!(!agrees("[1,2]", "[1, 2]"));
}
