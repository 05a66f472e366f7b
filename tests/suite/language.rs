//! Syntax, definitions and values.

use batten::Session;

use crate::support::{assert_errors, assert_holds, assert_outputs};

#[test]
fn numbers_and_precedence() {
    assert_outputs(&[
        (
            "[0.1 + 0.2, -2^2, 2^3^2, 2^-1, 1e-3, 2**10, |3 - 5|, 7 − 2·3, .5, 2×3², 1/2/3, 2 - 3 - 4]",
            "[3/10, -4, 512, 1/2, 1/1000, 1024, 2, 1, 1/2, 18, 1/6, -5]",
        ),
        (
            "[2e, 2e1, 2exp(0), 1\u{a0}+\u{a0}1, x⁻¹, --x]",
            "[2*e, 20, 2, 2, 1/x, x]",
        ),
        ("[0..3, 1..0, 2 - 1..1 + 1]", "[[0, 1, 2, 3], [], [1, 2]]"),
        (
            "[||x| - 1|, |x - |y||, 2|x||y|, |x|^3]",
            "[abs(abs(x) - 1), abs(x - abs(y)), 2*abs(x)*abs(y), abs(x)^3]",
        ),
        ("1 < 2 ≤ 2 ≠ 3 and not 1 > 2 or false", "true"),
        (
            "not (a < b and b < c) or a == c",
            "not (a < b and b < c) or a == c",
        ),
    ]);
}

#[test]
fn implicit_products() {
    assert_outputs(&[
        ("3(x - 1)^2", "3*(x - 1)^2"),
        ("(x - 1)(x - 2)^2 (x - 3)", "(x - 1)*(x - 2)^2*(x - 3)"),
        ("x^2(x - 1)", "x^2*(x - 1)"),
        ("sin(x)(x - 1)^2", "sin(x)*(x - 1)^2"),
        ("spline([0, 2], [0, 4])(1)^2", "4"),
        ("dolya(abs(x))(-3)", "3"),
        ("2 pi r", "2*pi*r"),
    ]);
    assert_errors(&[
        ("1/2x", "`(1/2)*x` or `1/(2*x)`"),
        ("a/b(c)", "`b*(c)`"),
        ("1/sin(x)(x - 1)", "two ways"),
        ("|2|x| - 1|", "two ways"),
        ("h(x - 1)", "`h*(x - 1)`"),
    ]);
}

#[test]
fn statements_run_on_inside_brackets_and_after_an_operator() {
    assert_outputs(&[
        (
            "a = [1, # one\n  2,\n]\nb = 1 +\n  2; [a, b] # \"",
            "[[1, 2], 3]",
        ),
        ("a = 1\n-2\n;;a", "-2\n1"),
        ("\"a;b # \\\" C:\\data\"", "\"a;b # \\\" C:\\\\data\""),
        ("узлы = [1, 2]\r\nузлы[1] + γ + h_1", "2 + γ + h_1"),
    ]);
}

