//! Least squares, smoothing, and extrapolation by a constant or a tangent.

use itertools::Itertools;
use proptest::prelude::*;

use crate::support::{
    assert_errors, assert_holds, assert_outputs, error, floats, output, printed_by, python, seeded,
};

/// `xs`, `ys` and `ws`. An x may repeat.
fn observations() -> impl Strategy<Value = Vec<(i64, i64, i64)>> {
    prop::collection::vec((0..=12i64, -9..9i64, 1..4i64), 2..14).prop_map(|mut rows| {
        rows[0].0 = 0;
        rows[1].0 = 12;
        rows
    })
}

fn lists(rows: &[(i64, i64, i64)]) -> String {
    let (xs, ys, ws): (Vec<i64>, Vec<i64>, Vec<i64>) = rows.iter().copied().multiunzip();
    format!(
        "xs = {xs:?}; ys = {ys:?}; ws = {ws:?}; n = {}\n",
        rows.len() - 1
    )
}

/// Uneven x from `start` on, and a noisy wave.
fn noisy(count: usize, start: f64) -> String {
    let point = |k: usize| {
        let k = k as f64;
        format!(
            "({:.3}, {:.3})",
            start + k + 0.4 * (5.0 * k).sin(),
            (k / 9.0).sin() + 0.2 * (k * k).sin()
        )
    };
    format!("[{}]", (0..count).map(point).join(", "))
}

proptest! {
    #![proptest_config(seeded(60))]

    /// In the basis of truncated powers, a fit exists if the Gram matrix is regular, and its
    /// residual is orthogonal to each of them.
    #[test]
    fn least_squares_solves_the_normal_equations(rows in observations(), inner in prop::collection::vec(1..12i64, 0..4), degree in 1..=3usize) {
        let inner = inner.into_iter().sorted().dedup_with_count().flat_map(|(count, knot)| (0..count.min(degree + 1)).map(move |k| (knot, k))).collect_vec();
        let value = |x: i64| {
            let powers = (0..=degree).map(move |k| x.pow(k as u32));
            let truncated = inner.iter().map(move |&(knot, k)| if x > knot { (x - knot).pow((degree - k) as u32) } else { 0 });
            powers.chain(truncated).collect_vec()
        };
        let size = degree + 1 + inner.len();
        let entry = |i: usize, j: usize| rows.iter().map(|row| value(row.0)[i] * value(row.0)[j]).sum::<i64>();
        let gram = (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect_vec()).collect_vec();
        let knots = inner.iter().map(|knot| knot.0).collect_vec();
        let mut script = lists(&rows) + &format!("S = fit(xs, ys, knots = {knots:?}, degree = {degree}, weights = ws); r = ws*(ys - S(xs))\n");
        if output(&format!("det({gram:?})")) == "0" {
            prop_assert!(error(&script).contains("too few data"));
            return Ok(());
        }
        for i in 0..size {
            let column = rows.iter().map(|row| value(row.0)[i]).collect_vec();
            script += &format!("b = {column:?}; check sum(r[k]*b[k], k, 0, n) == 0\n");
        }
        assert_holds(&script);
    }

    /// Reinsch: it is natural, and its third derivative jumps by the weighted residuals over the smoothing.
    #[test]
    fn smoothing_balances_the_residuals(rows in observations(), smoothing in 1..50) {
        let mut script = lists(&rows) + &format!(
            "S = fit(xs, ys, smoothing = {smoothing}/7, weights = ws, extrapolate = linear); r = ws*(ys - S(xs))
            check smooth(S, 2)\n"
        );
        for x in rows.iter().map(|row| row.0).unique() {
            let residuals = rows.iter().positions(|row| row.0 == x).map(|k| format!("r[{k}]")).join(" + ");
            script += &format!("check {smoothing}/7*(S'''({x} + 1/2) - S'''({x} - 1/2)) == {residuals}\n");
        }
        assert_holds(&script);
    }
}

#[test]
fn fits_of_symbols_and_special_data() {
    assert_outputs(&[
        (
            "pieces(fit([0, 1, 2], [a, b, c], degree = 1))",
            "[5/6*a + 1/3*b - 1/6*c + (1/2*c - 1/2*a)*x]",
        ),
        (
            "assume p > 0; fit([0, 1, 2], [0, 1, 0], smoothing = p)(1)",
            "(3*p + 1)/(9*p + 1)",
        ),
        (
            "fit([0, 1, 1, 2], [0, 1, 3, 0], smoothing = 0)([0, 1, 2])",
            "[0, 2, 0]",
        ),
        (
            "fit(0..3, [1, 2, 4, 8], degree = 0, knots = [1])([1, 2])",
            "[3/2, 6]",
        ),
        (
            "fit(0..3, [0, 1, 2, 99], degree = 1, weights = [1, 1, 1, 0])(3)",
            "3",
        ),
        ("decimal(fit(0..500, 2x + 1, smoothing = 3)(7/2))", "8"),
    ]);
    assert_errors(&[
        (
            "fit([0, 1, 2, 3, 8, 9], 1..6, knots = [4, 5.5, 6.5], degree = 1)",
            "between 4 and 6.5",
        ),
        ("fit([0, 1], [1, 2])", "needs 4 distinct x there, and has 2"),
        (
            "fit(0..5, 0..5, knots = [0, 2])",
            "give only the inner knots",
        ),
        (
            "fit(0..5, 0..5, knots = [2, 2, 2], degree = 1)",
            "given 3 times",
        ),
        ("fit(0..5, 0..5, knots = 3)", "list the inner knots"),
        ("fit([1, 1], [1, 2], degree = 0)", "at least 2 distinct x"),
        ("fit(0..2, 0..2, weights = [1, -1, 1])", "item 1 is -1"),
        ("fit(0..2, 0..2, weights = [1])", "but 1 weights"),
        ("fit(0..2, 0..2, smoothing = -1)", "cannot be negative"),
        ("fit(0..2, 0..2, smoothing = 1, knots = [1])", "give either"),
        ("spline([0, 1, 1], [0, 1, 2])", "`fit("),
    ]);
}

