//! The command's flags, exit statuses and streams, and the statements that manage a session.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use batten::Session;

use crate::support::{command, output};

/// The exit status, standard output and standard error.
fn finish(command: &mut Command, input: &str) -> (i32, String, String) {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    let result = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        result.status.code().unwrap(),
        text(result.stdout),
        text(result.stderr),
    )
}

fn run(arguments: &[&str]) -> (i32, String, String) {
    finish(command().args(arguments), "")
}

fn success(output: &str) -> (i32, String, String) {
    (0, output.to_owned(), String::new())
}

#[test]
fn files_code_and_standard_input_run_in_order() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("double.batten"), "a = 2a").unwrap();
    let arguments = ["-e", "a = 1", "double.batten", "-", "--eval", "-a"];
    assert_eq!(
        finish(command().current_dir(&folder).args(arguments), "a = a + 5"),
        success("-7\n")
    );
    assert_eq!(finish(&mut command(), "1/2 +\n1/3"), success("5/6\n"));
    assert_eq!(
        finish(command().args(["-i", "-e", "a = 4"]), "a^2"),
        success("16\n")
    );
}

#[test]
fn a_failed_check_runs_on_and_an_error_stops() {
    let (status, out, err) = run(&["-e", "check 1 == 2; 5"]);
    assert!(
        status == 1
            && out.starts_with("fails: 1 == 2")
            && out.ends_with("\n5\n")
            && !err.is_empty(),
        "{out}"
    );
    let (status, out, err) = run(&["-e", "check 1 == 1; 1/0; 5"]);
    assert_eq!((status, &*out), (2, "holds: 1 == 1\n"));
    assert!(
        err.starts_with("error: ") && err.contains("<-e>:1:"),
        "{err}"
    );
    assert_eq!(run(&["-e", "1; quit; 2", "-e", "3"]), success("1\n"));
}

#[test]
fn bad_arguments_say_what_to_do() {
    for (arguments, advice) in [
        (&["--format", "mapel"][..], "maple"),
        (&["--width", "0"], "--width"),
        (&["--colour", "never"], "--color"),
        (
            &["-e", "1", "none.batten"],
            "none.batten: there is no such file",
        ),
        (&["1+1"], "batten -e '1+1'"),
        (&["data.csv"], "spline(read(\"data.csv\"))"),
    ] {
        let (status, out, err) = run(arguments);
        assert!(
            status == 2 && out.is_empty() && err.contains(advice),
            "{err}"
        );
    }
}

#[test]
fn format_and_width_shape_the_results() {
    assert_eq!(
        run(&["--format", "mathematica", "-e", "sin(x)"]),
        success("Sin[x]\n")
    );
    assert_eq!(
        run(&["-e", "format mathematica; sin(x); format text; sin(x)"]),
        success("Sin[x]\nsin(x)\n")
    );
    let (whole, broken) = (
        run(&["-e", "0..40"]).1,
        run(&["--width", "30", "-e", "0..40"]).1,
    );
    assert_eq!(whole.lines().count(), 1);
    assert!(broken.lines().all(|line| line.len() <= 30));
    assert_eq!(output(&broken), whole.trim_end());
}

#[test]
fn colour_off_a_terminal_must_be_asked_for() {
    let is_coloured = |flags: &[&str]| {
        let (_, out, err) = finish(
            command()
                .env("NO_COLOR", "1")
                .args(flags)
                .args(["-e", "plot(x); 1/0"]),
            "",
        );
        [out, err].map(|text| text.contains('\x1b'))
    };
    assert_eq!(is_coloured(&[]), [false, false]);
    assert_eq!(is_coloured(&["--color", "always"]), [true, true]);
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let mut command = command();
    command
        .args(["-e", "1; 0..50000; 0..50000; 1/0"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    assert_eq!(
        BufReader::new(child.stdout.take().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap(),
        "1"
    );
    let result = child.wait_with_output().unwrap();
    assert_eq!((result.status.code(), &*result.stderr), (Some(0), &[][..]));
}

#[cfg(target_os = "linux")]
#[test]
fn results_that_cannot_be_written_are_an_error() {
    let full = fs::File::options().write(true).open("/dev/full").unwrap();
    let result = command().args(["-e", "1"]).stdout(full).output().unwrap();
    assert_eq!(result.status.code(), Some(2));
    assert!(
        String::from_utf8_lossy(&result.stderr).contains("cannot write the results: no space left")
    );
}

#[cfg(unix)]
#[test]
fn the_examples_in_the_help_run() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("problem.batten"), "1 + 1").unwrap();
    fs::write(folder.path().join("notes.tex"), "$1 + 1 = 2$").unwrap();
    let help = run(&["--help"]).1;
    let examples: Vec<_> = help
        .lines()
        .filter_map(|line| line.strip_prefix("  batten "))
        .collect();
    assert!(examples.len() >= 5, "{help}");
    for example in examples {
        let arguments = example.split("  ").next().unwrap();
        let mut shell = Command::new("sh");
        shell
            .args([
                "-c",
                &format!("\"$0\" {arguments}"),
                env!("CARGO_BIN_EXE_batten"),
            ])
            .current_dir(&folder);
        let (status, out, err) = finish(&mut shell, "");
        let is_quiet = err.is_empty() || err == "note: 1 relation: 1 holds\n";
        assert!(
            status == 0 && is_quiet && out.is_empty() == arguments.is_empty(),
            "{example}\n{err}"
        );
    }
}

#[test]
fn version_and_completions_are_printed() {
    assert_eq!(
        run(&["--version"]),
        success(&format!("batten {}\n", env!("CARGO_PKG_VERSION")))
    );
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let (status, script, _) = run(&["--completions", shell]);
        assert!(
            status == 0 && script.contains("batten") && script.contains("interactive"),
            "{shell}"
        );
    }
}

