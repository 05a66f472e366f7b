//! Roots, intersections, extremes and algebraic numbers.

use itertools::Itertools;
use proptest::prelude::*;

use crate::oracle::{
    Number, derivative, list, numbers, points, ratio, rationals, sturm_count, whole,
};
use crate::support::{assert_errors, assert_holds, assert_outputs, output, seeded};

fn polynomial(coefficients: &[Number]) -> String {
    coefficients
        .iter()
        .enumerate()
        .map(|(k, c)| format!("({c})*x^{k}"))
        .join(" + ")
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn planted_roots_come_back_exactly(planted in prop::collection::btree_map(rationals(), 1..=3i32, 1..=4), (xs, _) in points(3..=3)) {
        let mut planted = planted;
        let twin = planted.keys().next().unwrap() + whole(10).pow(-40);
        planted.insert(twin, 1);
        let product = planted.iter().map(|(root, k)| format!("(x - ({root}))^{k}")).join("*");
        let roots = planted.keys().cloned().collect_vec();
        // The kinks put knots on the first root and elsewhere, without adding any root.
        let kinked = format!("p*(1 + abs(x - ({})) + abs(x - ({})))", roots[0], xs[1]);
        let orders = roots.iter().map(|root| format!("multiplicity(p, {root})")).join(", ");
        let printed = output(&format!("p = expand({product}*(x^2 + x + 1)); roots(p); roots({kinked}); [{orders}]"));
        let expected = [list(&roots), list(&roots), list(&planted.values().map(|&k| whole(k.into())).collect_vec())];
        prop_assert_eq!(printed, expected.join("\n"));
    }

    #[test]
    fn roots_are_where_sturm_finds_them(coefficients in prop::collection::vec(rationals(), 2..=9)) {
        prop_assume!(coefficients[1..].iter().any(|c| *c != whole(0)));
        let decimals = output(&format!("decimal(roots({}), 30)", polynomial(&coefficients)));
        let found = numbers(&output(&decimals));
        prop_assert_eq!(found.len(), sturm_count(&coefficients, &whole(-1000), &whole(1000)));
        for root in found {
            let margin = whole(10).pow(-26);
            prop_assert_eq!(sturm_count(&coefficients, &(&root - &margin), &(&root + &margin)), 1);
        }
    }

    #[test]
    fn intersections_agree_with_a_sturm_count((xs, ys) in points(2..=6), (us, vs) in points(2..=6)) {
        let us = us.iter().map(|u| u - &us[0] + &xs[0] + ratio(1, 7)).collect_vec();
        let splines = format!("S = spline({}, {}); T = spline({}, {})", list(&xs), list(&ys), list(&us), list(&vs));
        let printed = output(&format!("{splines}; coefficients(S); coefficients(T); len(intersect(S, T))"));
        let [first, second, count] = printed.lines().map(numbers).collect_array().unwrap();
        let about = |flat: &[Number], knots: &[Number], low: &Number| {
            let piece = knots.partition_point(|knot| knot <= low) - 1;
            let taylor = |k: usize| derivative(&flat[4 * piece..4 * piece + 4], k, &(low - &knots[piece])) / whole([1, 1, 2, 6][k]);
            [0, 1, 2, 3].map(taylor)
        };
        let end = xs[xs.len() - 1].clone().min(us[us.len() - 1].clone());
        let grid = xs.iter().chain(&us).filter(|&knot| us[0] <= *knot && *knot <= end).sorted();
        let expected = grid.tuple_windows().map(|(low, high)| {
            let gap = about(&first, &xs, low).into_iter().zip(about(&second, &us, low)).map(|(a, b)| a - b).collect_vec();
            sturm_count(&gap, &whole(0), &(high - low))
        });
        prop_assert_eq!(count, [whole(expected.sum::<usize>() as i64)]);
        assert_holds(&format!("{splines}; P = intersect(S, T); on(k) = |S(P[k][0]) - P[k][1]| + |T(P[k][0]) - P[k][1]|; check sum(on(0..len(P) - 1)) == 0"));
    }

    #[test]
    fn radicals_take_the_right_branch(coefficients in prop::collection::vec(rationals(), 4)) {
        prop_assume!(coefficients[3] != whole(0));
        let roots = format!("roots({})", polynomial(&coefficients));
        let printed = output(&format!("radicals({roots})"));
        prop_assert!(!printed.contains("root("));
        prop_assert_eq!(output(&format!("decimal({printed}, 50)")), output(&format!("decimal({roots}, 50)")));
    }

    #[test]
    fn factors_are_the_planted_irreducibles(shifts in prop::collection::btree_map((2..=5u32, -9..=9i64), 1..=2usize, 1..=4)) {
        // Eisenstein's criterion makes each (x + s)^k - 2 irreducible.
        let factors = shifts.iter().map(|((k, shift), count)| format!("expand((x + ({shift}))^{k} - 2)^{count}")).collect_vec();
        let product = factors.join("*");
        let printed = output(&format!("factor(expand({product}))"));
        let expected = factors.iter().map(|factor| output(factor).replace(['(', ')'], "")).sorted().collect_vec();
        prop_assert_eq!(printed.split("*(").map(|factor| factor.replace(['(', ')'], "")).sorted().collect_vec(), expected);
    }
}

