//! Members of families as variables, in definitions and as parameters. The audit is off.

use crate::unaudited::{assert_says, assert_values};

#[test]
fn a_variable_may_be_another_member_of_the_operand() {
    assert_says(&[
        ("check integrate(x[i], x[j], 0, 1) == x[i]", "(for i != j)"),
        ("check limit(x[i], x[j], 0) == x[i]", "(for i != j)"),
        ("check maximum(x[i] - x[j]^2, x[j]) == x[i]", "(for i != j)"),
        ("check degree(x[i]*x[j], x[j]) <= 1", "(for i != j)"),
        ("check subs(x[i], x[0] = 1) == x[i]", "(for i != 0)"),
        (
            "g = subs(u[i], u[1] = 5); subs(g, i = 1)",
            "it needs i != 1",
        ),
        (
            "sum(subs(u[i], u[70] = 5), i, 0, n)",
            "valid only for i != 70",
        ),
        (
            "check sum(len(knots((k - 70)*abs(x), x)), k, 1, n) == n",
            "valid only for k != 70",
        ),
        (
            "check diff(sum(u[k]*u[k + m], k, 1, n), u[j], 2) == 0",
            "(for m != 0)",
        ),
        ("u[7] = a; check diff(u[k], a) == 0", "(for k != 7)"),
        ("u[7] = a; diff(sum(u[i], i, 1, n), a)", "may be one symbol"),
        ("degree(sum(u[i], i, 1, n), u[7])", "may be one symbol"),
        ("solve(sum(u[i], i, 1, n) == 1, u[1])", "may be one symbol"),
        (
            "f = function(); diff(sum(f(x[i]), i, 1, n), f(x[j]))",
            "may be one symbol",
        ),
    ]);
    assert_values(&[
        ("assume i == 0; subs(x[i], x[0] = 1)", "1"),
        ("f(i) = subs(u[i], u[1] = 5); f(1)", "5"),
        ("subs(x[i] + x[i + 1], x[i] = 1)", "1 + x[i + 1]"),
        ("u[0] = a; diff(sum(u[i], i, 1, n), a)", "0"),
        (
            "solve(sum(x[i], i, 1, n) == x[n + 1], x[n + 1])",
            "[sum(x[i], i, 1, n)]",
        ),
        ("assume j > n; degree(sum(u[i], i, 1, n), u[j])", "0"),
    ]);
}

#[test]
fn an_equation_on_its_index_leaves_a_member_the_variable() {
    assert_values(&[
        ("assume j == 1; integrate(u[j], u[j], 0, 1)", "1/2"),
        ("assume j == 1; maximum(1 - u[j]^2, u[j])", "1"),
        (
            "subs(diff(piecewise(j == 1, u[j]^2, 0), u[j]), j = 1)",
            "2*u[1]",
        ),
        (
            "subs(diff(sum(u[i]^2, i, 1, n), u[j], 2), j = 3, n = 3)",
            "2",
        ),
    ]);
}

#[test]
fn a_derivative_counts_each_term_of_a_sum_once() {
    assert_values(&[
        (
            "g = diff(sum(sum(A[i, k]*u[i]*u[k], k, 1, n), i, 1, n), u[j]); subs(g, n = 1, j = 1)",
            "2*A[1, 1]*u[1]",
        ),
        (
            "subs(diff(sum(u[i + 1/2]*u[i], i, 1, n), u[7]), n = 8)",
            "u[15/2]",
        ),
    ]);
}

#[test]
fn for_all_says_nothing_beyond_its_indices() {
    let means = "assume u[i + 1/2] == (u[i] + u[i + 1])/2 for all i";
    assert_says(&[
        (&format!("{means}; check u[0] + u[2] == 2u[1]"), "undecided"),
        (&format!("{means}; check u[0] + u[1] == 2u[1/2]"), "holds"),
        (
            "assume x[2i] > 0 for all i; check x[2a] > 0",
            "(for whole a)",
        ),
        (
            "assume u[i] == 1/i for all i; check t*u[t] == 1",
            "(for t != 0)",
        ),
        (
            "y[0] = 1; y[k] = y[k - 1]*u[k]; assume i < n - 9 or u[i] > 0 for all i; check y[n] > 0",
            "undecided",
        ),
        (
            "u[30] = -1; assume u[i] > 0 for all i; check sum(u[k], k, 1, n) >= 0",
            "(for n < 30)",
        ),
    ]);
}

