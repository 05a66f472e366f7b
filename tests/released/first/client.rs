//! A client of every released public item, with the traits that it had.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

use batten::{
    BigRational, Ends, Error, Form, Format, Formula, Intersection, Run, Session, Spline,
    UnknownFormat,
};

fn whole(n: i64) -> BigRational {
    BigRational::from_integer(n.into())
}

fn cubic(points: &[(i64, i64)], ends: Ends) -> Result<Spline, Error> {
    Spline::cubic(points.iter().map(|&(x, y)| (whole(x), whole(y))), ends)
}

const POINTS: &[(i64, i64)] = &[(0, 1), (1, 3), (2, 2)];

#[test]
fn types_keep_their_traits() {
    fn shared<T: Debug + Clone + Send + Sync + Unpin + 'static>() {}
    fn plain<T: Debug + Clone + Send + Sync + UnwindSafe + RefUnwindSafe>() {}
    fn word<T: Copy + Eq>() {}
    fn key<T: Hash + Default>() {}
    fn error<T: std::error::Error>() {}
    fn shown<T: Display>() {}
    fn movable<T: Debug + Default + Send + Sync>() {}

    let _ = (
        shared::<Spline>,
        shared::<Formula>,
        shared::<Intersection>,
        shown::<Formula>,
        movable::<Session>,
    );
    let _ = (
        plain::<Ends>,
        plain::<Form>,
        plain::<Format>,
        plain::<Run>,
        plain::<Error>,
        plain::<UnknownFormat>,
    );
    let _ = (
        word::<Form>,
        word::<Format>,
        key::<Format>,
        error::<Error>,
        error::<UnknownFormat>,
    );
    let _: fn() -> std::process::ExitCode = batten::main;
    assert!(matches!(Ends::default(), Ends::Natural));
}

#[test]
fn splines_with_every_end_give_their_values() {
    let half = whole(1) / whole(2);
    for (ends, value) in [
        (Ends::Natural, "73/32"),
        (Ends::NotAKnot, "19/8"),
        (Ends::Clamped(whole(0), whole(0)), "61/32"),
        (Ends::Second(whole(-3), whole(-3)), "19/8"),
    ] {
        assert_eq!(
            cubic(POINTS, ends)
                .unwrap()
                .value(&half)
                .unwrap()
                .to_string(),
            value
        );
    }
    let closed = cubic(&[(0, 0), (1, 1), (2, 0)], Ends::Periodic).unwrap();
    assert_eq!(closed.derivative().value(&half).unwrap().to_string(), "3/2");
    assert!(closed.value(&whole(3)).is_err());
    assert!(cubic(POINTS, Ends::Periodic).is_err());
}

#[test]
fn formulas_print_round_and_export() {
    let spline = cubic(POINTS, Ends::Natural).unwrap();
    for (form, part) in [
        (Form::Piecewise, "1 + 11/4*x - 3/4*x^3"),
        (Form::Taylor, "3 + 1/2*(x - 1) - 9/4*(x - 1)^2"),
        (Form::Moments, "3/4*(2 - x)^3"),
        (Form::Slopes, "(x - 2)^2*(x - 1)"),
        (Form::Dolya, "1/4 + 5*x - 9/4*x^2 + 3/4*abs(x - 1)^3"),
        (Form::Truncated, "3/2*max(x - 1, 0)^3"),
    ] {
        assert!(
            spline.form(form).unwrap().to_string().contains(part),
            "{form:?}"
        );
    }
    let formula: Formula = spline.form(Form::Dolya).unwrap();
    assert_eq!(formula.to_rational(), None);
    assert_eq!(
        formula.decimal(5).unwrap().to_string(),
        "0.25 + 5*x - 2.25*x^2 + 0.75*abs(x - 1)^3"
    );
    assert!(formula.decimal(0).is_err());
    assert_eq!(
        formula.export(Format::Mathematica),
        "1/4 + 5*x - 9/4*x^2 + 3/4*RealAbs[x - 1]^3"
    );
}

#[test]
fn intersections_are_points_and_stretches() {
    let spline = cubic(POINTS, Ends::Natural).unwrap();
    let level = cubic(&[(0, 2), (2, 2)], Ends::Natural).unwrap();
    let found: Vec<Intersection> = spline.intersect(&level).unwrap();
    let [Intersection::Point { x, y }, Intersection::Point { .. }] = &found[..] else {
        panic!("{found:?}")
    };
    assert_eq!(x.to_string(), "root(3*x^3 - 11*x + 4, 2)");
    assert_eq!(y.to_rational(), Some(whole(2)));

    // Both variants can be built and matched without `..`.
    let [Intersection::Stretch { from, to }] = &spline.intersect(&spline).unwrap()[..] else {
        panic!("no stretch")
    };
    let rebuilt = Intersection::Stretch {
        from: from.clone(),
        to: to.clone(),
    };
    assert!(
        matches!(rebuilt, Intersection::Stretch { from, to } if format!("{from} {to}") == "0 2")
    );
}

#[test]
fn formats_have_names() {
    use Format::{Json, Latex, Maple, Mathematica, Maxima, Pretty, Sympy, Text};
    let formats = [Text, Pretty, Latex, Maple, Mathematica, Sympy, Maxima, Json];
    assert_eq!(
        formats.map(Format::name).join(" "),
        "text pretty latex maple mathematica sympy maxima json"
    );
    assert_eq!(formats.map(|format| format.name().parse()), formats.map(Ok));
    let unknown: UnknownFormat = "word".parse::<Format>().unwrap_err();
    assert!(unknown.to_string().starts_with("unknown format `word`"));
}

#[test]
fn sessions_run_scripts_and_report_errors() {
    let mut session = Session::new()
        .with_format(Format::Latex)
        .with_width(40)
        .in_folder(".")
        .without_files();
    let run: Run = session.run("1/2").unwrap();
    assert_eq!(
        (run.output(), run.messages(), run.all_checks_hold()),
        ("\\frac{1}{2}\n", "", true)
    );
    assert!(!session.run("check 1 > 2").unwrap().all_checks_hold());
    assert!(session.run("read(\"points.csv\")").is_err());

    let error: Error = Session::default()
        .run("S = spline([0, 0, 1], [1, 1, 2]); 7\n1/0")
        .unwrap_err();
    assert_eq!((error.output(), error.position()), ("7\n", Some((2, 3))));
    assert!(error.messages().contains("warning"));
    assert!(error.message().contains("division by zero") && error.to_string().contains("1/0"));
}
