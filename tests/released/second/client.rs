//! A client of every public item that the second release added, with the traits that it had.

use std::collections::HashSet;
use std::fmt::{Debug, Display};
use std::fs;
use std::hash::Hash;
use std::ops::Bound;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::process::ExitCode;

use batten::{
    BSpline, BigRational, Builder, Canceller, Curve, End, Ends, Error, ErrorKind, Extrapolation,
    Finding, Fit, Form, Format, Formula, IntoFormula, Meeting, Outside, Piece, Relation, Session,
    Shown, Smoothness, Solution, Spacing, Spline, Standing, Value, Verdict, View, verify,
    verify_text,
};

type Outcome = Result<(), Error>;

const POINTS: [(i32, i32); 3] = [(0, 1), (1, 3), (2, 2)];
const DIAMOND: [[i32; 2]; 4] = [[1, 0], [0, 1], [-1, 0], [0, -1]];
const ARCH: [[i32; 2]; 3] = [[0, 0], [1, 2], [2, 0]];

fn natural() -> Spline {
    Spline::through(POINTS).build().unwrap()
}

fn formula(text: &str) -> Formula {
    text.parse().unwrap()
}

fn ratio(numerator: i64, denominator: i64) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

fn listed(items: impl IntoIterator<Item = impl Display>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    items.join(", ")
}

#[track_caller]
fn is(value: impl IntoFormula, expected: &str) {
    assert_eq!(value.into_formula().unwrap().to_string(), expected);
}

#[track_caller]
fn kind<T: Debug>(outcome: Result<T, Error>) -> ErrorKind {
    outcome.unwrap_err().kind()
}

fn places(found: Vec<Solution>) -> String {
    let end = |end: Bound<Formula>| match end {
        Bound::Included(at) => format!("closed {at}"),
        Bound::Excluded(at) => format!("open {at}"),
        Bound::Unbounded => "no end".to_owned(),
    };
    listed(found.into_iter().map(|place| match place {
        Solution::Point { x, y } => format!("({x}, {y})"),
        Solution::Stretch { from, to } => format!("{} to {}", end(from), end(to)),
        other => panic!("{other:?}"),
    }))
}

fn meetings(found: Vec<Meeting>) -> String {
    listed(found.into_iter().map(|meeting| match meeting {
        Meeting::Point {
            parameters: [s, t],
            point: [x, y],
        } => format!("{s} and {t} at ({x}, {y})"),
        Meeting::Arc {
            ranges: [[a, b], [c, d]],
        } => format!("{a} to {b} and {c} to {d}"),
        other => panic!("{other:?}"),
    }))
}

#[test]
fn types_keep_their_traits() {
    fn shared<T: Debug + Clone + Send + Sync + Unpin + 'static>() {}
    fn plain<T: Debug + Clone + Send + Sync + UnwindSafe + RefUnwindSafe>() {}
    fn compared<T: PartialEq>() {}
    fn equal<T: Eq>() {}
    fn word<T: Debug + Copy + Eq + Send + Sync>() {}
    fn key<T: Hash + Eq>() {}
    fn ordered<T: Ord>() {}
    fn shown<T: Display>() {}

    let _ = (
        shared::<Curve>,
        shared::<Builder<Spline>>,
        shared::<Builder<Curve>>,
        shared::<End>,
        shared::<Fit>,
        shared::<Finding>,
        shared::<Value>,
    );
    let _ = (
        shared::<BSpline<Formula>>,
        shared::<Meeting>,
        shared::<Piece>,
        shared::<Solution>,
        shared::<Verdict>,
        shared::<View>,
    );
    let _ = (
        compared::<BSpline<Vec<Formula>>>,
        compared::<Meeting>,
        compared::<Piece>,
        compared::<Solution>,
        compared::<Verdict>,
        compared::<View>,
    );
    let _ = (plain::<Canceller>, plain::<Shown>, equal::<Shown>);
    let _ = (
        word::<ErrorKind>,
        word::<Extrapolation>,
        word::<Outside>,
        word::<Relation>,
        word::<Smoothness>,
        word::<Spacing>,
        word::<Standing>,
    );
    let _ = (
        key::<ErrorKind>,
        key::<Formula>,
        key::<Outside>,
        key::<Relation>,
        key::<Smoothness>,
        key::<Standing>,
    );
    let _ = (ordered::<Smoothness>, shown::<Finding>, shown::<Standing>);
    assert_eq!(ErrorKind::default(), ErrorKind::Invalid);
}

