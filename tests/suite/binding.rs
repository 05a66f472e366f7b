//! Bound and free variables, and definitions that give what they would give at the call.

use crate::support::{assert_errors, assert_holds, assert_outputs, messages, output};

const DATA: &str = "x = [0, 1, 2]; y = [1, 3, 2]; S = spline(x, y)";

#[test]
fn a_bound_variable_captures_nothing_that_is_passed_in() {
    assert_outputs(&[
        ("f(n) = sum(n, k, 1, n); f(k)", "k^2"),
        ("f(c, n) = sum(c*k, k, 1, n); f(k, 3)", "6*k"),
        ("f(c, n) = integrate(c*t^n, t, 0, 1); f(t, 1)", "1/2*t"),
        ("f(c, n) = limit((c + h)^n, h, 0); f(h, 2)", "h^2"),
        (
            "f(c, n) = sum(c*a[k], k, 1, n); f(a[k], 2)",
            "a[k]*a[1] + a[k]*a[2]",
        ),
        (
            "f(G, n) = sum(maximum(G), k, 0, n); f(spline([0, 2], [k, k]), 2)",
            "3*k",
        ),
    ]);
    assert_holds("check sum(sum(k, k, 1, k), k, 1, 3) == 10");
    assert_holds("check integrate(integrate(x, x, 0, x), x, 0, 1) == 1/6");
    assert_holds("check integrate(abs(x), x, -x, x) == x*abs(x)");
    assert_holds("check limit(x^2, x, x + 1) == (x + 1)^2");
    assert!(messages("I(g) = integrate(g, x, 0, 1); I(x^2)").contains("pass the variable too"));
    let energy = "E(g) = integrate(diff(g, x)^2, x, 0, 1); E(x^2)";
    assert!(messages(energy).contains("pass the variable too"));
}

#[test]
fn an_earlier_formula_is_in_the_bound_variable() {
    assert_outputs(&[
        ("T = k^2; sum(T, k, 1, 3)", "14"),
        ("T = k^2; sum(sum(T, k, 1, 2), k, 1, 3)", "15"),
        ("T = k^2; f(c) = sum(c*T, k, 1, 3); f(k)", "14*k"),
        (
            "F = x^2; f(c, n) = integrate(c*F^n, x, 0, 1); f(x, 1)",
            "1/3*x",
        ),
        ("F = x^2; f(x) = integrate(F, x, 0, 1); f(t)", "1/3"),
    ]);
}

#[test]
fn assumptions_do_not_reach_a_bound_variable() {
    assert_outputs(&[
        (
            "assume x > 0; integrate(integrate(abs(t), t, 0, x), x, -1, 0)",
            "-1/6",
        ),
        ("assume x > 0; integrate(simplify(abs(x)), x, -1, 0)", "1/2"),
        ("assume x == 2; limit(simplify(x^2), x, 3)", "9"),
        (
            "assume 0 < x < 1; S = spline([0, 1, 2], [1, 3, 2]); integrate(S(x), x, 0, 2)",
            "39/8",
        ),
        ("assume x > 0; integrate(abs(x), x, 0, x)", "1/2*x^2"),
        (
            "assume h[i] > 0; T = h[i]; sum(simplify(abs(T)), i, 1, 1)",
            "abs(h[1])",
        ),
        (
            "assume h[i] > 0; g[i] = simplify(abs(h[i])); [g[5], g[i]]",
            "[abs(h[5]), h[i]]",
        ),
        (
            "f(g) = simplify(abs(g)); assume x > 0; [f(x), integrate(f(x), x, -1, 0)]",
            "[x, 1/2]",
        ),
    ]);
}

