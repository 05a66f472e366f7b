//! Derivatives, integrals and limits.

use batten::Session;
use num_traits::Signed;
use proptest::prelude::*;

use crate::oracle::{formulas, numbers, ratio, whole};
use crate::support::{assert_errors, assert_holds, assert_outputs, seeded};

proptest! {
    #![proptest_config(seeded(80))]

    /// Equal but at single points, such as `sign(x)^2` has: the difference integrates to nothing.
    #[test]
    fn diff_undoes_integrate(formula in formulas(1, &['+', '-', '*'], 3)) {
        assert_holds(&format!(
            "f = {formula}; F = integrate(f, x); check smooth(F, 0)
            check integrate(abs(diff(F, x) - f), x, -100, 100) == 0
            check integrate(f, x, -3, 5/2) == subs(F, x = 5/2) - subs(F, x = -3)"
        ));
    }

    /// Kinks of these formulas often fall on halves, where both difference quotients are taken.
    #[test]
    fn a_derivative_exists_exactly_where_the_difference_quotients_agree(formula in formulas(1, &['+', '-', '*'], 3)) {
        let mut session = Session::new();
        session.run(&format!("f(x) = {formula}; g = f'")).unwrap();
        let (step, tolerance) = (whole(10).pow(-40), whole(10).pow(-15));
        for x in (-6..=6).map(|k| ratio(k, 2)) {
            let at = |x| formula.value(&[x, whole(0), whole(0)]).unwrap();
            let [left, right] = [-step.clone(), step.clone()].map(|h| (at(&x + &h) - at(x.clone())) / h);
            let is_differentiable = (&left - &right).abs() < tolerance && left.abs() < tolerance.recip();
            match session.run(&format!("g({x})")) {
                Ok(run) => prop_assert!(is_differentiable && (&numbers(run.output())[0] - left).abs() < tolerance, "at {}", x),
                Err(error) => prop_assert!(!is_differentiable && error.message().contains("undefined"), "at {}: {}", x, error),
            }
        }
    }
}

#[test]
fn derivatives() {
    assert_outputs(&[
        (
            "f(x) = abs(x)^3; [f'(0), f''(0), f''(-2), smoothness(f)]",
            "[0, 0, 12, 2]",
        ),
        ("diff(3/4*abs(x - 1)^3, x)", "9/4*(x - 1)*abs(x - 1)"),
        ("diff(x*abs(x), x)", "2*abs(x)"),
        ("diff(max(x - 1, 0)^3, x, 2)", "6*max(x - 1, 0)"),
        ("diff(abs(x - a), x)", "piecewise(x < a, -1, x > a, 1)"),
        ("diff(sign(x), x)", "piecewise(x < 0, 0, x > 0, 0)"),
        (
            "diff(abs(x^2 - 2), x)",
            "piecewise(x < -sqrt(2), 2*x, -sqrt(2) < x < sqrt(2), -2*x, x > sqrt(2), 2*x)",
        ),
        (
            "subs(diff(abs(x - a) - abs(x - b), x), x = 1, a = 1, b = 1)",
            "0",
        ),
        ("diff(x*sin(x^2), x)", "sin(x^2) + 2*x^2*cos(x^2)"),
        (
            "subs([diff(x*cbrt(x), x), diff(x*sqrt(x), x)], x = 0)",
            "[0, 0]",
        ),
        ("subs(diff(min(abs(x - b), x^2 - 1), x), x = 3, b = 1)", "1"),
        ("diff(x[i]*x, x)", "x[i]"),
        ("subs(diff(sqrt(x^4), x), x = 0)", "0"),
        (
            "S = spline([0, 1, 3], [1, 3, 1], ends = periodic, extrapolate = true); subs(diff(S(x), x, 2), x = 6) - S''(0)",
            "0",
        ),
        (
            "[smoothness(x^2), smoothness(sign(x)), smoothness(piecewise(x < 0, sin(x), x)), smoothness(abs(x - a)^3)]",
            "[infinity, -1, 2, 2]",
        ),
    ]);
    assert_holds(
        "check diff([tan(x), acos(x), log(x), cbrt(x), 2^x], x) == [1/cos(x)^2, -1/sqrt(1 - x^2), 1/x, cbrt(x)/(3x), log(2)*2^x]",
    );
    assert_errors(&[
        (
            "subs(diff(abs(x - 1), x), x = 1)",
            "the left side gives -1 and the right side 1",
        ),
        (
            "subs(diff(abs(x)^3, x, 3), x = 0)",
            "the left side gives -6 and the right side 6",
        ),
        ("a = 2; F = a^2; diff(F, a)", "`a` has the value 2"),
    ]);
}