#[test]
fn the_command_runs_inside_a_program() {
    let folder = tempfile::tempdir().unwrap();
    let script = folder.path().join("script.batten");
    fs::write(&script, "a = 7; save \"saved.batten\"").unwrap();
    let status = batten::run_command([PathBuf::from("batten"), script]);
    assert_eq!(status, ExitCode::SUCCESS);
    let saved = fs::read_to_string(folder.path().join("saved.batten"));
    assert_eq!(saved.unwrap(), "a = 7\n");
}

#[test]
fn rusts_own_types_stand_for_formulas() {
    macro_rules! seven {
        ($($type:ty),*) => {$(let seven: $type = 7; is(seven, "7");)*};
    }
    seven!(
        i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize
    );
    is(0.1, "1/10");
    is("20.7", "207/10");
    let (third, text, symbol) = (ratio(1, 3), String::from("2h"), formula("h"));
    is(&third, "1/3");
    is(third, "1/3");
    is(&text, "2*h");
    is(text, "2*h");
    is(&symbol, "h");
    is(symbol, "h");
    is("1/2".into_formula(), "1/2");
    assert_eq!(kind(f64::NAN.into_formula()), ErrorKind::Invalid);
}

#[test]
fn formulas_are_combined_and_rewritten() -> Outcome {
    let x = formula("x");
    assert_eq!(
        listed([(&x + 1)?, (&x - 1)?, (&x * 2)?, (&x / "y")?, (-&x)?]),
        "x + 1, x - 1, 2*x, x/y, -x"
    );
    is(-((((x.clone() + 1)? - "x")? * 6)? / 4)?, "-3/2");
    is(x.pow(3), "x^3");
    is(x.equals(1), "x == 1");

    let square = formula("(x + a)^2");
    assert_eq!(listed(square.symbols()), "a, x");
    is(square.diff("x")?.subs("a", 3), "2*(x + 3)");
    is(
        formula("a - 2b").subs_all([("a", "b"), ("b", "1")]),
        "b - 2",
    );
    is((&square - "x^2 + a^2")?.simplify(), "2*a*x");
    is(formula("(x + 1)^2").expand(), "x^2 + 2*x + 1");
    is(formula("x^2 - 1").factor(), "(x - 1)*(x + 1)");
    is(formula("3x^2").integrate("x"), "x^3");
    assert_eq!(formula("sqrt(2)").to_f64()?, std::f64::consts::SQRT_2);
    assert_eq!(kind(x.to_f64()), ErrorKind::Invalid);

    // Shapes are compared, and not values.
    let shapes = HashSet::from([square.expand()?, square.clone(), square]);
    assert_eq!(shapes.len(), 2);
    Ok(())
}