#[test]
fn help_knows_functions_options_and_commands() {
    assert!(output("help").contains("dolya"));
    assert!(output("help assume").contains("`integer(m, n)`"));
    for (topic, part) in [
        ("spline", "Options: ends"),
        ("ends", "spline("),
        ("exit", "Ctrl-D"),
        ("ans", "last result"),
    ] {
        assert!(output(&format!("help {topic}")).contains(part), "{topic}");
    }
}

#[test]
fn vars_lists_what_clear_and_reset_leave() {
    let script = "a = 1/2; f(t) = t^2; h[0] = 1; assume c > 0; S = spline(0..3, [0, 1, 3, 0], ends = clamped(0, 1))";
    let spline = "S: spline of degree 3, 3 pieces on [0, 3], ends slope(0) and slope(1)";
    assert_eq!(
        output(&format!("{script}; vars")),
        format!("{spline}\na = 1/2\nf(t) = t^2\nh[0] = 1\nassume c > 0")
    );
    assert_eq!(
        output(&format!("{script}; clear S f h; vars")),
        "a = 1/2\nassume c > 0"
    );
    assert_eq!(
        output(&format!("{script}; 5; reset; vars; ans")),
        "5\nnothing is defined\nans"
    );
}

#[test]
fn a_saved_script_rebuilds_the_state() {
    for (script, probe) in [
        (
            "a = 1; a = a + 1; f(x) = a*x; clear a; h[i] = i^2; h[0] = 7; [p, q] = [1, 2]",
            "f(3); a; h[0] + h[3]; q",
        ),
        (
            "2; 3; ans^2; b = ans + 1; 4; c = 2ans; 5; h[ans] = 1",
            "b; c; h[5]",
        ),
        (
            "3; a = ans; ans = 10; 4; b = ans; clear ans; c = ans",
            "a; b; c",
        ),
        ("3; clear ans; a = ans", "a"),
        (
            "f(x) = x; c = f(1); f = 2; f(n) = piecewise(n <= 0, 5, 2f(n - 1))",
            "c; f(3)",
        ),
        (
            "h[i] = t[i] - t[i - 1]; assume integer(n), h[i] > 0 for all i",
            "simplify(floor(n) + |t[2] - t[0]|)",
        ),
        (
            "S = spline(read(\"d.csv\"),  # данные\n ends = natural); read(\"d.csv\")[1]; p = ans",
            "S(1/2); p",
        ),
        (
            "g = degree(a*x^2 + x); s = sum(1, k, 1, n); d = det([[sqrt(b), 0], [0, sqrt(b)]])",
            "check g == 2; check s == n; check d >= 0",
        ),
        (
            "u = simplify(|t|); assume t > 0; v = simplify(|t|); degree(a*x^2 + x); g = ans",
            "subs(u, t = -1); check g == 2; f(t) = v; check maximum(f, 0, 1) == 1",
        ),
        (
            "g = u[k]; u[0] = 2; h = subs(g, k = 0); u[0] = 3",
            "h; u[0]",
        ),
        ("s = sum(read(\"d.csv\")[k][1], k, 0, 2)", "s"),
        (
            "a = 1; reset; assume h > 0; load \"more.batten\"",
            "a; simplify(abs(h)); m",
        ),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let inputs = [("d.csv", "0,1\n1,3\n2,2"), ("more.batten", "m = 6")];
        inputs
            .iter()
            .for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        let [mut first, mut second] = [(); 2].map(|()| Session::new().in_folder(folder.path()));
        first
            .run(&format!("{script}; save \"state.batten\""))
            .unwrap();
        inputs
            .iter()
            .for_each(|(name, _)| fs::remove_file(folder.path().join(name)).unwrap());
        second
            .run("load \"state.batten\"")
            .unwrap_or_else(|error| panic!("{script}\n{error}"));
        let [before, after] =
            [first, second].map(|mut session| session.run(&format!("vars; {probe}")).unwrap());
        assert_eq!(after.output(), before.output(), "{script}");
    }
}

#[test]
fn a_load_that_fails_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("bad.batten"), "a = 2\n1/0").unwrap();
    fs::write(
        folder.path().join("loop.batten"),
        "a = 3\nload \"loop.batten\"",
    )
    .unwrap();
    let mut session = Session::new().in_folder(folder.path());
    assert!(
        session
            .run("a = 1; load \"bad.batten\"")
            .unwrap_err()
            .to_string()
            .contains("bad.batten:2:")
    );
    assert!(
        session
            .run("load \"loop.batten\"")
            .unwrap_err()
            .to_string()
            .contains("past the limit")
    );
    assert_eq!(session.run("a").unwrap().output(), "1\n");
}
