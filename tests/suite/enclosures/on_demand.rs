//! Functions that are made from large splines, against the same ones made from the exact pieces.

use batten::Session;
use proptest::prelude::*;

use crate::support::{assert_outputs, output, seeded};

const DEGREES: [&str; 10] = [
    "degree = 2",
    "degree = 2, left = slope(1/2)",
    "degree = 2, ends = periodic",
    "degree = 4",
    "degree = 4, ends = periodic",
    "degree = 5",
    "degree = 5, ends = not_a_knot",
    "degree = 5, ends = periodic",
    "degree = 5, left = [slope(1), second(-2)], right = not_a_knot",
    "degree = 7, ends = not_a_knot",
];

const SPLINES: [&str; 9] = [
    "spline(xs, ys)",
    "spline(xs, ys, ends = not_a_knot, extrapolate = true)",
    "spline(xs, ys, extrapolate = constant)",
    "spline(xs, ys, ends = clamped(1, -1), extrapolate = linear)",
    "spline(xs, ys, ends = periodic, extrapolate = true)",
    "spline(xs, ys, degree = 1)",
    "spline(xs, ys, degree = 2)",
    "pchip(xs, ys)",
    "akima(xs, ys, extrapolate = constant)",
];

/// `F` is the spline, and `a` and `b` are its ends.
const QUERIES: [&str; 38] = [
    "solve(F(x) > 1, x)",
    "solve(F(x) <= 0 and x < a + 40, x)",
    "solve(abs(F(x) - 1) >= 1/2 or F'(x) > 1, x)",
    "solve(F''(x) < 0, x)",
    "solve(F(x)/(x - a - 7) > 0, x)",
    "roots(max(F(x), 0), a, a + 50)",
    "roots(abs(F(x)) - 1, a - 3, a + 50)",
    "roots(F(3x + 1) - 1/3, (a + 20)/3, b/3 + 20)",
    "roots(F(a + b - x) - F(x) - 1/7, a, a + 30)",
    "roots(F'(x), b - 20, b + 20)",
    "roots(piecewise(x < a + 9, F(x)^2, F(x) - 1/3), a, a + 30)",
    "extrema(F, a, a + 60)",
    "extrema(abs(F(x)), a + 1/2, a + 30)",
    "extrema(F(1 - x/2), 2 - 2b, 42 - 2b)",
    "[maximum(F), minimum(F(x)^2), minimum(abs(F(x) - 1))]",
    "maximum(min(F(x), 1/3))",
    "minimum(abs(F(x) - 9), a + 1/2, b)",
    "solve(F'''(2x) != 0 and xs[99]/2 <= x, x)",
    "minimum(max(F(x), (x - a)/10 - 1), a + 1/3, a + 30)",
    "maximum(F(x) - piecewise(x < a + 5, x - a, 1), a, a + 30)",
    "maximum(F(2x), a/2 - 1, b/2 + 1)",
    "integrate(max(F(x), 0), x, a + 1/3, a + 9)",
    "integrate(sign(F(x) - 1/3)*x, x, a + 8, a)",
    "integrate(F(2 - 3x), x, (2 - b)/3 - 4, (2 - a)/3)",
    "subs(integrate(F(x), x, a + 5/2, t), t = a + 31.1)",
    "subs(integrate(x*F(x), x, t - 2, t + 1), t = a + 50)",
    "roots(integrate(F(x) - 1/2, x, a + 3/2, t), a, a + 40, t)",
    "maximum(integrate(F(x) - 1/2, x, t, a + 20), a, b, t)",
    "subs(integrate(F(x), x), x = a + 44.4)",
    "subs(diff(F(60x + 5), x), x = (a + 5.3)/60)",
    "subs(diff(exp(F(x))/(2 + F(x)^2), x), x = a + 5.3)",
    "[degree(F), degree(F(x)*F'(x)), defect(F)]",
    "[smoothness(F), smoothness(F'), smoothness(F(x)*x + F(x - 1/2))]",
    "jumps(F, 3)",
    "jumps(F(x)^2, 2)",
    "pieces(F(x))[7]",
    "[limit(F(x), x, a + 9), limit(F''(x), x, a + 9, left), multiplicity(F(x) - F(a + 9), a + 9)]",
    "series(F(x), x, a + 9.5, 2)",
];