#[test]
fn formulas_are_walked() -> Outcome {
    fn top(of: &Formula) -> String {
        match of.view() {
            View::Number(value) => format!("number {value}"),
            View::Decimal {
                value, is_rounded, ..
            } => format!("decimal {value}; {is_rounded}"),
            View::Symbol { name, indices, .. } => format!("symbol {name}; {}", listed(indices)),
            View::Applied {
                function,
                order,
                arguments,
                ..
            } => format!("applied {function}; {order}; {}", listed(arguments)),
            View::Pi => "pi".to_owned(),
            View::Root {
                coefficients,
                index,
                ..
            } => format!("root {}; {index}", listed(coefficients)),
            View::Proved {
                name,
                arguments,
                index,
                ..
            } => format!("proved {name}; {}; {index:?}", listed(arguments)),
            View::Sum(terms) => format!("sum {}", listed(terms)),
            View::Product(factors) => format!("product {}", listed(factors)),
            View::Power(base, exponent) => format!("power {base}; {exponent}"),
            View::Call {
                name, arguments, ..
            } => format!("call {name}; {}", listed(arguments)),
            View::Piecewise {
                branches,
                otherwise,
                ..
            } => {
                let branches = branches
                    .iter()
                    .map(|(when, then)| format!("{when}: {then}"));
                format!("piecewise {}; {}", listed(branches), listed(otherwise))
            }
            View::Boolean(value) => format!("boolean {value}"),
            View::And(parts) => format!("and {}", listed(parts)),
            View::Or(parts) => format!("or {}", listed(parts)),
            View::Not(part) => format!("not {part}"),
            other => panic!("{other:?}"),
        }
    }
    let mut session = Session::new();
    session.run("F = function()")?;
    for (text, expected) in [
        ("-22/7", "number -22/7"),
        ("decimal(2/3, 3)", "decimal 667/1000; true"),
        ("x[i - 1]", "symbol x; i - 1"),
        ("F''(t)", "applied F; 2; t"),
        ("pi", "pi"),
        ("root(3x^3 - 11x + 4, 2)", "root 4, -11, 0, 3; 2"),
        (
            "roots(cos(x) - x, 0, 1)[0]",
            "proved roots; x - cos(x), 0, 1; Some(0)",
        ),
        ("a - b", "sum a, -b"),
        ("2a/b", "product 2, a, 1/b"),
        ("a^3", "power a; 3"),
        ("abs(a)", "call abs; a"),
        ("piecewise(x < 0, a, b)", "piecewise x < 0: a; b"),
        ("true", "boolean true"),
        ("a < 0 and b < 0", "and a < 0, b < 0"),
        ("a < 0 or b < 0", "or a < 0, b < 0"),
        ("not (a < 0 and b < 0)", "not a < 0 and b < 0"),
    ] {
        let Value::Formula(value) = session.eval(text)? else {
            panic!("{text}")
        };
        assert_eq!(top(&value), expected);
    }
    for sign in ["<", "<=", "==", "!=", ">=", ">"] {
        let View::Chain(links) = formula(&format!("a {sign} b")).view() else {
            panic!("{sign}")
        };
        let [(left, relation, right)] = &links[..] else {
            panic!("{links:?}")
        };
        // No wildcard is needed.
        let written = match relation {
            Relation::Less => "<",
            Relation::LessOrEqual => "<=",
            Relation::Equal => "==",
            Relation::NotEqual => "!=",
            Relation::GreaterOrEqual => ">=",
            Relation::Greater => ">",
        };
        assert_eq!(format!("{left} {written} {right}"), format!("a {sign} b"));
    }
    assert_eq!(listed(formula("a^3").operands()), "a, 3");
    Ok(())
}

#[test]
fn claims_get_verdicts() -> Outcome {
    let claim = formula("abs(h) == h");
    let Verdict::Fails { counterexample, .. } = claim.check()? else {
        panic!("h can be negative")
    };
    assert_eq!(counterexample, [(formula("h"), formula("-1"))]);
    assert!(matches!(
        claim.check_assuming(["h > 0"])?,
        Verdict::Holds { domain: None, .. }
    ));

    let cube = formula("abs(x - 1)^3");
    assert!(cube.check_smooth("x", 2)?.holds());
    let Verdict::Fails { counterexample, .. } = cube.check_smooth("x", 3)? else {
        panic!("there is a kink")
    };
    assert_eq!(counterexample, [(formula("x"), formula("1"))]);

    let mut session = Session::new();
    let Verdict::Holds { domain, .. } = session.check("sum(k, k, 1, n) >= n")? else {
        panic!("it is true")
    };
    is(domain.unwrap(), "n >= 0");
    let open = session.check("atan(1/2) + atan(1/3) == pi/4")?;
    assert!(!open.holds());
    assert!(matches!(open, Verdict::Undecided { reason, .. } if !reason.is_empty()));
    Ok(())
}

