//! Writing files, and reading scripts in any encoding.

use std::fs;
use std::path::Path;

use batten::Session;

use crate::support::command;

const OLD: &str = "the old content\n";

/// A statement for each way to write a file, with the file's name. Each writes over a kilobyte.
const WRITERS: [(&str, &str); 4] = [
    ("write(\"out.csv\", table(x^2, 0, 1, 500))", "out.csv"),
    ("export(0..2000, maple, file = \"out.mpl\")", "out.mpl"),
    ("plot(x^2, file = \"out.svg\")", "out.svg"),
    ("a = read(\"data.csv\"); save \"out.batten\"", "out.batten"),
];

fn run(folder: &Path, script: &str) -> Result<String, String> {
    let outcome = Session::new().in_folder(folder).run(script);
    outcome
        .map(|run| run.output().to_owned())
        .map_err(|error| error.to_string())
}

fn folder_with_data() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("data.csv"), "1,2\n".repeat(500)).unwrap();
    folder
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    itertools::sorted(entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()))
        .collect()
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_halfway_leaves_the_old_file_whole() {
    for (statement, name) in WRITERS {
        let folder = folder_with_data();
        fs::write(folder.path().join(name), OLD).unwrap();
        // The shell limits files to one block, as a full disk would.
        let limited = "trap '' XFSZ; ulimit -f 1; exec \"$0\" -e \"$1\"";
        let mut shell = std::process::Command::new("sh");
        shell
            .args(["-c", limited, env!("CARGO_BIN_EXE_batten"), statement])
            .current_dir(&folder);
        let result = shell.output().unwrap();
        let message = String::from_utf8_lossy(&result.stderr);
        assert!(
            message.contains(&format!("cannot write {name}: file too large")),
            "{message}"
        );
        assert_eq!(result.status.code(), Some(2));
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), OLD);
        assert_eq!(names_in(folder.path()), ["data.csv", name]);
    }
}

#[test]
fn a_value_that_cannot_be_written_leaves_the_old_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("t.csv"), OLD).unwrap();
    let error = run(folder.path(), "write(\"t.csv\", [(0, 1), (1, sqrt(2))])").unwrap_err();
    assert!(
        error.contains("sqrt(2) cannot be written") && error.contains("decimal(rows)"),
        "{error}"
    );
    assert_eq!(
        fs::read_to_string(folder.path().join("t.csv")).unwrap(),
        OLD
    );
    let rounded = "write(\"t.csv\", decimal([(0, 1), (1, sqrt(2))], 3)); read(\"t.csv\")";
    assert_eq!(
        run(folder.path(), rounded).unwrap(),
        "[(0, 1), (1, 141/100)]\n"
    );
}

#[cfg(unix)]
#[test]
fn replacing_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    for (statement, name) in WRITERS {
        let folder = folder_with_data();
        let (link, target) = (folder.path().join(name), folder.path().join("target"));
        symlink("target", &link).unwrap();
        run(folder.path(), statement).unwrap();
        let written = fs::read_to_string(&target).unwrap();
        fs::write(&target, OLD).unwrap();
        fs::set_permissions(&target, PermissionsExt::from_mode(0o640)).unwrap();
        run(folder.path(), statement).unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&target).unwrap(), written);
        assert_eq!(
            fs::metadata(&target).unwrap().permissions().mode() & 0o777,
            0o640
        );

        fs::set_permissions(&target, PermissionsExt::from_mode(0o440)).unwrap();
        assert!(
            run(folder.path(), statement)
                .unwrap_err()
                .contains("read-only")
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_open_descriptor_is_written_in_place() {
    const TABLE: &str = "x,y\n1,2\n";
    let log_after = |name: &str, redirection: &str| {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("log"), OLD).unwrap();
        std::os::unix::fs::symlink("/dev/stdout", folder.path().join("link")).unwrap();
        let script = format!("7; write(\"{name}\", [(1, 2)]); 8");
        let line = format!("exec \"$0\" -e \"$1\" {redirection} log");
        let mut shell = std::process::Command::new("sh");
        shell
            .args(["-c", &line, env!("CARGO_BIN_EXE_batten"), &script])
            .current_dir(&folder)
            .output()
            .unwrap();
        fs::read_to_string(folder.path().join("log")).unwrap()
    };
    for name in ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "link"] {
        assert_eq!(
            log_after(name, ">>"),
            format!("{OLD}7\n{TABLE}8\n"),
            "{name}"
        );
        assert_eq!(log_after(name, ">"), format!("7\n{TABLE}8\n"), "{name}");
    }
    assert_eq!(log_after("/dev/stderr", "2>>"), format!("{OLD}{TABLE}"));
    assert_eq!(log_after("/dev/fd/5", "5>>"), format!("{OLD}{TABLE}"));
    assert_eq!(log_after("/dev/stdin", "<"), OLD);
}