#[test]
fn awkward_roots() {
    assert_outputs(&[
        ("roots(x^3 - 2x)", "[-sqrt(2), 0, sqrt(2)]"),
        (
            "roots(x^2 - x - 1)",
            "[1/2 - 1/2*sqrt(5), 1/2 + 1/2*sqrt(5)]",
        ),
        ("roots(2x^3 - 4)", "[root(x^3 - 2, 1)]"),
        ("roots(x^2 + 1)", "[]"),
        ("roots(0)", "[interval(-infinity, infinity)]"),
        (
            "decimal(roots(1e-20*x^3 + x^2 - 3x + 2), 5)",
            "[-1.0000e20, 1.0000, 2.0000]",
        ),
        ("len(roots(1e-3000*x^3 + x^2 - 3x + 2))", "3"),
        ("len(roots(x^20 - 2(1000x - 1)^2))", "4"),
        ("roots((x - 1)^2 - 1e-60) - 1 == [-1e-30, 1e-30]", "true"),
        ("solve(abs(x + min(x, 2)) == 2, x)", "[-1, 1]"),
        ("roots((x^2 - 1)/(x - 1))", "[-1]"),
        ("roots(x^2/x)", "[]"),
        (
            "roots(x^2 - sqrt(2))",
            "[root(x^4 - 2, 1), root(x^4 - 2, 2)]",
        ),
        ("solve(sqrt(x + 2) == x, x)", "[2]"),
        ("solve(exp(2x) == 3, x)", "[1/2*log(3)]"),
        ("solve(cbrt(x) == x, x)", "[-1, 0, 1]"),
        (
            "assume h > 0; roots(spline([0, h, 2h], [0, 1, 0]))",
            "[0, 2*h]",
        ),
        (
            "assume a == 2; [multiplicity((x - 2)(x - a), 2), degree((a - 2)*x^2 + x)]",
            "[2, 1]",
        ),
        (
            "P = spline([0, 1, 2], [1, 3, 1], ends = periodic, extrapolate = true); [minimum(P + 1), smoothness(P(x))]",
            "[2, 2]",
        ),
        ("solve(a*x + b == 0, x)", "[-b/a]"),
        (
            "solve(piecewise(0 <= x <= 1, x/2, 1 < x <= 2, 1/2, 2 < x <= 3, (x - 1)/2) == 1/2, x)",
            "[interval(1, 2)]",
        ),
        (
            "S = spline([0, 1, 2], [1, 3, 2]); roots(S(x) - S(x))",
            "[interval(0, 2)]",
        ),
        (
            "[multiplicity(abs(x)^3, 0), multiplicity(x, 1), multiplicity(max(x, 0)^2, 0), multiplicity(sin(x) - x, 0)]",
            "[3, 0, 2, 3]",
        ),
    ]);
    assert_errors(&[
        ("roots(sin(x))", "cannot find exactly"),
        ("solve(x^2 == a, x)", "assume"),
        ("root(x^2 - 2, 3)", "2 real roots"),
    ]);
}

#[test]
fn awkward_intersections() {
    assert_outputs(&[
        (
            "intersect(spline([0, 1, 2], [0, 1, 0]), spline([0, 2], [1, 1]))",
            "[(1, 1)]",
        ),
        (
            "intersect(spline([0, 1, 2], [0, 1, 0]), spline([0, 2], [1 + 1e-40, 1 + 1e-40]))",
            "[]",
        ),
        (
            "len(intersect(spline([0, 1, 2], [0, 1, 0]), 1 - 1e-40))",
            "2",
        ),
        (
            "intersect(spline(0..3, x^3, ends = not_a_knot), spline([1, 2.5, 4], x^3, ends = clamped(3, 48)))",
            "[interval(1, 3)]",
        ),
        (
            "intersect(spline([0, 1], [0, 1]), spline([1, 2], [1, 5]))",
            "[(1, 1)]",
        ),
        (
            "intersect(spline([0, 1], [0, 1]), spline([2, 3], [1, 5]))",
            "[]",
        ),
        (
            "intersect(spline([0, 1], [0, 1], extrapolate = true), spline([2, 3], [1, 5]))",
            "[(7/3, 7/3)]",
        ),
        (
            "intersect(spline([0, 1], [0, 1]), spline([0, 1], [1, 2]))",
            "[]",
        ),
        (
            "intersect(spline([0, 1, 2], [1, 3, 2]), 2)",
            "[(root(3*x^3 - 11*x + 4, 2), 2), (2, 2)]",
        ),
        (
            "decimal(intersect(spline(0..5, sqrt), x/2), 5)",
            "[(0, 0), (4, 2)]",
        ),
        ("intersect(spline(0..3, exp), x)", "[]"),
        ("f(t) = t^2; intersect(f, 2 - x)", "[(-2, 4), (1, 1)]"),
        (
            "intersect(spline([0, 1, 3], [1, 3, 1], ends = periodic, extrapolate = true), spline([5, 7], [2, 2]))",
            "[(5, 2), (13/2, 2)]",
        ),
    ]);
}