#[test]
fn splines_are_built_with_options() -> Outcome {
    let through = || Spline::through(POINTS);
    is(natural().at("0.5"), "73/32");
    is(through().degree(1).build()?.at("1/2"), "2");
    is(through().ends(Ends::NotAKnot).build()?.at("1/2"), "19/8");
    for (left, right, value) in [
        (End::natural(), End::natural(), "73/32"),
        (End::not_a_knot(), End::not_a_knot(), "19/8"),
        (End::slope(0), End::natural(), "103/56"),
        (End::derivative(2, -3), End::derivative(2, -3), "19/8"),
    ] {
        is(through().left(left).right(right).build()?.at("1/2"), value);
    }
    is(through().extrapolate().build()?.at(3), "1");
    is(Spline::through([(0, "a"), (2, "b")]).build()?.at(2), "b");
    Ok(())
}

#[test]
fn splines_are_built_by_other_schemes() -> Outcome {
    is(Spline::hermite([(0, 0, 0), (1, 1, 0)])?.at("1/4"), "5/32");
    is(
        Spline::pchip([(0, 0), (1, 1), (2, 1), (3, 5)])?.at("3/2"),
        "1",
    );
    let rising = [(0, 0), (1, 0), (2, 0), (3, 1), (4, 3)];
    is(Spline::akima(rising)?.derivative().at(3), "3/2");
    is(Spline::makima(rising)?.derivative().at(3), "13/10");
    is(
        Spline::bspline([0, 0, 0, 1, 1, 1], [1, 0, 2], 2)?.at("1/2"),
        "3/4",
    );
    is(
        Spline::bezier(["a", "b", "c"])?.at("1/2"),
        "1/4*a + 1/2*b + 1/4*c",
    );
    is(Spline::basis_function(0..=4)?.at(2), "2/3");

    let fit = || Spline::fit([(0, 1), (1, 3), (1, 2), (2, 2)]);
    is(fit().degree(1).build()?.at(0), "3/2");
    is(
        fit()
            .degree(1)
            .knots([1])
            .weights([1, 3, 1, 1])
            .build()?
            .at(1),
        "11/4",
    );
    is(fit().smoothing("0.5").build()?.at(1), "17/8");
    Ok(())
}

#[test]
fn splines_go_on_beyond_their_ends() -> Outcome {
    let spline = natural();
    assert_eq!(spline.outside(), Outside::Undefined);
    let by = |rule| spline.extrapolated_by(rule);
    let wave = Spline::through([(0, 0), (1, 1), (2, 0)]).ends(Ends::Periodic);
    for (longer, outside, value) in [
        (spline.extrapolated(), Outside::Continued, "1"),
        (by(Extrapolation::Pieces), Outside::Continued, "1"),
        (by(Extrapolation::Constant), Outside::Constant, "2"),
        (by(Extrapolation::Linear), Outside::Linear, "1/4"),
        (wave.extrapolate().build()?, Outside::Periodic, "1"),
        (Spline::basis_function(0..=2)?, Outside::Zero, "0"),
    ] {
        assert_eq!(longer.outside(), outside);
        is(longer.at(3), value);
    }
    Ok(())
}

#[test]
fn splines_give_their_parts() -> Outcome {
    let spline = natural();
    assert_eq!((spline.degree(), spline.derivative().degree()), (3, 2));
    assert_eq!(listed(spline.knots()), "0, 1, 2");
    let Piece {
        from,
        to,
        coefficients,
        ..
    } = spline.pieces()?.remove(1);
    assert_eq!(listed([from, to]), "1, 2");
    assert_eq!(listed(coefficients), "3, 1/2, -9/4, 3/4");
    assert_eq!(spline.values_f64(&[0.1, 0.5])?, [1.27425, 2.28125]);
    assert_eq!(
        spline.coefficients_f64()?,
        [[1.0, 2.75, 0.0, -0.75], [3.0, 0.5, -2.25, 0.75]]
    );
    assert_eq!(listed(&spline.to_bezier()?[0]), "1, 23/12, 17/6, 3");
    let BSpline {
        knots,
        coefficients,
        degree,
        ..
    } = spline.to_bspline()?;
    assert_eq!(listed(knots), "0, 0, 0, 0, 1, 2, 2, 2, 2");
    assert_eq!(listed(coefficients), "1, 23/12, 15/4, 31/12, 2");
    assert_eq!(degree, 3);
    Ok(())
}

