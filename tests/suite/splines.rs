//! Cubic splines and their forms.

use itertools::Itertools;
use proptest::prelude::*;

use crate::oracle::{self, Number, derivative, list, numbers, points, ratio, rationals, whole};
use crate::support::{assert_errors, assert_holds, assert_outputs, messages, output, seeded};

const THREE: &str = "S = spline([(0, 1), (1, 3), (2, 2)]); ";

#[derive(Debug, Clone)]
enum End {
    Natural,
    NotAKnot,
    Slope(Number),
    Second(Number),
}

/// `None` is periodic.
type Ends = Option<[End; 2]>;

fn ends() -> impl Strategy<Value = Ends> {
    let end = prop_oneof![
        Just(End::Natural),
        Just(End::NotAKnot),
        rationals().prop_map(End::Slope),
        rationals().prop_map(End::Second)
    ];
    prop::option::weighted(0.8, prop::array::uniform2(end))
}

/// Defines `S`, after making the data periodic if the ends are.
fn definition(xs: &[Number], ys: &mut [Number], ends: &Ends) -> String {
    let spell = |end: &End| match end {
        End::Natural => "natural".to_owned(),
        End::NotAKnot => "not_a_knot".to_owned(),
        End::Slope(value) => format!("slope({value})"),
        End::Second(value) => format!("second({value})"),
    };
    if ends.is_none() {
        ys[0] = ys[ys.len() - 1].clone();
    }
    let options = ends
        .as_ref()
        .map_or("ends = periodic".to_owned(), |[left, right]| {
            format!("left = {}, right = {}", spell(left), spell(right))
        });
    format!("S = spline({}, {}, {options}); ", list(xs), list(ys))
}