#[test]
fn integrals() {
    assert_outputs(&[
        (
            "F(x) = integrate(piecewise(x <= 1, 1, 2), x); F(3) - F(0)",
            "5",
        ),
        (
            "integrate(abs(x - a) + abs(x - b), x)",
            "1/2*(x - a)*abs(x - a) + 1/2*(x - b)*abs(x - b)",
        ),
        ("integrate(abs(x^2 - 2), x, 0, 2)", "-4/3 + 8/3*sqrt(2)"),
        ("integrate(x^2, x, b, a)", "1/3*a^3 - 1/3*b^3"),
        (
            "integrate(1/x, x)",
            "piecewise(x < 0, log(-x), x > 0, log(x))",
        ),
        (
            "[integrate(bspline(0..4), x, -infinity, infinity), integrate(1/x^2, x, infinity, 2), integrate(1/x^2, x, -infinity, -1)]",
            "[1, -1/2, 1]",
        ),
        ("assume a == 2; integrate(exp((a - 2)*x), x, 0, 1)", "1"),
        ("integrate(x*sin(x), x, 0, pi)", "pi"),
        ("integrate(1/x, x, -1, -2)", "log(2)"),
        ("integrate(floor(x), x, -1/2, 7/2)", "4"),
        ("integrate(floor(3 - 2x), x, 0, 1)", "3/2"),
        (
            "g(a) = integrate(abs(x - a), x, 0, 1); g([-1, 1/2, 2])",
            "[3/2, 1/4, 3/2]",
        ),
        (
            "g(t) = integrate(spline([0, 1, 2], [1, 3, 2])(x), x, 0, t); g([0, 2])",
            "[0, 39/8]",
        ),
    ]);
    assert_errors(&[
        ("integrate(1/x^2, x, -1, 1)", "diverges at 0"),
        ("g(t) = integrate(1/x^2, x, -1, t); g(1)", "undefined"),
        (
            "integrate(spline([0, 1], [0, 1])(x), x, 0, 2)",
            "undefined from 1 to 2",
        ),
        ("integrate(x[i], i, 0, 1)", "i is an index"),
        ("integrate(1, x, 0, infinity)", "diverges"),
        ("integrate(exp(x^2), x)", "cannot integrate"),
    ]);
}

#[test]
fn limits_and_sums() {
    assert_outputs(&[
        (
            "[limit(abs(x)/x, x, 0, left), limit(sin(x)/x, x, 0), limit((x^2 - 1)/(x - 1), x, 1), limit(floor(x), x, 1, left)]",
            "[-1, 1, 2, 0]",
        ),
        (
            "[limit(1/x, x, 0, left), limit(1/x^2, x, 0), limit((2x + 1)/(x - 3), x, infinity), limit(sqrt(x)/x, x, 0)]",
            "[-infinity, infinity, 2, infinity]",
        ),
        ("limit(piecewise(x == 0, 5, x), x, 0)", "0"),
        ("sum(binomial(7, 2k), k, 0, floor(7/2))", "64"),
        (
            "f(a) = limit(x/(x + a), x, 0); g(a) = limit((a*x + 1)/(a*x + 2), x, infinity); [f([0, 1]), g([0, 1])]",
            "[[1, 0], [1/2, 1]]",
        ),
        ("f(n) = sum(k, k, 3, n); [f(1), f(4)]", "[0, 7]"),
        ("sum(k^2, k, 1, n)", "1/3*n^3 + 1/2*n^2 + 1/6*n"),
        ("sum(a[k], k, 1, n)", "sum(a[k], k, 1, n)"),
        ("sum(a[k]*x^k, k, 0, 2)", "a[0] + a[1]*x + a[2]*x^2"),
        ("e = k^2; [sum(e, k, 1, 3), sum(k, k, 3, 2)]", "[14, 0]"),
        (
            "xs = [0, 1, 3]; h[i] = xs[i] - xs[i - 1]; sum(h[i]^2, i, 1, 2)",
            "5",
        ),
    ]);
    assert_errors(&[
        (
            "limit(sign(x), x, 0)",
            "the left one is -1 and the right one is 1",
        ),
        ("a = [1, 2]; sum(a[k], k, 1, n)", "whole numbers as bounds"),
    ]);
}