#[test]
fn splines_are_measured_and_solved() -> Outcome {
    let spline = natural();
    is(spline.integral(0, 2), "39/8");
    is(spline.minimum(), "1");
    is(spline.maximum(), "2 + 7/18*sqrt(7)");
    assert_eq!(
        places(spline.extrema()?),
        "(2 - 1/3*sqrt(7), 2 + 7/18*sqrt(7))"
    );
    assert_eq!(places(spline.derivative().roots()?), "(2 - 1/3*sqrt(7), 0)");
    let third = spline.derivative().derivative().derivative();
    let level = Spline::through([(0, "9/2"), (2, "9/2")]).build()?;
    assert_eq!(places(third.meets(&level)?), "open 1 to closed 2");

    let classes = [
        third.smoothness()?,
        spline.smoothness()?,
        level.smoothness()?,
    ];
    assert!(classes.is_sorted());
    // No wildcard is needed.
    let orders = classes.map(|class| match class {
        Smoothness::Discontinuous => "none".to_owned(),
        Smoothness::Class(order) => order.to_string(),
        Smoothness::Infinite => "all".to_owned(),
    });
    assert_eq!(orders, ["none", "2", "all"]);

    let parabola = Spline::bezier([0, 0, 1])?;
    is(parabola.length(0, 1)?.decimal(6), "1.47894");
    is(parabola.curvature()?.subs("x", 0), "2");
    assert_eq!(places(parabola.nearest(0, -1)?), "(0, 0)");
    Ok(())
}

#[test]
fn curves_are_built_and_give_their_parts() -> Outcome {
    let ring = Curve::through(DIAMOND).ends(Ends::Periodic).build()?;
    assert_eq!(listed(ring.at("1/2")?), "11/16, 11/16");
    assert_eq!(listed(ring.derivative().at(0)?), "0, 3/2");
    is(ring.coordinates()[1].at(1), "1");

    let through = || Curve::through([[0, 0], [0, 4], [9, 4]]);
    for (builder, parameters) in [
        (through(), "0, 1, 2"),
        (through().parameters([1, 2, 5]), "1, 2, 5"),
        (through().spacing(Spacing::Chord), "0, 4, 13"),
        (through().spacing(Spacing::Centripetal), "0, 2, 5"),
    ] {
        assert_eq!(
            listed(builder.build()?.coordinates()[0].knots()),
            parameters
        );
    }
    let steered = through()
        .left(End::vector(1, [1, 2]))
        .right(End::slope(3))
        .build()?;
    assert_eq!(listed(steered.derivative().at(0)?), "1, 2");
    assert_eq!(listed(steered.derivative().at(2)?), "3, 3");
    assert_eq!(
        listed(through().degree(1).extrapolate().build()?.at(3)?),
        "18, 4"
    );

    let arch = Curve::bezier(ARCH)?;
    assert_eq!(
        listed(arch.extrapolated_by(Extrapolation::Linear).at(2)?),
        "4, -4"
    );
    assert_eq!(listed(arch.to_bezier()?[0].concat()), "0, 0, 1, 2, 2, 0");
    let form: BSpline<Vec<Formula>> = arch.to_bspline()?;
    assert_eq!(listed(&form.knots), "0, 0, 0, 1, 1, 1");
    let again = Curve::bspline(form.knots, form.coefficients, form.degree)?;
    assert_eq!(listed(again.at("1/2")?), "1, 1");
    Ok(())
}

#[test]
fn curves_are_measured_and_meet() -> Outcome {
    let triangle = Curve::through([[0, 0], [4, 0], [0, 3]])
        .degree(1)
        .ends(Ends::Periodic)
        .build()?;
    is(triangle.length(0, 3), "12");
    is(triangle.area(), "6");
    assert_eq!(listed(triangle.nearest([1, -1])?.concat()), "1/4, 1/4");

    let arch = Curve::bezier(ARCH)?;
    is(arch.curvature()?.subs("x", "1/2"), "-2");
    let bowl = Curve::bezier([[0, 2], [1, 0], [2, 2]])?;
    assert_eq!(meetings(arch.meets(&bowl)?), "1/2 and 1/2 at (1, 1)");
    let half = Curve::bezier([[1.0, 1.0], [0.5, 1.0], [0.0, 0.0]])?;
    assert_eq!(meetings(arch.meets(&half)?), "0 to 1/2 and 0 to 1");
    let level = Spline::through([(0, "0.75"), (2, "0.75")]).build()?;
    assert_eq!(
        meetings(arch.meets_graph(&level)?),
        "1/4 and 1/2 at (1/2, 3/4), 3/4 and 3/2 at (3/2, 3/4)"
    );
    assert_eq!(
        meetings(Curve::bezier([[0, 0], [3, 2], [-1, 2], [2, 0]])?.crossings()?),
        "1/2 - 1/14*sqrt(21) and 1/2 + 1/14*sqrt(21) at (1, 6/7)"
    );
    Ok(())
}