#[test]
fn a_path_that_leads_nowhere_is_named() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("folder")).unwrap();
    for (script, message) in [
        (
            "write(\"none/t.csv\", [(1, 2)])",
            "none/t.csv: there is no such file or folder",
        ),
        ("write(\"folder\", [(1, 2)])", "folder: is a directory"),
        ("write(\"\", [(1, 2)])", "the file's name is empty"),
        ("read(\"t.csv\")", "t.csv: there is no such file or folder"),
    ] {
        let error = run(folder.path(), script).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn text_in_a_table_stays_text() {
    let folder = tempfile::tempdir().unwrap();
    run(
        folder.path(),
        r#"write("t.csv", [("=1+1", "@a", "a,\"b\""), (-1/2, 1/3, 1e-30)])"#,
    )
    .unwrap();
    let written = fs::read_to_string(folder.path().join("t.csv")).unwrap();
    assert_eq!(
        written,
        "\"'=1+1\",\"'@a\",\"a,\"\"b\"\"\"\n-0.5,\"1/3\",1e-30\n"
    );
    assert_eq!(
        run(
            folder.path(),
            r#"read("t.csv", x = "=1+1", y = "a,\"b\"")[0][0]"#
        )
        .unwrap(),
        "-1/2\n"
    );
}

#[test]
fn wide_rows_do_not_come_back_as_columns() {
    let folder = tempfile::tempdir().unwrap();
    let error = run(
        folder.path(),
        "write(\"t.csv\", [[1, 2, 3, 4], [5, 6, 7, 8]]); read(\"t.csv\")",
    )
    .unwrap_err();
    assert!(error.contains("several columns"), "{error}");
    assert_eq!(
        run(folder.path(), "read(\"t.csv\", x = 1, y = 4)").unwrap(),
        "[(1, 4), (5, 8)]\n"
    );
}

#[test]
fn a_script_runs_in_any_encoding_and_finds_files_beside_it() {
    let script = "# узлы\r\nузлы = read(\"данные.csv\")\r\nузлы[0]  # точка\r\n\"привет\"\r\n";
    let marked = format!("\u{FEFF}{script}");
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("данные.csv"), "1,2").unwrap();
    for bytes in [
        script.replace('\n', "").into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        script.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        encoding_rs::WINDOWS_1251.encode(script).0.into_owned(),
        marked.into_bytes(),
    ] {
        let path = folder.path().join("s.batten");
        fs::write(&path, bytes).unwrap();
        assert_eq!(
            String::from_utf8_lossy(&command().arg(path).output().unwrap().stdout),
            "(1, 2)\n\"привет\"\n"
        );
    }
}

#[test]
fn a_definition_keeps_what_its_parsed_text_names() {
    let folder = tempfile::tempdir().unwrap();
    let script = r#"a = 2; b = parse("a + 1", maple); f(x) = decimal(parse("a x", latex)); a = 5
        save "all"; reset; load "all"; [b, f(1)]"#;
    let run = Session::new().in_folder(folder.path()).run(script).unwrap();
    assert_eq!(run.output(), "[3, 2]\n");
}