#[test]
fn a_definition_as_numbers_does_not_hide_a_variable() {
    for (query, expected) in [
        ("integrate(S(x), x, 0, 2)", "39/8"),
        ("integrate(spline(x, y)(x), x, x[0], max(x))", "39/8"),
        ("integrate(spline(x, y), x, 0, 2)", "39/8"),
        ("integrate(x - x[1], x, 0, 1)", "-1/2"),
        ("limit(sin(x)/x, x, 0)", "1"),
        ("diff(x^2, x)", "2*x"),
        ("integrate(2x, x)", "x^2"),
        ("diff(lagrange(x, y), x, 2)", "-3"),
        ("subs(S(x), x = 1/2)", "73/32"),
        ("solve(x^2 == 4, x)", "[-2, 2]"),
        (
            "solve([x + y == 3, x - y == 1], [x, y])",
            "[x == 2, y == 1]",
        ),
        ("coeff((x + 1)^2, x)", "2"),
        ("maximum(S(x) - x^2*S(x), x) >= 1", "true"),
    ] {
        assert_outputs(&[(&format!("{DATA}; {query}"), expected)]);
    }
    assert_outputs(&[
        (
            "a = 2; [diff(a^2, a), integrate(a, a, 0, 1), integrate(5, a, 0, 1)]",
            "[2*a, 1/2, 5]",
        ),
        ("F = x^2; x = 3; subs(F, x = x)", "9"),
        ("x = t^2; integrate(x, x, 0, 1)", "1/2"),
        ("x = a; integrate(a*x, x, 0, 1)", "1/2*a"),
    ]);
    assert_errors(&[
        ("a = 2; F = a^2; diff(F, a)", "`a` has the value 2"),
        ("x = t^2; diff(x^2, x)", "`x` has the value t^2"),
        (&format!("{DATA}; check smooth(S(x), 3)"), "list"),
    ]);
    assert!(messages("a = 2; F = a^2; integrate(F, a, 0, 1)").contains("made with its value"));
}

#[test]
fn a_name_for_symbols_stands_for_them() {
    assert_outputs(&[
        (
            "v = t; [diff(t^3, v), integrate(t^2, v, 0, 1), limit(t + 1, v, 2)]",
            "[3*t^2, 1/3, 3]",
        ),
        (
            "v = [a, b]; [diff(a^2*b, v), diff(a*b, [b, a])]",
            "[[2*a*b, a^2], [a, b]]",
        ),
        (
            "v = [a, b]; solve([a + b == 3, a - b == 1], v)",
            "[a == 2, b == 1]",
        ),
        ("D(g, v) = diff(g, v); [D(t^2, t), D(a*t, a)]", "[2*t, t]"),
        (
            "I(g, v) = integrate(g, v, 0, 1); J(g, w) = 2I(g, w); [I(t^2, t), J(s^2, s)]",
            "[1/3, 2/3]",
        ),
        ("T(g, v) = sum(g, v, 1, 3); T(k^2, k)", "14"),
    ]);
}

#[test]
fn a_parameter_that_is_the_variable_is_a_point() {
    assert_outputs(&[
        (
            "f(x, a) = diff(a*x^2, x); [f(3, x), f(t, t), f(a, 5)]",
            "[6*x, 2*t^2, 10*a]",
        ),
        (
            "f(x, n) = diff(x^3, x, n); [f(2, 1), f(t + 1, 2)]",
            "[12, 6*(t + 1)]",
        ),
        ("F = x^3; f(x, n) = diff(F, x, n); f(2, 1)", "12"),
        ("sum(diff(k^2, k), k, 1, 3)", "12"),
        ("f(x, n) = lagrange(0..n, (0..n)^2); f(1/2, 2)", "1/4"),
        (
            "f(t) = t*(2 - t)/maximum(2t*(2 - t)); [f(1), f(a + b)]",
            "[1/2, 1/2*(a + b)*(2 - (a + b))]",
        ),
    ]);
}