#[test]
fn decimals_of_a_large_fit_are_those_of_the_exact_one() {
    let cases = [
        (300, "knots = 1700000000 + 25*(1..11)"),
        (300, "knots = 1700000000 + [100, 100, 200], degree = 5"),
        (30, "smoothing = 3"),
        (30, "smoothing = 10^30"),
        (30, "smoothing = 10^-30"),
    ];
    for ((count, options), digits) in cases.into_iter().cartesian_product([15, 70]) {
        let values =
            "[S(1700000003.3), S'(1700000020), integrate(S(x), x, 1700000001, 1700000025)]";
        let printed = output(&format!(
            "S = fit({}, {options}); decimal({values}, {digits}); {values}; decimal(ans, {digits})",
            noisy(count, 1.7e9)
        ));
        assert_eq!(printed.lines().next(), printed.lines().last(), "{options}");
    }
}

#[test]
#[ignore = "needs Python with SciPy"]
fn fits_agree_with_scipy() {
    let cases = printed_by(python().arg(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/peers/scipy_fits.py"
    )));
    assert!(cases.lines().count() > 20);
    for (call, expected) in cases.lines().map(|line| line.split_once(" => ").unwrap()) {
        let ours = floats(&output(&format!("decimal({call})")));
        let pairs = ours.iter().zip_eq(floats(expected));
        assert!(
            pairs.into_iter().all(|(a, b)| (a - b).abs() < 1e-8),
            "{call}\n{ours:?}\n{expected}"
        );
    }
}

#[test]
fn every_scheme_goes_on_by_its_end_values_or_tangents() {
    let data = "[0, 1, 3, 4, 6], [1, 3, 2, 5, 1]";
    let builders = [
        format!("spline({data}"),
        format!("spline({data}, ends = periodic"),
        format!("spline({data}, degree = 2"),
        format!("pchip({data}"),
        format!("akima({data}"),
        format!("makima({data}"),
        format!("hermite({data}, 1..5"),
        format!("fit({data}, knots = [2], degree = 2"),
        "bspline([0, 0, 0, 2, 6, 6, 6], [1, a, 2, b], 2".to_owned(),
        "spline((0..120)/20, (0..120)^2/7".to_owned(),
    ];
    for builder in builders {
        assert_holds(&format!(
            "S = {builder}); K = {builder}, extrapolate = constant); L = {builder}, extrapolate = linear)
            check K([-2, 5/2, 9]) == S([0, 5/2, 6]) and K'(7) == 0
            check L([-2, 5/2, 9]) == [S(0) - 2S'(0), S(5/2), S(6) + 3S'(6)] and L'(7) == S'(6) and L''(-1) == 0
            check integrate(K(x), x, -1, 8) == S(0) + integrate(S(x), x, 0, 6) + 2S(6)
            check subs(dolya(L), x = 9) == L(9) and subs(piecewise(K), x = -3) == S(0)"
        ));
    }
    assert_outputs(&[
        (
            "roots(pchip(1..3, [1, 3, 5], extrapolate = constant) - 5)",
            "[interval(3, infinity)]",
        ),
        (
            "smoothness(spline(1..3, [1, 3, 2], extrapolate = constant))",
            "0",
        ),
        (
            "bezier([(0, 0), (1, 2), (2, 0)], extrapolate = linear)(2)",
            "(4, -4)",
        ),
    ]);
    assert_errors(&[(
        "spline(0..120, 0..120, extrapolate = constant)'(120)",
        "undefined at 120",
    )]);
}

#[test]
fn a_large_fit_that_jumps_has_its_value_from_the_left() {
    let steps =
        "F = fit(0..12, [1, 1, 0, 2, 3, 4, 5, 6, 7, 8, 9, 1, 2], knots = 1..11, degree = 0)";
    assert_holds(&format!(
        "{steps}
        check roots(F) == roots(piecewise(F))
        check roots(F, 2, 4) == [2]
        check maximum(F, 10, 12) == 9
        check minimum(F, 2, 4) == 0"
    ));
    let message = error(&format!("{steps}; maximum(F(x) - x/2)"));
    assert!(message.contains("approaches 9/2"), "{message}");
}

#[test]
fn without_smoothing_an_end_of_weight_zero_is_reached_along_the_tangent() {
    assert_holds(
        "S = fit(0..4, [9, 3, 2, 5, 9], weights = [0, 1, 1, 1, 0], smoothing = 0)
        T = spline(1..3, [3, 2, 5], extrapolate = linear)
        check knots(S) == 0..4; check S(x) == T(x)",
    );
}
