//! The decimals of large splines, against those of the exact values. `simplify` works a value out.

mod on_demand;

use itertools::Itertools;
use proptest::prelude::*;

use crate::support::{assert_errors, assert_holds, assert_outputs, output, seeded};

const BUILDERS: [&str; 11] = [
    "spline(xs, ys)",
    "spline(xs, ys, ends = not_a_knot)",
    "spline(xs, ys, ends = periodic)",
    "spline(xs, ys, ends = clamped(0.5, -2))",
    "spline(xs, ys, left = derivative(3, 1), right = second(0.25))",
    "spline(xs, ys, left = not_a_knot, right = derivative(3, -1))",
    "spline(xs, ys, degree = 1)",
    "pchip(xs, ys)",
    "akima(xs, ys)",
    "makima(xs, ys)",
    "hermite(xs, ys, 1 - ys)",
];

/// Each is asked of the spline `S`, and of `piecewise(S)`, which is exact from the start.
const QUERIES: [&str; 12] = [
    "F(xs[0..100] + steps/3)",
    "F(xs)",
    "table(F, xs[0], xs[101], 9)",
    "[F'(xs[50] + steps[50]/2), F''(xs[7] + steps[7]/4)]",
    "integrate(F(x), x, xs[0], xs[101])",
    "integrate((F(x) - 1)^2*x, x, xs[9] + steps[9]/7, xs[3])",
    "[maximum(F), minimum(F), maximum(abs(F(x) - 1))]",
    "roots(F - 1/2)",
    "roots(F)",
    "extrema(F)",
    "intersect(F, spline([xs[2], xs[20]], [0, 1]))",
    "coefficients(F)",
];

/// 102 points. Values repeat, so there are flat runs, roots on knots and equal maxima.
fn data(scales: &'static [i32]) -> impl Strategy<Value = String> {
    let step =
        (1..4, prop::sample::select(scales)).prop_map(|(digit, scale)| format!("{digit}e{scale}"));
    let run = (
        prop::sample::select(&["0", "0.5", "1", "-0.25", "0.731"][..]),
        prop_oneof![3 => Just(1), 1 => 2..30usize],
    );
    (
        prop::collection::vec(step, 101),
        prop::collection::vec(run, 101),
    )
        .prop_map(|(steps, runs)| {
            let ys = runs
                .iter()
                .flat_map(|&(y, count)| std::iter::repeat_n(y, count))
                .take(101)
                .collect_vec();
            let knots = "knot(k) = sum(steps[0..k - 1]*1) + 2019.5; xs = [2019.5, REST]";
            let rest = (1..=101).map(|k| format!("knot({k})")).join(", ");
            format!(
                "steps = [{}]; ys = [{}, {}]; {}",
                steps.join(", "),
                ys.join(", "),
                ys[0],
                knots.replace("REST", &rest)
            )
        })
}