#[test]
fn the_limit_of_a_power_respects_its_domain() {
    assert_outputs(&[
        (
            "[limit(0^x, x, 0, right), limit(0^x, x, 0), limit(0^x, x, infinity), limit(exp(0^(x^2)), x, 0)]",
            "[0, 0, 0, 1]",
        ),
        (
            "[limit(x^x, x, 0), limit((x - 2)^x, x, 2), limit(cos(x)^x, x, 0)]",
            "[1, 0, 1]",
        ),
        ("f(a) = limit((a*x)^x, x, 0, right); f([0, 2])", "[0, 1]"),
        (
            "f(a) = limit((a^(x + 2))^x, x, 0, right); f([0, 2])",
            "[0, 1]",
        ),
        (
            "f(x, n) = simplify(x^2*x^(n - 1)*sqrt(x^(n - 1))); f(0, 2)",
            "0",
        ),
        ("limit(a^x, x, 0)", "piecewise(a > 0, 1, a == 0, 0)"),
        (
            "[limit((a^x - 1)/x, x, 0), limit(a^x, x, 2), limit(x^n, x, 0)]",
            "[log(a), a^2, 0^n]",
        ),
        ("limit((x^n - a^n)/(x - a), x, a)", "n*a^(n - 1)"),
        (
            "[limit(x*x^(n - 1), x, 0, right), limit(x/x^(x - 1), x, 0, right)]",
            "[0^n, 0]",
        ),
        ("assume n > 0; limit(x*x^n, x, 0)", "0"),
    ]);
    assert_errors(&[
        ("limit((x - 2)^x, x, 1)", "undefined near 1"),
        ("limit(x^(x + 3)/x^(x + 2), x, 0, left)", "undefined near 0"),
        ("limit((-1)^x*(x - x), x, 0)", "undefined near 0"),
        ("limit((x^x)^0, x, 0, left)", "undefined near 0"),
        ("limit(0^x, x, 0, left)", "undefined near 0"),
        ("limit(x^pi, x, 0, left)", "undefined near 0"),
        ("limit(0^x*factorial(x), x, 1)", "cannot find the limit"),
        ("limit(x*x^n, x, 0)", "cannot find the limit"),
    ]);
}

#[test]
fn derivatives_see_flat_stretches_and_inner_poles() {
    assert_outputs(&[
        ("subs(diff(sqrt(max(x, 0)^3), x), x = -1)", "0"),
        (
            "diff(abs(exp(1/x) - 1), x)",
            "piecewise(x < 0, exp(1/x)/x^2, x > 0, -exp(1/x)/x^2)",
        ),
    ]);
}

#[test]
fn a_nested_abs_in_a_product_is_differentiated_too() {
    assert_holds("check diff(x*abs(x)*abs(abs(x)), x) == 3*x^2");
}

#[test]
fn there_is_no_series_inside_a_gap_that_cancels() {
    assert_errors(&[("series(sqrt(x)^2, x, -1, 2)", "undefined near -1")]);
}