/// 102 points that end as they start. Values repeat, so there are flat runs and roots on knots.
fn data() -> impl Strategy<Value = String> {
    let run = (-1..3i32, prop_oneof![6 => Just(1), 1 => 2..6usize]);
    let steps = prop::collection::vec(1..4i32, 101);
    (-9..9i32, steps, prop::collection::vec(run, 101)).prop_map(|(start, steps, runs)| {
        let xs = steps.iter().scan(start, |x, step| {
            *x += step;
            Some(*x)
        });
        let xs: Vec<_> = std::iter::once(start).chain(xs).collect();
        let ys = runs.iter().flat_map(|&(y, n)| std::iter::repeat_n(y, n));
        let ys: Vec<_> = ys.take(101).chain([runs[0].0]).collect();
        format!("xs = {xs:?}; ys = {ys:?}; a = xs[0]; b = xs[101]")
    })
}

fn assert_same<'a>(data: &str, spline: &str, queries: impl Iterator<Item = &'a str>, digits: u32) {
    let mut session = Session::new();
    let definitions = format!("{data}; S = {spline}; P(x) = piecewise(S)");
    session.run(&definitions).unwrap();
    for query in queries {
        let [fast, exact] = ["S", "P"].map(|name| {
            let script = format!("decimal({}, {digits})", query.replace('F', name));
            let run = session.run(&script).map(|run| run.output().to_owned());
            run.map_err(|error| error.kind())
        });
        // The exact pieces of a periodic spline give no integral up to a symbol.
        if spline.contains("periodic, extrapolate") && query.contains(", t") {
            continue;
        }
        assert_eq!(fast, exact, "{query} of {spline} to {digits}\n{data}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(1) })]

    #[test]
    fn every_degree_gives_the_exact_digits(data in data(), digits in 2..40u32) {
        let queries = [
            "F([a, a + 1/3, xs[50], a + 77.7, b - 1/9, b])",
            "[F'(a), F'(b), F'(a + 9.25), integrate(F(x), x, a, b)]",
            "[maximum(F, a, a + 9), roots(F - 1/3, b - 9, b)]",
        ];
        for options in DEGREES {
            assert_same(&data, &format!("spline(xs, ys, {options})"), queries.into_iter(), digits);
        }
    }

    /// The exact side is slow, so each spline takes every sixth query.
    #[test]
    fn derived_functions_give_the_exact_digits(data in data(), digits in 2..30u32, first in 0..6usize) {
        for (spline, place) in SPLINES.into_iter().zip(first..) {
            assert_same(&data, spline, QUERIES.into_iter().skip(place % 6).step_by(6), digits);
        }
    }
}

const WAVES: &str =
    "k = 0..120; S = spline(k + k^2/1000, k^3 - 7floor(k^3/7)); P(x) = piecewise(S)";

#[test]
fn exact_results_and_verdicts_are_written_as_for_the_exact_spline() {
    for query in [
        "solve(F(x) > 6.5, x)[0]",
        "pieces(F(x))[3]",
        "jumps(F, 3)[5]",
        "integrate(F(x), x)",
        "subs(integrate(F(x), x, 2, t), t = 7/2)",
        "roots(F(2x + 1) - 3)[0]",
        "G(t) = integrate(F(x), x, 0, t); G(x)",
        "G(t) = integrate(F(x)*abs(x - 3), x, t, 1); [G, G(2), G'(5)]",
        "check smooth(F, 2)",
        "check smooth(F(x)^2 - x, 2)",
        "refute smooth(F, 3)",
        "refute smooth(F''', 0)",
    ] {
        let [fast, exact] =
            ["S", "P"].map(|name| output(&format!("{WAVES}; {}", query.replace('F', name))));
        assert_eq!(fast, exact.replace('P', "S"), "{query}");
    }
}

#[test]
fn roots_among_other_functions_are_those_of_the_exact_spline() {
    let queries = [
        "roots(F(x) - 3 - sin(x), 0, 12)",
        "solve(0 <= x <= 9 and exp(F(x)) > x, x)",
        "extrema(F(x)*cos(x), 1, 6)",
        "integrate(F(x)*sqrt(x), x, 0, 3)",
        "integrate(atan(F(x)) + asin(F(x)/9) + tanh(F(x)), x, 1/2, 3/2)",
        "integrate(max(F(x), 3 + sin(x)), x, 0, 4)",
    ];
    let spline = "spline(k + k^2/1000, k^3 - 7floor(k^3/7))";
    assert_same("k = 0..120", spline, queries.into_iter(), 15);
    // From SciPy. The root has no slope at 0.
    let error = format!("{WAVES}; decimal(maximum(abs(S(x) - sqrt(x)), 0, 3), 12)");
    assert_outputs(&[(&error, "4.28672089603")]);
}

#[test]
fn rounded_formulas_are_those_of_the_exact_spline() {
    for options in [
        "degree = 2",
        "extrapolate = linear",
        "extrapolate = constant",
    ] {
        let spline = format!("k = -60..60; S = spline(k/30, k^4/10^7 + k/50, {options})");
        for (fast, exact) in [
            ("S(x)", "piecewise(S)"),
            ("taylor(S)", "taylor(piecewise(S))"),
        ] {
            let rounded = |formula| output(&format!("{spline}; decimal({formula}, 6)"));
            assert_eq!(rounded(fast), rounded(exact), "{options}");
        }
    }
}

/// Each extreme lies within 10^-70 of the middle of a flat run, and only one of them on it.
#[test]
fn a_root_beside_a_short_decimal_is_rounded() {
    let wave = "k = 0..1249; S = spline(k, floor(k/50) - 2floor(k/100))";
    assert_outputs(&[(
        &format!("{wave}; decimal([roots(S', 524.2, 524.8), roots(S', 624.2, 624.8)], 6)"),
        "[[524.500], [624.5]]",
    )]);
}

#[test]
fn data_on_one_polynomial_give_that_polynomial() {
    let points = "k = 0..150; ys = k^4 - 3k";
    for (spline, expected) in [
        ("spline(k, ys, degree = 4)", "[-23/16, 4]"),
        (
            "spline(k, ys, degree = 5, ends = not_a_knot)",
            "[-23/16, 4]",
        ),
        ("spline(k, 2k, degree = 5)", "[1, 1]"),
    ] {
        assert_outputs(&[(
            &format!("{points}; S = {spline}; [S(1/2), degree(S)]"),
            expected,
        )]);
    }
    // Natural ends bend a quartic.
    assert_outputs(&[(&format!("{points}; degree(spline(k, ys, degree = 5))"), "5")]);
}

#[test]
fn a_running_integral_is_the_integral_up_to_each_bound() {
    let data = "k = 0..105; ys = k^3 - 7floor(k^3/7)";
    let periodic = format!("{data}; S = spline(k, ys, ends = periodic, extrapolate = true)");
    let running = output(&format!(
        "{periodic}; G(t) = integrate(S(x), x, 2, t); decimal(G(212))"
    ));
    let periods = format!("{periodic}; decimal(2integrate(S(x), x, 0, 105))");
    assert_eq!(running, output(&periods));
    // Its first two pieces are one.
    let merged = format!(
        "{data}; S = spline(k, ys, ends = not_a_knot); G(t) = integrate(S(x), x, 0, t); G(x)"
    );
    assert!(output(&merged).starts_with("piecewise(0 <= x <= 2,"));
}

#[test]
fn any_relation_on_many_pieces_is_decided_by_signs() {
    let spline = "k = 0..1100; S = spline(k, k^3 - 7floor(k^3/7), degree = 1)";
    assert_outputs(&[
        (
            &format!("{spline}; check S'(x) < 7"),
            "holds: S'(x) < 7  (where both sides are defined)",
        ),
        (
            &format!("{spline}; check S(x) != 7"),
            "holds: S(x) != 7  (for 0 <= x <= 1100)",
        ),
    ]);
    for claim in ["S'(x) < 5", "S(x) != 1/2", "S(x) == 7"] {
        assert!(
            output(&format!("{spline}; refute {claim}")).contains("false at x = "),
            "{claim}"
        );
    }
}

/// Its exact pieces have gigabytes.
#[test]
fn no_exact_piece_is_needed() {
    let data = "k = 0..3000; xs = k + (k^2 - 7floor(k^2/7))/17.000000000001; ys = xs^2";
    let quintic = format!("{data}; S = spline(xs, ys + k - 2floor(k/2), degree = 5)");
    assert_outputs(&[(
        &format!(
            "{quintic}; [degree(S), smoothness(S), len(solve(abs(S(x) - 5000) > 1000 and S(x) > 3, x))]; check smooth(S, 4)"
        ),
        "[5, 4, 2]\nholds: smooth(S, 4)",
    )]);
}
