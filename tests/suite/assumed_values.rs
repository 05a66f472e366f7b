//! A value keeps the assumptions that it was worked out under, and no more of them than it needs.

use crate::support::messages;
use crate::unaudited::{assert_says, assert_values};

#[test]
fn a_value_keeps_the_assumptions_that_it_was_worked_out_under() {
    let spline = "assume 0 < a < 1; v = spline([0, 1, 2], [0, 1, 0])(a)";
    assert_says(&[
        (&format!("{spline}; subs(v, a = 3/2)"), "needs a <= 1"),
        (
            "assume a > 0; f = integrate(exp(-a*x), x, 0, infinity); subs(f, a = -1)",
            "under an assumption",
        ),
        (
            "assume a > 0; f = simplify(abs(a)); g(a) = f; g(-1)",
            "under an assumption",
        ),
        (
            "assume a > 0; f = simplify(abs(a)); check subs(f, a = b) == b",
            "(for b >= 0)",
        ),
        (
            "assume a > 0; f = limit(atan(a*x), x, infinity); subs(f, a = 0)",
            "under an assumption",
        ),
        (
            "assume a == 0; v = integrate(x, x, 0, a); diff(v, a, 2)",
            "needs a == 0",
        ),
        (
            "assume integer(n); f = simplify(sin(n*pi)); subs(f, n = 1/2)",
            "under an assumption",
        ),
        (
            "assume a == 0; f = series(x/(x + a), x, 0, 0); subs(f, a = 1)",
            "under an assumption",
        ),
    ]);
    assert_values(&[
        (
            &format!("{spline}; [subs(v, a = 1/2), integrate(v, a, 0, 1)]"),
            "[11/16, 5/8]",
        ),
        (
            "assume a > 0; solve(integrate(abs(x), x, 0, a) == 2, a)",
            "[2]",
        ),
        ("assume a > 0; f = diff(a*x^2, x); subs(f, a = -1)", "-2*x"),
        (
            "assume a > 0; u = rhs(solve([a*u == 1], [u])); subs(u, a = -1)",
            "[-1]",
        ),
        (
            "assume h > 0; m = moments(spline([0, h, 2h], [0, h^2, 0])); limit(m[1], h, 0)",
            "-3",
        ),
    ]);
}

#[test]
fn every_use_of_an_assumption_is_kept() {
    for rest in [
        "v = det([[c]])",
        "v = matrix([[c]])*[1]",
        "v = [5, 6, 7][c]",
        "v = y[c]",
        "v = spline([0, 1], [0, c])(1)",
        "v = sum(k, k, 1, c)",
        "P[0](t) = 1; P[n](t) = t*n; v = P[a](3)",
    ] {
        let script = format!("c = piecewise(a > 0, 1, 2); assume a > 0; {rest}; subs(v, a = 0)");
        assert_says(&[(&script, "under an assumption")]);
    }
    assert_says(&[
        (
            "assume q == 1; s = sum(q^k, k, 0, n); subs(s, q = 2)",
            "needs q == 1",
        ),
        (
            "assume n < 5; s = sum(1/((k - 7)*(k - 6)), k, 1, n); subs(s, n = 10)",
            "error",
        ),
        (
            "L = y[1..7]; assume sum(L) > 0; v = simplify(sign(sum(L))); subs(v, y[1] = -sum(y[2..7]))",
            "under an assumption",
        ),
    ]);
}

#[test]
fn a_bound_variable_keeps_to_the_assumptions_of_its_operand() {
    for rest in [
        "limit(v, a, 0, left)",
        "limit(v, a, -infinity)",
        "sum(v, a, 0, n)",
        "multiplicity(v - 1, -1, a)",
    ] {
        let script = format!("assume a > 0; v = simplify(sign(a)); {rest}");
        assert_says(&[(&script, " a > 0")]);
    }
    let whole = "assume integer(n); v = simplify(sin(n*pi))";
    assert_says(&[(&format!("{whole}; limit(v, n, 1/2)"), "under an assumption")]);
    assert_values(&[
        (&format!("{whole}; limit(v, n, infinity)"), "0"),
        (
            "assume a > 0; v = simplify(sign(a)); [limit(v, a, 0, right), limit(v, a, infinity)]",
            "[1, 1]",
        ),
    ]);
}