#[test]
fn splines_and_curves_become_code() -> Outcome {
    let formats = [Format::C, Format::Python, Format::Excel];
    assert_eq!(formats.map(Format::name), ["c", "python", "excel"]);
    assert_eq!(formats.map(|format| format.name().parse()), formats.map(Ok));

    let ramp = Spline::through([(0, 1), (2, 2)]).build()?;
    let cell = "=IF(OR(A1<0,A1>2),NA(),1+A1*(0.5))";
    assert_eq!(ramp.code("ramp", Format::Excel)?, cell);
    assert_eq!(ramp.form(Form::Piecewise)?.export(Format::Excel), cell);
    assert!(
        ramp.code("ramp", Format::C)?
            .contains("double ramp(double x)")
    );
    assert!(ramp.code("ramp", Format::Python)?.contains("def ramp(x)"));
    assert_eq!(kind(ramp.code("ramp", Format::Latex)), ErrorKind::Invalid);
    assert_eq!(
        Curve::bezier([[0, 1], [2, 4]])?.code("line", Format::Excel)?,
        "=IF(OR(A1<0,A1>1),NA(),0+A1*(2))\t=IF(OR(A1<0,A1>1),NA(),1+A1*(3))"
    );
    Ok(())
}

#[test]
fn sessions_take_and_give_values() -> Outcome {
    fn written(value: &Value) -> String {
        let all = |items: &[Value]| listed(items.iter().map(written));
        match value {
            Value::Formula(formula) => formula.to_string(),
            Value::Spline(spline) => format!("spline on {}", listed(spline.knots())),
            Value::Curve(curve) => format!("curve from {}", listed(curve.at(0).unwrap())),
            Value::Function { parameters, body } => {
                format!("{} -> {}", listed(parameters), written(body))
            }
            Value::List(items) => format!("list {}", all(items)),
            Value::Tuple(items) => format!("tuple {}", all(items)),
            Value::Matrix(rows) => {
                format!("matrix {:?}", rows.iter().map(listed).collect::<Vec<_>>())
            }
            Value::Interval { ends, open } => format!("interval {} {open:?}", all(&ends[..])),
            Value::Infinity { is_negative } => format!("infinity {is_negative}"),
            Value::Text(text) => format!("text {text}"),
            other => panic!("{other:?}"),
        }
    }
    let mut session = Session::new();
    session.set("at", formula("1/2"))?;
    session.set("S", natural())?;
    session.set("C", Curve::bezier(ARCH)?)?;
    session.set("xs", vec![formula("1"), formula("a")])?;
    session.set(
        "f",
        Value::Function {
            parameters: vec![formula("t")],
            body: Box::new(formula("t^2").into()),
        },
    )?;
    session.set(
        "ray",
        Value::Interval {
            ends: Box::new([Value::Infinity { is_negative: true }, formula("0").into()]),
            open: [false, true],
        },
    )?;
    for (expression, expected) in [
        ("S(at)", "73/32"),
        ("S", "spline on 0, 1, 2"),
        ("C", "curve from 0, 0"),
        ("f", "t -> t^2"),
        ("f(xs)", "list 1, a^2"),
        ("C(at)", "tuple 1, 1"),
        (
            "matrix([[1, 2], [3, 4]])^2",
            r#"matrix ["7, 10", "15, 22"]"#,
        ),
        ("ray", "interval infinity true, 0 [false, true]"),
        ("\"word\"", "text word"),
    ] {
        let value = session.eval(expression)?;
        assert_eq!(written(&value), expected);
        session.set("copy", value)?;
        assert_eq!(written(&session.get("copy")?.unwrap()), expected);
    }
    assert!(session.get("missing")?.is_none());
    assert_eq!(session.messages(), "");
    session.eval("spline([0, 0, 1], [1, 1, 2])")?;
    assert!(session.messages().contains("warning"));
    Ok(())
}