/// The slopes from the textbook system, solved densely.
fn slopes_by_dense_solve(xs: &[Number], ys: &[Number], ends: &Ends) -> Vec<Number> {
    let n = xs.len() - 1;
    // Derivative k at one end of piece i, as a row in the slopes whose last entry is minus the constant.
    let form = |i: usize, k: usize, is_right: bool| {
        let (h, mut row) = (&xs[i + 1] - &xs[i], vec![whole(0); n + 2]);
        let chord = (&ys[i + 1] - &ys[i]) / &h;
        let (weights, scale) = match (k, is_right) {
            (1, _) => ([i64::from(!is_right), i64::from(is_right), 0], whole(1)),
            (2, false) => ([-4, -2, -6], h.recip()),
            (2, true) => ([2, 4, 6], h.recip()),
            _ => ([6, 6, 12], h.pow(-2)),
        };
        (row[i], row[i + 1], row[n + 1]) = (
            whole(weights[0]) * &scale,
            whole(weights[1]) * &scale,
            whole(weights[2]) * scale * chord,
        );
        row
    };
    let less = |a: Vec<Number>, b: Vec<Number>| a.iter().zip(b).map(|(a, b)| a - b).collect_vec();
    let equals = |mut row: Vec<Number>, value: &Number| {
        row[n + 1] += value;
        row
    };
    let mut rows = (1..n)
        .map(|i| less(form(i - 1, 2, true), form(i, 2, false)))
        .collect_vec();
    match ends {
        None => rows.extend([1, 2].map(|k| less(form(n - 1, k, true), form(0, k, false)))),
        Some(sides) => rows.extend(sides.iter().zip([(0, 1, false), (n - 1, n - 2, true)]).map(
            |(end, (i, next, is_right))| match end {
                End::Natural => form(i, 2, is_right),
                End::NotAKnot => less(form(i, 3, false), form(next, 3, false)),
                End::Slope(value) => equals(form(i, 1, is_right), value),
                End::Second(value) => equals(form(i, 2, is_right), value),
            },
        )),
    }
    oracle::solve(rows)
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn interpolates_is_c2_and_meets_its_ends((xs, mut ys) in points(4..=9), ends in ends()) {
        let flat = numbers(&output(&(definition(&xs, &mut ys, &ends) + "coefficients(S)")));
        let (pieces, last) = (flat.chunks(4).collect_vec(), xs.len() - 2);
        let left = |i: usize, k| derivative(pieces[i], k, &whole(0));
        let right = |i: usize, k| derivative(pieces[i], k, &(&xs[i + 1] - &xs[i]));
        for i in 0..=last {
            prop_assert_eq!([left(i, 0), right(i, 0)], [ys[i].clone(), ys[i + 1].clone()]);
            prop_assert!(i == last || [1, 2].into_iter().all(|k| right(i, k) == left(i + 1, k)));
        }
        let meets = |end: &End, at: &dyn Fn(usize) -> Number, next: Number| match end {
            End::Natural => at(2) == whole(0),
            End::NotAKnot => at(3) == next,
            End::Slope(value) => at(1) == *value,
            End::Second(value) => at(2) == *value,
        };
        match &ends {
            None => prop_assert!([1, 2].into_iter().all(|k| left(0, k) == right(last, k))),
            Some([a, b]) => prop_assert!(meets(a, &|k| left(0, k), left(1, 3)) && meets(b, &|k| right(last, k), left(last - 1, 3))),
        }
    }

    #[test]
    fn equals_a_dense_solve_by_slopes((xs, mut ys) in points(4..=8), ends in ends()) {
        let slopes = numbers(&output(&(definition(&xs, &mut ys, &ends) + "slopes(S)")));
        prop_assert_eq!(slopes, slopes_by_dense_solve(&xs, &ys, &ends));
    }

    #[test]
    fn every_form_reads_back_and_has_the_same_values((xs, mut ys) in points(2..=5), ends in ends()) {
        let spline = definition(&xs, &mut ys, &ends);
        let between = xs.iter().tuple_windows().map(|(a, b)| (a + a + b) / whole(3));
        let places = list(&xs.iter().cloned().chain(between).collect_vec());
        let values = output(&format!("{spline}S({places})"));
        for form in ["piecewise(S)", "taylor(S)", "taylor(S, about = right)", "moment_form(S)", "slope_form(S)", "dolya(S)", "truncated(S)"] {
            let printed = output(&format!("{spline}{form}"));
            prop_assert_eq!(&output(&format!("f(x) = {printed}; f({places})")), &values, "{}", form);
            assert_holds(&format!("{spline}F = {printed}; check F == S(x); check smooth(F, 2); check dolya(F) == taylor(F) == truncated(S)"));
        }
    }

    #[test]
    fn the_worked_solution_ends_in_the_splines_own_numbers((xs, mut ys) in points(2..=6), ends in ends()) {
        let spline = definition(&xs, &mut ys, &ends);
        for (method, unknown) in [("moments", "M"), ("slopes", "m")] {
            let steps = output(&format!("{spline}steps(S, by = {method})"));
            let (stated, solved) = steps.split_once("Back substitution").unwrap();
            let solution = solved.lines().filter(|line| line.starts_with(unknown)).join(", ");
            let rows = stated.lines().filter(|line| !line.starts_with('#') && line.contains(&format!("{unknown}["))).collect_vec();
            prop_assert_eq!(rows.len(), 2 * xs.len());
            assert_holds(&format!("{spline}found = [{solution}]; check rhs(found) == {method}(S); check subs([{}], found)", rows.join(", ")));
        }
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    /// A first value comes from the tree of matrix products; after `coefficients`, from the sweep.
    #[test]
    fn one_piece_on_demand_equals_the_full_sweep((xs, mut ys) in points(260..=300), ends in ends(), place in 0..255usize) {
        let (spline, x) = (definition(&xs, &mut ys, &ends), &xs[place] + ratio(1, 7));
        let printed = output(&format!("{spline}[S({x}), S''({x})]; coefficients(S)[{place}]; [S({x}), S''({x})]; check smooth(S, 2)"));
        let [lazy, piece, swept, verdict] = printed.lines().collect_array().unwrap();
        prop_assert_eq!(lazy, swept);
        prop_assert_eq!(numbers(lazy), [0, 2].map(|k| derivative(&numbers(piece), k, &ratio(1, 7))));
        prop_assert!(verdict.starts_with("holds"));
    }
}

#[test]
fn three_points_in_every_view() {
    for (query, expected) in [
        ("S(1/2)", "73/32"),
        (
            "pieces(S)",
            "[1 + 11/4*x - 3/4*x^3, -1/2 + 29/4*x - 9/2*x^2 + 3/4*x^3]",
        ),
        (
            "coefficients(S)",
            "[[1, 11/4, 0, -3/4], [3, 1/2, -9/4, 3/4]]",
        ),
        (
            "[smoothness(S), degree(S), defect(S), jumps(S, 3), knots(S), moments(S)]",
            "[2, 3, 1, [(1, 9)], [0, 1, 2], [0, -9/2, 0]]",
        ),
        ("limit(S'''(x), x, 1, left)", "-9/2"),
        (
            "x = [7, 8]; dolya(S)",
            "1/4 + 5*x - 9/4*x^2 + 3/4*abs(x - 1)^3",
        ),
        (
            "truncated(S, anchor = 1)",
            "3 + 1/2*(x - 1) - 9/4*(x - 1)^2 + 3/4*(x - 1)^3 - 3/2*min(x - 1, 0)^3",
        ),
        (
            "moment_form(S)",
            "piecewise(0 <= x <= 1, -3/4*x^3 + (1 - x) + 15/4*x, 1 < x <= 2, -3/4*(2 - x)^3 + 15/4*(2 - x) + 2*(x - 1))",
        ),
        ("S'''", "piecewise(0 <= x < 1, -9/2, 1 < x <= 2, 9/2)"),
        ("subs(S(2t + 1), t = -1/4)", "73/32"),
        ("(S - S')(1)", "5/2"),
        ("table(S, 0, 2, 3)", "[(0, 1), (1, 3), (2, 2)]"),
    ] {
        assert_eq!(output(&format!("{THREE}{query}")), expected, "{query}");
    }
}

#[test]
fn few_points_and_unusual_input() {
    assert_outputs(&[
        (
            "slopes(spline([1, 2, 3], [1.0, 3.0, 4.0]))",
            "[9/4, 3/2, 3/4]",
        ),
        (
            "pieces(spline([1, 2, 4], [1, 4, 16], ends = not_a_knot))",
            "[x^2, x^2]",
        ),
        (
            "pieces(spline([0, 2], [1, 5], ends = not_a_knot))",
            "[1 + 2*x]",
        ),
        (
            "pieces(spline([0, 1], [0, 1], ends = clamped(0, 0)))",
            "[3*x^2 - 2*x^3]",
        ),
        ("pieces(spline([0, 1], [4, 4], ends = periodic))", "[4]"),
        ("coefficients(spline([0, 2], [1, 5]))", "[[1, 2, 0, 0]]"),
        (
            "slopes(spline([1, 2.75, 3], [1, 15, 1], ends = periodic))",
            "[-48, -48, -48]",
        ),
        ("spline([2, 0, 1, 0], [2, 1, 3, 1])(1/2)", "73/32"),
        (
            "spline([0, 1, 2], [1, 3, 2], extrapolate = true)([-1, 3])",
            "[-1, 1]",
        ),
        (
            "S = spline([0, 1, 3], [1, 3, 1], ends = periodic, extrapolate = true); [S(-7/2) - S(5/2), S'(3), jumps(S, 3)]",
            "[0, 1, [(0, -18), (1, 18)]]",
        ),
        (
            "S = spline([0, 1, 3], [1, 3, 1], ends = periodic, extrapolate = true); integrate(S(x), x, -3, 6)",
            "18",
        ),
        (
            "decimal(spline([0, 1, 2, 3], exp)'(0), 12)",
            "1.46599761417",
        ),
        (
            "pieces(spline([0, pi/2, pi], sin))[0]",
            "3*x/pi - 4*x^3/pi^3",
        ),
    ]);
    assert_errors(&[
        (
            "spline([0, 1, 1, 2], [0, 541, 773, 0])",
            "x = 1 comes with two different values, 541 and 773",
        ),
        (
            "spline([0, 1, 2], [0, 1, 2], ends = periodic)",
            "equal first and last values",
        ),
        ("spline([0, 1, 2], [1, 3, 2])(3)", "extrapolate"),
        (
            "f(x) = taylor(spline([0, 1, 2], [1, 3, 2])); f(3)",
            "extrapolate",
        ),
        (
            "spline([0, 1, 2], [1, 3, 2])'''(1)",
            "-9/2 from the left and 9/2 from the right",
        ),
        ("spline([1], [1])", "at least 2 distinct points"),
        ("spline([0, 1], [1, 2, 3])", "2 x values but 3"),
        ("spline([0, a], [1, 2])", "assume"),
        ("dolya(spline([0, 1], [x, 2]))", "its variable"),
        ("dolya(piecewise(x <= 541, 0, 1))", "at the knot 541"),
        ("dolya(piecewise(x == 3, 1, 0))", "at the knot 3"),
        (
            "dolya(piecewise(x < 0, 0, x > 1, 0))",
            "undefined from 0 to 1",
        ),
    ]);
}

#[test]
fn symbolic_splines_meet_their_conditions() {
    assert_outputs(&[
        (
            "assume h > 0; moments(spline([0, h, 2h], [a, b, c]))",
            "[0, 3*(a - 2*b + c)/(2*h^2), 0]",
        ),
        (
            "slopes(spline([0, 1, 2], [0, 1, 0], ends = clamped(p, q)))",
            "[p, -1/4*p - 1/4*q, q]",
        ),
    ]);
    for (options, values, ends) in [
        ("ends = natural", "[a, b, c, d]", "S''(k0) == S''(k3) == 0"),
        (
            "ends = clamped(p, q)",
            "[a, b, c, d]",
            "[S'(k0), S'(k3)] == [p, q]",
        ),
        (
            "ends = periodic",
            "[a, b, c, a]",
            "[S'(k0), S''(k0)] == [S'(k3), S''(k3)]",
        ),
        ("ends = not_a_knot", "[a, b, c, d]", "smooth(S, 3)"),
    ] {
        assert_holds(&format!(
            "assume k0 < k1 < k2 < k3; S = spline([k0, k1, k2, k3], {values}, {options})
            check S([k0, k1, k2, k3]) == {values}; check smooth(dolya(S), 2); check {ends}"
        ));
    }
}

/// Without a width, large numbers are reduced in batches while streaming; with one, each by itself.
#[test]
fn streamed_output_equals_laid_out_output() {
    let script = "S = spline((0..500)^2/10, (0..500)*floor((0..500)/7)); dolya(S); taylor(S)";
    let laid_out = batten::Session::new()
        .with_width(usize::MAX / 4)
        .run(script)
        .unwrap();
    assert!(laid_out.output().len() > 1_000_000 && laid_out.output().trim_end() == output(script));
}

#[test]
fn a_partial_answer_says_so() {
    let spline = "S = spline([0, 1, 2, 3], [1, 3, 2, 0]); ";
    for (script, note) in [
        ("knots(x - floor(x))", "only its knots from -1 to 2"),
        ("pieces(x - floor(x))", "only its pieces from -1 to 2"),
        ("jumps(x - floor(x), 0)", "in one period"),
        ("knots(floor(x^2))", "steps of `floor` are missing"),
        ("jumps(floor(x), 0)", "steps of `floor` are missing"),
        ("moment_form(dolya(S))", "written in powers"),
        ("slope_form(dolya(S))", "written in powers"),
    ] {
        let said = messages(&format!("{spline}{script}"));
        assert!(said.contains(note), "{script}\n{said}");
    }
    for script in [
        "knots(piecewise(0 <= x <= 5, x - floor(x)))",
        "moment_form(piecewise(0 <= x <= 3, dolya(S)))",
        "moment_form(S); moment_form(bspline(0..4)); knots(S); jumps(S, 3)",
    ] {
        assert_eq!(messages(&format!("{spline}{script}")), "", "{script}");
    }
}

#[test]
fn a_periodic_spline_goes_on_in_a_far_range_with_one_end() {
    let wave = "P = spline([0, 1, 2], [-1, 1, -1], ends = periodic, extrapolate = true)";
    for range in ["100, infinity", "-infinity, -100"] {
        assert_holds(&format!("{wave}; check maximum(P, {range}) == 1"));
        assert_errors(&[(&format!("{wave}; roots(P, {range})"), "for ever")]);
    }
}

#[test]
fn a_b_spline_takes_one_degree() {
    assert_errors(&[(
        "bspline(0..3, [1, 2], 1, degree = 3)",
        "two different degrees",
    )]);
}