#[test]
fn a_search_keeps_to_the_values_at_which_its_formula_is_valid() {
    assert_values(&[
        ("solve(sum(k, k, 1, n) > 10, n)", "[interval(4, infinity)]"),
        (
            "assume 0 < a < 2; solve(spline([0, a, 2], [0, 1, 0])'(0) < 1, a)",
            "[]",
        ),
        ("intersect(degree(t*x^2 + x, x) + t, 2, t)", "[]"),
    ]);
    assert_says(&[(
        "assume a > 0; f = simplify(abs(a)); check solve(subs(f, a = b) == 1, b) == [1]",
        "(for b >= 0)",
    )]);
}

#[test]
fn no_use_of_an_assumption_is_weakened_or_missed() {
    assert_values(&[(
        "assume integer(n), n >= 2; v = integrate(x^n, x, 0, 1); subs(v, n = 1/2)",
        "2/3",
    )]);
    let system = "assume a > 0; v = solve([(a + b^2)*u == 1], [u])";
    assert_values(&[(&format!("{system}; subs(v, a = -1, b = 0)"), "[u == -1]")]);
    assert_says(&[
        (
            "assume a > 0; v = integrate(piecewise(a == b, abs(b), 0), x, 0, 1); subs(v, a = -1, b = -1)",
            "under an assumption",
        ),
        (
            "assume integer(n); v = integrate(piecewise(0 < n < 1, 5, 1), x, 0, 1); subs(v, n = 1/2)",
            "under an assumption",
        ),
        (
            "assume i == j; v = simplify(x[i] - x[j]); subs(v, i = 0, j = 1)",
            "under an assumption",
        ),
        (
            "assume x[i] == i*h for all i; v = simplify(x[2] - x[1]); subs(v, x[2] = 7, x[1] = 1)",
            "under an assumption",
        ),
        (
            "assume a > 0; v = limit(a^x, x, 0); subs(v, a = 0)",
            "under an assumption",
        ),
        (
            "assume a > b; v = limit(exp(a*x)/(exp(a*x) + exp(b*x)), x, infinity); subs(v, a = b)",
            "under an assumption",
        ),
        (
            "assume a > 0; v = roots(exp(x) + a, x); subs(v, a = -1)",
            "needs a > 0",
        ),
        (
            "assume a > 0; v = integrate(piecewise(b > a, abs(b), 0), x, 0, 1); subs(v, a = -2, b = -1)",
            "under an assumption",
        ),
        (
            "assume a^2 + b^2 == 1; v = solve([(a^2 + b^2 - 1)*u == 0], [u]); subs(v, a = 0, b = 0)",
            "under an assumption",
        ),
        (
            "e = a + b + c + d + f + g + p*q; assume e > 0; v = simplify(abs(e)); subs(v, a = a - e - 1)",
            "under an assumption",
        ),
    ]);
    assert_values(&[(
        "assume a > 0; v = simplify(abs(a) + sqrt(a^3)); subs(v, a = 0)",
        "0",
    )]);
}

#[test]
fn an_assumption_about_x_leaves_a_spline_whole() {
    let given = "S = spline([0, 1, 2], [0, 1, 0]); assume 1 < x < 2";
    assert_values(&[
        (&format!("{given}; T = S + 1; T(0)"), "1"),
        (
            &format!("{given}; [knots(2*S), len(roots(S - 1/2)), minimum(S + 1)]"),
            "[[0, 1, 2], 2, 1]",
        ),
        (&format!("{given}; subs(diff(S, x), x = 0)"), "3/2"),
    ]);
}

#[test]
fn a_piece_is_valid_at_its_ends_unless_it_jumps_there() {
    assert_says(&[(
        "assume 1 < t < 2; v = spline(0..2, [0, 1, 0], degree = 1)'(t); subs(v, t = 1)",
        "needs t > 1",
    )]);
    assert_values(&[
        (
            "assume 0 < t < 1; v = spline(0..2, [0, 1, 0])(t); [subs(v, t = 0), subs(v, t = 1)]",
            "[0, 1]",
        ),
        (
            "assume 0 < t < 1; p = bezier([(0, 0), (1, 2), (2, 0)])(t); subs(p, t = 1)",
            "(2, 0)",
        ),
    ]);
}

#[test]
fn a_call_that_leaves_an_assumption_is_worked_out_without_it() {
    assert_values(&[
        (
            "S = spline(0..2, [0, 1, 0]); assume 1 < t < 2; [subs(S(t), t = 0), minimum(S(t) + t, 0, 2)]",
            "[0, 0]",
        ),
        ("assume a > 0; subs(simplify(abs(a)), a = -1)", "1"),
        ("assume a == 0; diff(integrate(x, x, 0, a), a, 2)", "1"),
    ]);
}