#[test]
fn definitions() {
    assert_outputs(&[
        (
            "f(x) = x^3; g(x) = diff(f(x), x); f(x) = 0; g([1, 2])",
            "[3, 12]",
        ),
        ("f(x) = a*x; a = 2; f(3)", "3*a"),
        (
            "assume 0 < x < 1; f(x) = spline([0, 1, 2], [1, 3, 2])(x); f(2)",
            "2",
        ),
        ("f(t, n) = sum(a[k]*t, k, 1, n); f(k, 2)", "a[1]*k + a[2]*k"),
        (
            "h[i] = i; h[0] = 5; g[i] = 2h[i]; f(n) = sum(h[k], k, 0, n); [g[0], f(2), h[i]]",
            "[10, 8, piecewise(i == 0, 5, i)]",
        ),
        ("M[0] = 0; f(i) = M[i - 1] + M[i]; f(1)", "M[1]"),
        (
            "f(a) = roots((x - 1)(x - a)); [f(1), f(0)]",
            "[[1], [0, 1]]",
        ),
        (
            "f(y) = smoothness(spline([0, 1, 2], [0, y, 2])); f([0, 1])",
            "[2, infinity]",
        ),
        (
            "E(S) = [degree(S), maximum(S)]; E(spline([0, 1], [3, 2]))",
            "[1, 3]",
        ),
        ("f(x, a) = x - a; f(a, x)", "a - x"),
        (
            "[a, (b, c)] = [1, (2, 3)]; [a, b] = [b, a]; [a, b, c]",
            "[2, 1, 3]",
        ),
        (
            "h[i] = x[i] - x[i - 1]; h[0] = 0; [h[0], h[1], h[i + 1], h]",
            "[0, x[1] - x[0], piecewise(i + 1 == 0, 0, x[i + 1] - x[i]), h]",
        ),
        (
            "xs = [5, 7]; f(k) = xs[k]; xs = [0]; [f(1), f([0, 1])]",
            "[7, [5, 7]]",
        ),
        ("S(n) = spline(0..n, x^2); knots(S(2))", "[0, 1, 2]"),
        ("f(x) = piecewise(x == 0, 1, sin(x)/x); f(0)", "1"),
        ("f(a) = piecewise(x < 0, 1/a, x); subs(f(0), x = 2)", "2"),
        (
            "[e, gamma, D, N, I, lambda, slopes, natural]",
            "[e, gamma, D, N, I, lambda, slopes, natural]",
        ),
        (
            "abs(x) = 7; knots = 1; periodic = 2; [abs(1), knots(spline([0, 1], [3, 3], ends = periodic))]",
            "[7, [0, 1]]",
        ),
        ("check = 2; 1 + check", "3"),
        (
            "P = [(1, 2), (3, 4)]; f(k) = P[k][0]; g(v) = len(v); [f([0, 1]), g(P)]",
            "[[1, 3], 2]",
        ),
        ("2*(a == b + 1) - (c == d)", "2*a - c == 2*(b + 1) - d"),
        ("(0..2)/2 + [1, 1, 1]", "[1, 3/2, 2]"),
    ]);
    assert_errors(&[
        ("[1, 2][-1]", "numbered from 0 to 1"),
        ("[a, b] = [1, 2, 3]", "2 names cannot take 3 items"),
        ("f(x, x) = 1", "named twice"),
        (
            "f(a) = piecewise(x < 0, 1/a, x); subs(f(0), x = -2)",
            "undefined",
        ),
        ("splien([0, 1], [0, 1])", "`spline`"),
    ]);
}

#[test]
fn a_failed_statement_changes_nothing_and_names_its_place() {
    let mut session = Session::new();
    let error = session.run("a = 1; a\n[a, b] = [2, 1/0]").unwrap_err();
    assert_eq!(
        (error.message(), error.position(), error.output()),
        ("division by zero", Some((2, 16)), "1\n")
    );
    assert_eq!(session.run("[a, b]").unwrap().output(), "[1, b]\n");
}

#[test]
fn a_session_without_files_refuses_them() {
    for script in [
        "read(\"a.csv\")",
        "write(\"a.csv\", [])",
        "export(1, text, file = \"a\")",
        "load \"a\"",
        "reset; save \"a\"",
        "f(k) = [read(\"a\")][k]",
    ] {
        let error = Session::new().without_files().run(script).unwrap_err();
        assert_eq!(
            error.message(),
            "this session may not read or write files",
            "{script}"
        );
    }
}

#[test]
fn what_only_prints_alike_is_not_equal() {
    assert_holds(
        "refute solve(x > 0, x) == solve(x >= 0, x)
        check simplify(solve(x > 0, x)) == solve(2x > 0, x)
        check solve(x > 0, x) == [interval(0, infinity)]",
    );
    assert_errors(&[(
        "f(x, a) = x - a; g(a, x) = x - a; check f == g",
        "different parameters",
    )]);
}