#[test]
fn a_definition_gives_what_it_would_give_at_the_call() {
    assert_outputs(&[
        (
            "D(g) = diff(g, x); [D(x^2), D(3), D([x, a*x])]",
            "[2*x, 0, [1, a]]",
        ),
        ("D(g) = diff(g, x); E(g) = D(D(g)) + g; E(x^3)", "6*x + x^3"),
        ("A(g) = integrate(g, x); A(2x)", "x^2"),
        ("C(g) = coeff(g, x, 2); C((x + 1)^3)", "3"),
        ("V(g) = subs(g, x = 2); V(x^3)", "8"),
        ("X(g) = expand(g); X((a + 1)^2)", "a^2 + 2*a + 1"),
        (
            "g(x) = decimal(x/3, 3); [g(3), g(1), g(x)]",
            "[1, 0.333, 0.333*x]",
        ),
        ("g(x) = decimal(diff(x^2/3, x), 3); h(t) = g(t); h(3)", "2"),
        ("R(g) = roots(g - 1); R(x^2)", "[-1, 1]"),
        (
            "f(a) = solve([a*u == 0], [u]); [f(0), f(1)]",
            "[[u == u], [u == 0]]",
        ),
        (
            "R(e) = solve(e, [u, v]); R([u + v == 3, u - v == 1])",
            "[u == 2, v == 1]",
        ),
        ("f(n) = integrate(x^n, x, 0, 1); f(2)", "1/3"),
        ("f(a) = integrate(exp(a*x), x, 0, 1); f(0)", "1"),
        ("f(a) = limit(sin(x)/x, x, a); f(0)", "1"),
        ("f(b) = integrate(1/x^2, x, 1, b); f(infinity)", "1"),
        ("f(x) = simplify((x^2 - 1)/(x - 1)); f(1)", "2"),
        ("first(v) = v[0]; first([5, 6])", "5"),
        ("P(x) = x - x[0]; P([1, 2])", "[1 - x[0], 2 - x[0]]"),
        (
            "S = spline([0, 1], [0, 2]); I(g) = integrate(g, x, 0, 1); q(x) = x^2; [I(S), I(q(S))]",
            "[1, 4/3]",
        ),
        ("twice(e) = 2e; twice(a == b)", "2*a == 2*b"),
    ]);
    assert_errors(&[
        ("D(g) = diff(g, x); D(factorial(x))", "no derivative"),
        ("f(x) = integrate(sin(x)/x, x)", "cannot"),
        ("f(a) = diff(a, x) + splien(1)", "`spline`"),
    ]);
}

#[test]
fn long_chains_of_definitions_stay_cheap() {
    let steps: String = (2..=40)
        .map(|n| format!("T{n}(x) = expand(2x*T{}(x) - T{}(x))\n", n - 1, n - 2))
        .collect();
    assert_holds(&format!(
        "T0(x) = 1; T1(x) = x\n{steps}check T28(-t) == T28(t) and T40(1) == 1"
    ));
    let again = "f(x) = simplify(f(x) + 1)\n".repeat(100);
    assert_outputs(&[(
        &format!("f(x) = x\n{again}g(k) = [f(t)][k]; g(0)"),
        "t + 100",
    )]);
}

#[test]
fn a_closed_form_says_where_it_is_valid() {
    assert_outputs(&[
        (
            "check sum(1, k, 1, n) >= 0",
            "holds: sum(1, k, 1, n) >= 0  (for whole n >= 0)",
        ),
        (
            "check sum(k, k, 1, n) >= n",
            "holds: sum(k, k, 1, n) >= n  (for whole n >= 0)",
        ),
        (
            "T = sum(1, k, 3, n); check T >= 0",
            "holds: T >= 0  (for whole n >= 2)",
        ),
        (
            "f(m) = sum(1, k, 1, m); check f(n - 1) >= 0",
            "holds: f(n - 1) >= 0  (for whole n >= 1)",
        ),
        (
            "check subs(sum(1, k, 1, n), n = 2) == 2",
            "holds: subs(sum(1, k, 1, n), n = 2) == 2",
        ),
        (
            "check sum(sum(1, j, k, n), k, 1, 3) >= 3",
            "holds: sum(sum(1, j, k, n), k, 1, 3) >= 3  (for whole n >= 2)",
        ),
        (
            "refute sum(k, k, 1, n) != 6",
            "holds: refute sum(k, k, 1, n) != 6  (false at n = 3)",
        ),
        ("subs(sum(sum(1, j, 1, k), k, 1, n), n = 3)", "6"),
    ]);
    assert!(messages("sum(k, k, 1, n)").contains("valid for whole bounds with n >= 0"));

    assert_eq!(messages("assume n >= 1; sum(k, k, 1, n)"), "");
    assert_errors(&[
        (
            "check subs(sum(k, k, 1, n), n = -3) == 3",
            "it needs n >= 0",
        ),
        ("T = sum(k, k, 1, n); subs(T, n = -3)", "it needs n >= 0"),
        (
            "T = sum(1, k, 1, n); assume n < -1; check T == n",
            "it needs n >= 0",
        ),
        ("sum(sum(1, j, 5, k), k, 1, n)", "valid only for k >= 4"),
        ("sum(k, k, 1/2, n)", "whole number"),
    ]);
}