#[test]
fn stretches_extremes_and_curves_keep_to_the_valid_values() {
    assert_values(&[("extrema(sum(10 - 2k, k, 1, n), n)", "[(9/2, 81/4)]")]);
    let given = "assume a > 0; f = simplify(abs(a))";
    assert_says(&[
        (
            &format!("{given}; minimum(f, -1, 1)"),
            "under an assumption",
        ),
        (&format!("{given}; root(f + 1, 1)"), "there is no root"),
        (&format!("{given}; length(f, -1, 1)"), "error"),
    ]);
    assert_values(&[
        (
            &format!("{given}; roots(f - a, a)"),
            "[interval(0, infinity)]",
        ),
        (
            &format!("{given}; intersect(f, a, a)"),
            "[interval(0, infinity)]",
        ),
        (&format!("{given}; nearest((a, f), (-3, -3))"), "[0]"),
        (
            &format!("{given}; intersect(bezier([(-2, -1), (2, -1)]), f)"),
            "[]",
        ),
        (
            &format!("{given}; [minimum(f), length(f, 0, 1), extrema(f^2 - 2f)]"),
            "[0, sqrt(2), [(1, -1)]]",
        ),
    ]);
}

#[test]
fn a_bound_variable_does_not_hide_an_assumption() {
    let refused = "worked out under an assumption";
    assert_says(&[
        (
            "assume a > 0; g = simplify(abs(a)); assume subs(g, a = t) > 1; check t > 0",
            "(for t >= 0)",
        ),
        (
            "assume a > 0; g = simplify(abs(a)); check smooth(g, 2, a)",
            "a)  (assuming a > 0)",
        ),
        (
            "assume a > 0; g = simplify(abs(a)); assume subs(g, a = t) < 1; check t > -1",
            "(for t >= 0)",
        ),
        ("assume t > 0; f(t) = sign(t); simplify(f)(-1)", refused),
        (
            "assume integer(n), m == 2n; v = simplify(cos(pi*m)); subs(v, n = 1/2, m = 1)",
            refused,
        ),
        (
            "assume a > 0; T = integrate(simplify(abs(a + t^2)), t, 0, 1); subs(T, a = -5)",
            refused,
        ),
        (
            "assume a > 0; g = simplify(abs(a*t^2)); subs(limit(g/t^2, t, 0), a = -5)",
            refused,
        ),
        (
            "assume integer(n); r = simplify(sin(pi*n)); limit(r/n, n, 0)",
            refused,
        ),
        (
            "assume 0 < t < 1; g = simplify(piecewise(t < 1, t, 5)); maximum(g, 0, 1, t)",
            refused,
        ),
        ("assume x == 1; g = simplify(x^2); f(x) = g; f'(1)", refused),
        (
            "assume x == 1; g = simplify(x^2); curvature(g + x)",
            refused,
        ),
        (
            "assume 0 < x < 1/2; S = spline(0..2, [0, 1, 5]); check maximum(S(x)) == 1",
            "(for x <= 1 and x >= 0)",
        ),
    ]);
    assert_values(&[
        ("assume t > 0; minimum(simplify(sign(t)), 0, 1, t)", "0"),
        (
            "assume a*b == 0; [roots(x, 0, a*b, x), roots(0*x, 0, a*b, x)]",
            "[[0], [0]]",
        ),
        (
            "assume 0 < t < 1; S = spline(0..2, [0, 0, 1], degree = 1); maximum(S(t), 0, 2)",
            "1",
        ),
        ("assume a > 0; g = simplify(abs(a^3)); inflections(g)", "[]"),
        (
            "assume t > 0; g = simplify(abs(t)); intersect(x - 1, 2g)",
            "[]",
        ),
        (
            "assume t > 0; g = simplify(abs(t)); jumps(g*abs(t + 1), 1)",
            "[]",
        ),
        (
            "assume u > 0; solve([abs(u) + v == 0, v == 1], [u, v])",
            "[]",
        ),
        (
            "assume a == u; solve([u == a + 1, v == 0], [u, v])",
            "[u == a + 1, v == 0]",
        ),
    ]);
}

#[test]
fn a_search_has_one_note_on_its_range() {
    let script = "assume 0 < a < 1; S = spline(0..2, [0, 1, 0]); solve(S(a) == 1/2, a)";
    let notes = messages(script);
    assert!(notes.contains("no other values are looked at") && !notes.contains("whole domain"));
}