#[test]
fn extremes() {
    assert_outputs(&[
        ("extrema(spline([0, 1, 2], [0, 1, 0]))", "[(1, 1)]"),
        (
            "extrema(abs(x^2 - 2))",
            "[(-sqrt(2), 0), (0, 2), (sqrt(2), 0)]",
        ),
        ("extrema(x^3)", "[]"),
        ("extrema(1/x^2)", "[]"),
        ("extrema(abs(x) + abs(x - 1))", "[interval(0, 1)]"),
        ("extrema(piecewise(x < 0, x, x - 1))", "[(0, -1)]"),
        ("inflections(x*abs(x))", "[(0, 0)]"),
        ("inflections(x^4)", "[]"),
        (
            "S = spline([0, 1, 2], [1, 3, 2]); [minimum(S), maximum(S), inflections(S)]",
            "[1, 2 + 7/18*sqrt(7), []]",
        ),
        (
            "[maximum(1/(1 + x^2)), minimum(x^2 - 2x), maximum(5)]",
            "[1, -1, 5]",
        ),
    ]);
    assert_errors(&[
        ("maximum(x^2)", "unbounded"),
        ("minimum(1/(1 + x^2))", "approaches 0 but never reaches it"),
        ("maximum(piecewise(0 <= x < 1, x))", "approaches 1"),
    ]);
}

#[test]
fn algebraic_numbers_are_numbers() {
    assert_outputs(&[
        (
            "r = roots(2x^3 - 9x^2 - 6x + 4); [sum(r), r[0]*r[1]*r[2], r[0]*(1/r[0]), floor(r), sign(r)]",
            "[9/2, -2, 1, [-1, 0, 5], [-1, 1, 1]]",
        ),
        ("sqrt(2) + sqrt(3) - root(x^4 - 10x^2 + 1, 4)", "0"),
        (
            "[sqrt(8), sqrt(2)*sqrt(3), 1/(1 + sqrt(2)), sqrt(3 + 2sqrt(2)), cbrt(2)^3, 8^(2/3)]",
            "[2*sqrt(2), sqrt(6), -1 + sqrt(2), 1 + sqrt(2), 2, 4]",
        ),
        ("sqrt(1009^2*1013) - 1009sqrt(1013)", "0"),
        ("cbrt(2 + sqrt(5)) + cbrt(2 - sqrt(5))", "1"),
        ("cos(pi/7) - cos(2pi/7) + cos(3pi/7)", "1/2"),
        ("x = 5; root(x^3 - 8, 1)", "2"),
        ("sqrt(10^100 + 1) > 10^50", "true"),
        (
            "decimal(sqrt(2), 40)",
            "1.414213562373095048801688724209698078570",
        ),
        (
            "decimal([pi, exp(1), log(2), sin(1), tan(1), acos(1/3)], 20)",
            "[3.1415926535897932385, 2.7182818284590452354, 0.69314718055994530942, 0.84147098480789650665, 1.5574077246549022305, 1.2309594173407746821]",
        ),
        (
            "[sin(pi/6), cos(3pi/4), tan(pi/3), acos(-1/2), exp(log(2)), log(1)]",
            "[1/2, -1/2*sqrt(2), sqrt(3), 2/3*pi, 2, 0]",
        ),
    ]);
    assert_errors(&[
        ("sqrt(1 - sqrt(2))", "no real square root"),
        ("1/(sqrt(2)^2 - 2)", "division by zero"),
        ("tan(pi/2)", "undefined"),
        ("(-8)^(1/3)", "cbrt"),
    ]);
}

#[test]
fn roots_keep_to_the_domain_and_to_the_assumptions_on_other_symbols() {
    assert_outputs(&[
        ("roots(factorial(x)*(x + 1)*(x - 1/2)*(x - 2))", "[2]"),
        ("roots((x + 1)*(x - 3)/factorial(x))", "[3]"),
        ("assume x == 1; roots(x - 1)", "[1]"),
        (
            "assume a*b == 0; roots(a*b*x)",
            "[interval(-infinity, infinity)]",
        ),
    ]);
    assert_errors(&[
        ("roots(0*factorial(x))", "cannot follow the domain"),
        ("roots(sign(factorial(x)) - 1)", "sign"),
    ]);
}

#[test]
fn a_discriminant_keeps_its_denominator() {
    assert_outputs(&[(
        "decimal(roots(x^2 + sqrt(1/pi)*x - 1), 6)",
        "[-1.32112, 0.756932]",
    )]);
}

#[test]
fn an_end_of_a_range_is_not_the_variable_of_the_search() {
    let spline = "S = spline([0, 1, 2], [0, 1, 0])";
    let running = format!("{spline}; M(t) = maximum(S(t), 0, t); M(2)");
    assert!(crate::support::error(&running).contains("depends on the variable"));
    let running =
        format!("{spline}; M(t) = maximum(S, 0, t); N(x) = maximum(S, 0, x); [M(2), N(1/2)]");
    assert_eq!(crate::support::output(&running), "[1, 11/16]");
}
