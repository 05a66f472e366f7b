//! Any bytes are read or refused without a panic, and what was read survives being written.

#![no_main]

use std::sync::LazyLock;

use batten::{ErrorKind, Session};

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());

const OPTIONS: [&str; 6] = [
    "",
    ", missing = -9",
    ", dates = \"dmy\", missing = true",
    ", x = 2, y = 1",
    ", x = \"t\", decimal = \",\"",
    ", delimiter = \" \"",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    std::fs::write(FOLDER.path().join("in.csv"), bytes).unwrap();
    let mut session = Session::new().in_folder(FOLDER.path());
    let options = OPTIONS[bytes.len() % OPTIONS.len()];
    let first = session.run(&format!("points = read(\"in.csv\"{options})"));
    // Writing is slow, so only some inputs go on to it.
    if first.is_ok() && bytes.len() % 7 == 0 {
        let again = session.run("write(\"out.csv\", points); read(\"out.csv\") == points");
        match again {
            Ok(run) => assert_eq!(run.output(), "true\n"),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Limit, "{error}"),
        }
    }
});