/// The exact side is slow, so each builder takes every third query.
fn assert_same_digits(data: &str, index: usize, digits: u32) {
    let builder = BUILDERS[index];
    let mut session = batten::Session::new();
    session
        .run(&format!("{data}; S = {builder}; P(x) = piecewise(S)"))
        .unwrap();
    for query in QUERIES
        .iter()
        .skip(index % 3)
        .step_by(3)
        .filter(|query| !query.contains("coefficients") || !builder.contains("degree"))
    {
        let [fast, exact] = ["S", "P"].map(|name| {
            let script = format!("decimal({}, {digits})", query.replace('F', name));
            session
                .run(&script)
                .map(|run| run.output().to_owned())
                .map_err(|error| error.kind())
        });
        assert_eq!(fast, exact, "{query} of {builder}\n{data}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(1) })]

    #[test]
    fn even_steps_give_the_exact_digits(data in data(&[0]), digits in 2..20u32) {
        (0..BUILDERS.len()).for_each(|k| assert_same_digits(&data, k, digits));
    }

    #[test]
    fn wild_steps_give_the_exact_digits(data in data(&[-9, -1, 0, 0, 0, 0, 0, 0, 0, 9]), digits in 10..40u32) {
        [0, 1, 2, 6, 7, 8].into_iter().for_each(|k| assert_same_digits(&data, k, digits));
    }
}

const WAVES: &str =
    "k = 0..120; S = spline(k + k^2/1000, k^3 - 7floor(k^3/7)); P(x) = piecewise(S)";

#[test]
fn exact_results_are_written_as_for_the_exact_spline() {
    for query in [
        "maximum(F)",
        "roots(F - 3)[4]",
        "F(x) - 1",
        "diff(F(x), x)",
        "integrate(F(x), x, 3, 7)",
        "1/F(2.5)",
    ] {
        let [fast, exact] =
            ["S", "P"].map(|name| output(&format!("{WAVES}; {}", query.replace('F', name))));
        assert_eq!(fast, exact, "{query}");
    }
}

#[test]
fn rounded_formulas_and_verdicts_are_those_of_the_exact_spline() {
    let same = |fast: &str, exact: &str| {
        assert_eq!(
            output(&format!("{WAVES}; {fast}")),
            output(&format!("{WAVES}; {exact}")),
            "{fast}"
        );
    };
    same("decimal(S, 8)", "decimal(taylor(P), 8)");
    same(
        "T = taylor(S); export(decimal(T, 20), maple)",
        "export(decimal(taylor(P), 20), maple)",
    );
    same(
        "decimal([moments(S), slopes(S), inflections(S)])",
        "decimal([moments(P), slopes(P), inflections(P)])",
    );
    for claim in [
        "F(x) < 9",
        "F(x) < 6.5",
        "abs(F(x) - 3) <= 5",
        "F(x) >= minimum(F)",
        "F(x) > F(x) - 1",
        "F(3.5) > F(4.5)",
    ] {
        let [fast, exact] =
            ["S", "P"].map(|name| output(&format!("{WAVES}; check {}", claim.replace('F', name))));
        assert_eq!(fast, exact.replace('P', "S"));
    }
}

/// An exact solve of any of these would take minutes.
#[test]
fn ties_need_no_exact_solve() {
    let knots = "k = 0..3000; xs = k + (k^3 - 997floor(k^3/997))/1000.000000000001";
    for (script, expected) in [
        (
            "S = spline(xs, 2xs + 1); decimal([S(1500.5), S''(7.25), roots(S - 8)[0]])",
            "[3002, 0, 3.5]",
        ),
        (
            "S = spline(xs, max(1 - k, 0) + 2.5); decimal(S(2900.5), 4)",
            "2.500",
        ),
        (
            "S = spline(xs, max(1 - k, 0) + 2.5); len(roots(S - 2.5))",
            "3000",
        ),
        (
            "S = spline(xs, k); r = roots(S - 1500); decimal(min(abs(r - xs[1500])))",
            "0",
        ),
        (
            "S = spline(xs, k^2); decimal([S''(xs[3000]), S''(0)])",
            "[0, 0]",
        ),
    ] {
        assert_outputs(&[(&format!("{knots}; {script}"), expected)]);
    }
}

#[test]
fn irrational_knots_give_decimals() {
    // From SciPy's natural spline on the same nodes.
    let spline = |n: u32| {
        format!(
            "f(x) = 1/(1 + 25x^2); S = spline(cos((2*(0..{}) + 1)*pi/{}), f)",
            n - 1,
            2 * n
        )
    };
    assert_eq!(
        output(&format!("{}; decimal(S(0.1), 12)", spline(7))),
        "0.916393341931"
    );
}

/// What each query prints, or the first line of its error, is the same for `S` and its exact form.
fn assert_same_answers(spline: &str, queries: &[&str]) {
    let mut session = batten::Session::new();
    session
        .run(&format!("{spline}; P(x) = piecewise(S)"))
        .unwrap();
    for query in queries {
        let [fast, exact] = ["S", "P"].map(|name| {
            let run = session.run(&format!("decimal({})", query.replace('F', name)));
            run.map(|run| run.output().to_owned())
                .map_err(|error| error.to_string().lines().next().map(str::to_owned))
        });
        assert_eq!(fast, exact, "{query} of {spline}");
    }
}

/// It begins and ends with a flat run.
const STEPS: &str =
    "k = 0..104; xs = k + k^2/1000; j = min(max(k, 4), 100); ys = j^3 - 7floor(j^3/7)";

#[test]
fn an_extrapolated_spline_needs_no_range() {
    for builder in [
        "spline(xs, ys,",
        "pchip(xs, ys,",
        "spline(xs, ys + k/50, degree = 1,",
    ] {
        assert_same_answers(
            &format!("{STEPS}; S = {builder} extrapolate = true)"),
            &[
                "roots(F - 1)",
                "roots(F(x) - 10^6)",
                "roots(F(x) + x, -infinity, -3)",
                "roots(F(x) - x/100, 100, infinity)",
                "extrema(F)",
                "maximum(F)",
                "minimum(F)",
                "maximum(F, 50, infinity)",
                "minimum(F, -infinity, 50)",
                "minimum(F(x) + x^4)",
            ],
        );
    }
}

#[test]
fn a_derivative_that_jumps_has_no_value_at_its_knots() {
    for (builder, primes) in [
        ("spline(xs, ys)", "'''"),
        ("pchip(xs, ys)", "''"),
        ("spline(xs, ys, degree = 1)", "'"),
    ] {
        let queries = [
            "roots(G(x))",
            "roots(G(x) - x/10)",
            "roots(G(x), xs[2], xs[9])",
            "maximum(G(x))",
            "minimum(G(x), 3.5, 4)",
            "maximum(abs(G(x)))",
            "maximum(G(x) + x)",
            "minimum(G(x) + 1000(x - 7.5)^2)",
        ]
        .map(|query| query.replace('G', &format!("F{primes}")));
        assert_same_answers(
            &format!("{STEPS}; S = {builder}"),
            &queries.each_ref().map(String::as_str),
        );
    }
}

#[test]
fn extremes_that_tie_are_those_of_the_exact_spline() {
    for spline in [
        "spline(k, abs(k - 4floor(k/4) - 2)/3, ends = periodic)",
        "spline(k, abs(k - 4floor(k/4) - 2)/3)",
        "spline(k, k - 2floor(k/2), ends = periodic)",
        "spline((k - 52)^3, 1/(3 + abs(k - 52)))",
    ] {
        assert_same_answers(
            &format!("k = 0..104; S = {spline}"),
            &[
                "[maximum(F), minimum(F), maximum(abs(F(x) - 1/7))]",
                "maximum(F), 50",
                "simplify(minimum(F))",
                "[minimum(abs(F(x) - 1/7)), minimum(abs(F(x) - 7)), minimum((F(x) - 1/7)^2)]",
            ],
        );
    }
}

#[test]
fn a_slope_is_zero_by_symmetry_only_if_the_ends_mirror_too() {
    for ends in [
        "ends = natural",
        "ends = periodic",
        "ends = clamped(2, -2)",
        "ends = clamped(2, 2)",
        "ends = second(1, -1)",
        "left = not_a_knot",
    ] {
        assert_same_answers(
            &format!("k = -52..52; S = spline(k^3, 1/(1 + k^2), {ends})"),
            &["F'(0)", "maximum(F, -1, 1)"],
        );
    }
    // Its exact solve is past the limit.
    let huge = "k = -30000..30000; S = spline(k*10^400 + k^3, 1/(1 + k^2))";
    assert_outputs(&[(&format!("{huge}; S'(0)"), "0")]);
}

const SINE: &str = "S = spline((0..120)/40, sin)";

/// The digits are those of mpmath at 50 digits, on a spline of its own.
#[test]
fn a_large_spline_mixes_with_elementary_functions() {
    for (spline, query, expected) in [
        (
            SINE,
            "maximum(abs(S(x) - sin(x))), 25",
            "4.330318185939130039722685e-6",
        ),
        (
            SINE,
            "maximum(abs(S(x) - sin(x))), 35",
            "4.3303181859391300397226849820982401e-6",
        ),
        (
            SINE,
            "integrate(abs(S(x) - sin(x)), x, 0, 3)",
            "9.29314208152738e-8",
        ),
        (
            WAVES,
            "integrate(sqrt(1 + S'(x)^2), x, 0, 134.4), 25",
            "482.0227294587510222481574",
        ),
        (
            WAVES,
            "integrate(sqrt(1 + S'(x)^2), x, 7.5, 5), 35",
            "-9.8366267893136133981271964126592131",
        ),
        (
            WAVES,
            "integrate(exp(-S(x))*cos(x)/(1 + x^2), x, 0, 20), 25",
            "0.3980930228217987815456760",
        ),
        (
            WAVES,
            "integrate(log(S(x) + 5)*cbrt(x) + tan(S(x)/9) + acos(S(x)/10) + 2^S(x), x, 1, 9), 25",
            "243.0428526260362053874155",
        ),
        (
            WAVES,
            "maximum(S(x)*exp(-x/50)), 25",
            "6.552016395558887477830849",
        ),
        (
            WAVES,
            "minimum(S(x)/(2 + sin(x))), 25",
            "-0.2291382965294409671938845",
        ),
    ] {
        assert_outputs(&[(&format!("{spline}; decimal({query})"), expected)]);
    }
}

#[test]
fn an_error_bound_of_a_large_spline_is_proved_or_refuted() {
    let claim = |bound: &str| format!("{SINE}; check abs(S(x) - sin(x)) <= {bound}");
    assert_holds(&claim("4.33031818594e-6"));
    assert!(output(&claim("4.33031818593e-6")).starts_with("fails"));
}

#[test]
fn what_is_not_analytic_is_left_to_the_exact_methods() {
    let line = "S = spline(0..120, 0..120, degree = 1)";
    let query = |query: &str| format!("{line}; {query}");
    assert_errors(&[
        (
            &query("decimal(integrate(1/(S(x) - 2.5), x, 0, 3))"),
            "diverges",
        ),
        (
            &query("decimal(integrate(sqrt(S(x) - 2), x, 0, 3))"),
            "undefined",
        ),
        (&query("decimal(maximum(1/(S(x) - 2.5)))"), "unbounded"),
    ]);
    assert_outputs(&[
        (
            &query("decimal(integrate(sqrt(S(x)), x, 0, 1))"),
            "0.666666666666667",
        ),
        (&query("integrate(S(x)*exp(x), x, 0, 1)"), "1"),
    ]);
}

#[test]
fn an_unspecified_function_beside_a_large_spline_keeps_its_derivative() {
    assert_holds(
        "S = spline(0..100, 0..100); f = function()
        check subs(diff(S(x) + f(x), x), x = 1) == 1 + f'(1)",
    );
}