#[test]
fn a_counterexample_obeys_later_definitions() {
    let coupled = "a[0] = 1; b[0] = 0; a[n] = a[n - 1] + b[n - 1]; b[n] = a[n - 1]";
    assert_says(&[
        (
            "assume a > b; b = 1; check a > 1",
            "holds: a > 1  (for b == 1)",
        ),
        ("assume a > b; b = 1; refute a > 5", "b = 1)"),
        (&format!("{coupled}; check a[2] == 2"), "holds"),
        (
            &format!("{coupled}; refute a[2] == 3"),
            "(false at b[1] = 1)",
        ),
        (
            "h[i] = x[i] - x[i - 1]; x[i] = i^2; check h[1] == 1",
            "holds",
        ),
        (
            "x[0] = a; x[1] = 5; assume x[i] < x[i + 1] for all i; check a < 5",
            "holds",
        ),
        (
            "y[n] = 2y[n - 1]; assume y[0] > 0; check y[1] > 0",
            "undecided",
        ),
        ("y[n] = 2y[n - 1]; check y[1] > 0", "fails"),
        ("assume h > 0; h = b - a; check h > 0", "holds"),
        ("assume h > 0; h = b - a; check h > 1", "fails"),
        (
            "assume h[i] > 0 for all i; h[k] = x[k] - x[k - 1]; check h[1] > 0",
            "holds",
        ),
        (
            "assume h[1] > c; h = [1, 2]; check c < 2",
            "(for h[1] == 2)",
        ),
        (
            "y[0] = 1; y[n + 1] = 2y[n]; check y[1] == 2 or n != 0",
            "holds",
        ),
        (
            "y[0] = 0; y[n] = piecewise(n < 20, y[n - 1], n > 20, 5); check y[n]^2 + max(n - 19, 0) <= 0",
            "undecided",
        ),
        ("check u[cbrt(4)] == u[cbrt(2)^2]", "undecided"),
        (
            "y[0] = 0; y[n] = 2y[n - 1]; check degree(y[k]*x^2 + x) == 1",
            "undecided",
        ),
        (
            "y[0] = 1; y[n] = 2y[n - 1]; check degree(y[k]*x^2 + x) == 1",
            "fails",
        ),
        (
            "y[0] = abs(x); y[n] = 2y[n - 1]; check smooth(y[k], 2)",
            "has no formula",
        ),
    ]);
}

#[test]
fn a_member_is_found_by_its_value_and_not_its_spelling() {
    assert_values(&[
        ("h[i] = 1; h[3] = 5; h[log(8)/log(2)]", "5"),
        (
            "C[20, 0] = 5; C[n, 0] = 1; C[n, k] = C[n - 1, k - 1]; C[n, 0]",
            "piecewise(n == 20, 5, 1)",
        ),
        (
            "P[0](x) = x; P[1](x) = x^2; f(k, x) = P[k](x); f(1, 2)",
            "4",
        ),
    ]);
}

#[test]
fn an_indexed_parameter_takes_a_list_or_a_family() {
    let dot = "dot(u, v) = u[0]*v[0] + u[1]*v[1]";
    assert_values(&[
        (
            "f(c, x, n) = sum(c[i]*x^i, i, 0, n); f([1, 2, 3], 2, 2)",
            "17",
        ),
        (&format!("{dot}; dot(a, b)"), "a[0]*b[0] + a[1]*b[1]"),
        (
            &format!("{dot}; square(w) = dot(w, w); square([3, 4])"),
            "25",
        ),
        ("D(y, i) = y[i + 1] - y[i]; u[k] = k^2; D(u, 1)", "3"),
        ("u = [1, 2, 3]; D(u) = u[1] - u[0]; D([5, 7, 20])", "2"),
        (
            "f(n, u) = piecewise(n <= 0, u[0], u[n] + f(n - 1, u)); f(2, [1, 2, 3])",
            "6",
        ),
        ("f(x) = x - x[0]; f([1, 2])", "[1 - x[0], 2 - x[0]]"),
        ("P[k](t) = t[k + 1] - t[k]; P[1](s)", "t[2] - t[1]"),
    ]);
}

#[test]
fn a_parameter_that_a_callee_varies_stays_its_variable() {
    assert_values(&[
        (
            "D(g) = diff(g, x); f(x) = D(x^3); [f(2), f(t), f(2x)]",
            "[12, 3*t^2, 12*x^2]",
        ),
        (
            "I(g, v) = integrate(g, v, 0, 1); f(t) = I(t^3, t); f(2x)",
            "1/4",
        ),
        (
            "D(g, v) = diff(g, v); J(g, v) = D(g*v, v); J(x^2, x)",
            "3*x^2",
        ),
    ]);
}

#[test]
fn a_verdict_draws_on_all_that_is_assumed_of_a_family() {
    let general = "g = degree(a*x^2 + x); assume c == g";
    assert_says(&[
        (
            &format!("{general}; u[0] = c; assume k == 0; check u[k] == 2"),
            "(for a != 0)",
        ),
        (
            &format!("{general}; y[0] = c; y[n] = y[n - 1]; check y[n] == 2"),
            "a != 0",
        ),
        (
            "g = degree(a*x^2 + x); assume u[i] == g for all i; check u[0] == 2",
            "(for a != 0)",
        ),
        (
            "assume sum(c[i]^2, i, 1, n) == 0, n >= 1; check smooth(c[1]*abs(x), 1)",
            "undecided",
        ),
        (
            "assume s[i] == sum(c[k]^2, k, 1, i) for all i; assume s[n] == 0, n >= 30; check c[20] == 0",
            "undecided",
        ),
    ]);
}