#[test]
fn a_range_in_a_bound_variable_says_nothing_of_an_outer_one() {
    for bound in [
        "integrate(sum(j, j, 1, k), k, 2, 2)",
        "limit(sum(j, j, 1, k), k, 0)",
    ] {
        assert!(output(&format!("check k >= {bound}")).starts_with("fails"));
    }
    assert_eq!(
        output("check limit(sum(j, j, 1, n)/n^2, n, infinity) == 1/2"),
        "holds: limit(sum(j, j, 1, n)/n^2, n, infinity) == 1/2"
    );
}

#[test]
fn a_general_integral_does_not_hide_its_special_values() {
    let claim = "integrate(cos(a*x), x, 0, 1)*a != 0 or a != 0";
    assert_outputs(&[
        (
            &format!("refute {claim}"),
            &format!("holds: refute {claim}  (false at a = 0)"),
        ),
        ("integrate(cos(a*x), x, 0, 1)", "sin(a)/a"),
    ]);
    assert_holds("check integrate(exp(a*x), x, 0, 1) == (exp(a) - 1)/a");
    assert!(messages("integrate(cos(a*x), x, 0, 1)").contains("valid for a != 0"));
    assert_eq!(messages("assume a > 0; integrate(cos(a*x), x, 0, 1)"), "");
    assert_outputs(&[("sum(k/k, k, 0, n)", "sum(k/k, k, 0, n)")]);
    assert_errors(&[("subs(sum(k/k, k, 0, n), n = 2)", "division by zero")]);
}

#[test]
fn a_closed_form_is_not_followed_past_its_range() {
    assert_errors(&[
        (
            "sum(sum(1/2^k, j, k, n), k, 0, infinity)",
            "valid only for k <= n + 1",
        ),
        ("limit(sum(1, j, n, 5), n, infinity)", "it needs n <= 6"),
        ("limit(sum(1, j, 1, n), n, -infinity)", "it needs n >= 0"),
    ]);
    assert_holds("check sum(sum(1/2^k, j, 1, k), k, 0, infinity) == 2");
    assert!(messages("assume sum(1, k, 1, n) == 0").contains("with n >= 0"));
}

#[test]
fn a_parameter_reaches_claims_and_functions_without_a_formula() {
    assert_holds(
        "assume a > 0; c = equivalent(a*u == 0, u == 0); g(a) = c; check g(2); refute g(0)
        F = piecewise(x < 0, 0, b*x); h(b) = smooth(F, 1, x); check h(0); refute h(1)
        S = spline([0, 1, 2], [0, p, 0]); k(p) = smooth(S, 3); check k(0); refute k(1)",
    );
    assert_outputs(&[
        (
            "xs = [a, b]; f(i) = xs[i]; g(a) = decimal(a) + f(0); g(3)",
            "6",
        ),
        (
            "P[k](x) = x*k; P[0](t) = x*t; [P[0](3), P[2](3)]",
            "[3*x, 6]",
        ),
    ]);
}