#[test]
fn sessions_show_things_in_order() -> Outcome {
    let mut all = Vec::new();
    let run = Session::new().show("1/2; plot(x^2); check 1 > 2", |shown| all.push(shown))?;
    assert_eq!((run.output(), run.all_checks_hold()), ("", false));
    let [
        Shown::Result { text, latex, .. },
        Shown::Plot(picture),
        Shown::Text(verdict),
        Shown::Message(explanation),
    ] = &all[..]
    else {
        panic!("{all:?}")
    };
    assert_eq!(
        (text.as_str(), latex.as_deref()),
        ("1/2\n", Some(r"\frac{1}{2}"))
    );
    assert!(picture.contains("<svg") && explanation.contains("1 > 2"));
    assert_eq!(verdict, "fails: 1 > 2\n");
    Ok(())
}

#[test]
fn errors_have_kinds() {
    for (script, expected) in [
        ("1 +* 2", ErrorKind::Syntax),
        ("spline([0, 0, 1], [1, 2, 3])", ErrorKind::Invalid),
        ("1/0", ErrorKind::Undefined),
        ("spline([0, a, b], [1, 2, 3])", ErrorKind::NeedsAssumption),
        ("integrate(sin(sin(x)), x)", ErrorKind::Unsupported),
        ("9^9^9^9", ErrorKind::Limit),
        ("read(\"points.csv\")", ErrorKind::File),
    ] {
        assert_eq!(
            kind(Session::new().without_files().run(script)),
            expected,
            "{script}"
        );
    }
}

#[test]
fn cancelled_work_keeps_the_definitions() -> Outcome {
    let mut session = Session::new();
    Canceller::default().watch(|| session.run("a = 7"))?;
    let canceller = Canceller::new();
    let handle = canceller.clone();
    std::thread::spawn(move || handle.cancel()).join().unwrap();
    let stopped = canceller.watch(|| session.run("a = sum(1/k, k, 1, 10000)"));
    assert_eq!(kind(stopped), ErrorKind::Cancelled);
    assert_eq!(session.run("a")?.output(), "7\n");
    Ok(())
}

#[test]
fn documents_are_proofread() -> Outcome {
    use Standing::{Follows, Given, Holds, Skipped, Suspect, Wrong};
    let name = "second/json/notes.md";
    let findings: Vec<Finding> = verify_text("notes.md", &crate::text(name))?;
    let standings = [Given, Given, Follows, Given, Suspect, Holds, Wrong, Skipped];
    for found in [&findings, &verify(crate::path(name))?] {
        assert_eq!(
            found.iter().map(Finding::standing).collect::<Vec<_>>(),
            standings
        );
    }
    assert_eq!(
        listed(standings),
        "given, given, follows, given, suspect, holds, wrong, skipped"
    );
    let alarms = findings.iter().filter(|found| found.is_alarm());
    assert_eq!(listed(alarms.map(Finding::line)), "3, 5");

    let slip = &findings[4];
    assert_eq!(slip.file(), "notes.md");
    assert_eq!(slip.formula(), r"c = \frac{z - y + mh}{h^3}");
    assert_eq!(
        slip.reason(),
        "would follow from lines 1, 2 if this `+` were `-`"
    );
    assert_eq!(slip.correction(), Some(r"c = \frac{z - y - mh}{h^3}"));
    assert_eq!(
        slip.premises().collect::<Vec<_>>(),
        [("notes.md", 1), ("notes.md", 2)]
    );
    assert_eq!(
        findings[0].to_string(),
        "notes.md:1: given: h = b - a  (new)"
    );
    assert_eq!(kind(verify(crate::path("missing.md"))), ErrorKind::File);
    Ok(())
}
