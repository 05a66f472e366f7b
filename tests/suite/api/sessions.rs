//! Sessions, notebooks, cancelling, and the command as a function.

use std::panic::{RefUnwindSafe, UnwindSafe};

use batten::{Canceller, Curve, ErrorKind, Formula, Session, Shown, Spline, Value};
use itertools::Itertools;

use super::{Outcome, POINTS, formula, kind};
use crate::support::{command, output};

#[test]
fn advice_for_scripts_stays_in_scripts() {
    let outside = Spline::through(POINTS).build().unwrap().at(8).unwrap_err();
    assert_eq!(outside.message(), "8 is outside the spline's domain [0, 7]");
    let unordered = Spline::through([("a", 0), ("b", 1)]).build().unwrap_err();
    assert_eq!(unordered.kind(), ErrorKind::NeedsAssumption);
    assert!(!unordered.message().contains('`'), "{unordered}");
    let in_script = Session::new().run("spline([0, 1], [0, 1])(8)").unwrap_err();
    assert!(
        in_script.kind() == ErrorKind::Undefined
            && in_script.message().contains("extrapolate = true")
    );
}

#[test]
fn a_session_takes_and_gives_typed_values_and_saves_them() -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    let mut session = Session::new().in_folder(folder.path());
    session.run("x = 5; assume h > 0; C = curve([(0, 0), (1, 1)]); f(t) = [t, \"a\"]")?;
    session.set("S", Spline::through(POINTS).build()?)?;
    session.set("L", vec![formula("x + 1"), formula("h")])?;
    session.set("D", Curve::through([[0, 0], [2, 4]]).build()?)?;
    for name in ["C", "f"] {
        let value = session.get(name)?.unwrap();
        assert!(matches!(value, Value::Curve(_) | Value::Function { .. }));
        session.set(&format!("{name}2"), value)?;
    }
    let open = session.eval("roots(piecewise(t > 0, 0, 1))[0]")?;
    assert!(
        matches!(&open, Value::Interval { ends, open: [true, false] } if matches!(ends[1], Value::Infinity { is_negative: false }))
    );
    assert!(session.messages().contains("do not themselves belong"));
    assert!(matches!(session.eval("(S', f2(1))")?, Value::Tuple(items)
        if matches!(&items[..], [Value::Spline(_), Value::List(inner)] if matches!(&inner[1], Value::Text(text) if text == "a"))));
    assert!(session.get("nothing")?.is_none());
    assert!(session.check("abs(L[1]) == h")?.holds());
    assert_eq!(kind(session.set("a b", formula("1"))), ErrorKind::Invalid);
    assert_eq!(kind(session.eval("steps(S)")), ErrorKind::Unsupported);

    let query = "[S(x), L, D(1/2), C2(1/2), f2(3)]";
    let before = session.run(query)?.output().to_owned();
    let reloaded = session.run(&format!("save \"all\"; reset; load \"all\"; {query}"))?;
    assert_eq!(
        (reloaded.output(), reloaded.messages()),
        (before.as_str(), "")
    );
    Ok(())
}

#[test]
fn a_matrix_passes_both_ways() -> Outcome {
    let rows = |rows: [[&str; 2]; 2]| rows.map(|row| row.map(formula).to_vec()).to_vec();
    let mut session = Session::new();
    session.set("A", Value::Matrix(rows([["2", "1"], ["5", "3"]])))?;
    let inverse = rows([["3", "-1"], ["-5", "2"]]);
    assert!(matches!(session.eval("A^-1")?, Value::Matrix(found) if found == inverse));
    assert_eq!(
        kind(session.eval("limit(matrix([[1/x^2, 1]]), x, 0)")),
        ErrorKind::Invalid
    );
    let ragged = Value::Matrix(vec![vec![formula("1")], Vec::new()]);
    assert_eq!(kind(session.set("B", ragged)), ErrorKind::Invalid);
    Ok(())
}

#[test]
fn a_notebook_is_shown_everything_in_order() {
    let script = "x/2; check 1 == 2; plot(x); 1..99; export(x^2, maple); 1/0";
    let mut all = Vec::new();
    let outcome = Session::new().show(script, |shown| all.push(shown));
    assert_eq!(kind(outcome), ErrorKind::Undefined);
    let brief = |shown: &Shown| match shown {
        Shown::Result { latex, .. } => latex.clone().unwrap_or("too long".to_owned()),
        Shown::Plot(picture) => picture.trim_end().lines().last().unwrap().to_owned(),
        Shown::Text(text) => text.trim_end().to_owned(),
        _ => "message".to_owned(),
    };
    assert_eq!(
        all.iter().map(brief).dedup().join("; "),
        r"\frac{1}{2} x; fails: 1 == 2; message; </svg>; too long; x^2"
    );
}

#[test]
fn the_command_runs_on_given_arguments() {
    let status = |script| batten::run_command(["batten", "-e", script]);
    assert_eq!(status("a = 1"), std::process::ExitCode::SUCCESS);
    assert_eq!(status("a = 1/0"), std::process::ExitCode::from(2));
}

#[test]
fn cancelling_stops_only_the_work_that_is_watched() {
    fn shared<T: Send + Sync + UnwindSafe + RefUnwindSafe>() {}
    let _ = (shared::<Canceller>, shared::<Formula>, shared::<Spline>);

    let canceller = Canceller::new();
    let mut session = Session::new();
    session.run("a = 2").unwrap();
    let endless = "a = sum(sum(j*k, j, 1, 1000000), k, 1, 1000000)";
    let outcome = std::thread::scope(|scope| {
        let worker = scope.spawn(|| canceller.watch(|| session.run(endless)));
        canceller.cancel();
        assert_eq!(output("spline(0..300, x^2)(7)"), "49");
        worker.join().unwrap()
    });
    assert_eq!(kind(outcome), ErrorKind::Cancelled);
    assert_eq!(session.run("a").unwrap().output(), "2\n");
    let sum = formula("x + 1");
    assert_eq!(
        canceller.watch(|| (kind(sum.expand()), sum.to_string())),
        (ErrorKind::Cancelled, "x + 1".to_owned())
    );
}

#[test]
#[cfg(target_os = "linux")]
fn it_runs_in_little_address_space() {
    let program = command().get_program().to_owned();
    let script = "ulimit -v 250000; exec \"$0\" -e '1 + 1; spline(0..300, 0..300)(7/2)'";
    let run = std::process::Command::new("sh")
        .args(["-c", script])
        .arg(program)
        .output()
        .unwrap();
    assert_eq!(
        String::from_utf8_lossy(&run.stdout),
        "2\n7/2\n",
        "{}",
        String::from_utf8_lossy(&run.stderr)
    );
}
