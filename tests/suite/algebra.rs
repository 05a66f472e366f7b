//! Rewriting formulas, substitution and linear systems.

use batten::Session;
use itertools::Itertools;
use proptest::prelude::*;

use crate::oracle::{self, formulas, list, numbers, ratio, rationals};
use crate::support::{assert_errors, assert_holds, assert_outputs, output, seeded};

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn rewriting_and_printing_keep_every_value(formula in formulas(3, &['+', '-', '*', '/'], 3), at in prop::array::uniform3(-4..=4i64)) {
        let at = at.map(|k| ratio(k, 2));
        let Some(expected) = formula.value(&at) else { return Ok(()) };
        let printed = output(&formula.to_string());
        prop_assert_eq!(&output(&printed), &printed);
        let wrapped = Session::new().with_width(12).run(&printed).unwrap();
        prop_assert_eq!(&output(wrapped.output()), &printed);
        for rewrite in ["", "simplify", "expand", "factor"] {
            let rewritten = output(&format!("{rewrite}({printed})"));
            let value = output(&format!("subs({rewritten}, x = {}, a = {}, b = {})", at[0], at[1], at[2]));
            prop_assert_eq!(value, expected.to_string(), "{} gave {}", rewrite, rewritten);
        }
    }

    #[test]
    fn solve_agrees_with_plain_elimination(rows in prop::collection::vec(prop::collection::vec(rationals(), 5), 4)) {
        let equations = rows.iter().map(|row| format!("sum({}*u) == {}", list(&row[..4]), row[4])).join(", ");
        prop_assert_eq!(numbers(&output(&format!("u = [p, q, r, s]; rhs(solve([{equations}], u))"))), oracle::solve(rows));
    }
}

#[test]
fn rewriting() {
    assert_outputs(&[
        ("expand(3(x - 1)(x + 2) + 2x²)", "5*x^2 + 3*x - 6"),
        (
            "simplify((a^3 - b^3)/(a^2 - b^2) - (a^2 + a*b + b^2)/(a + b))",
            "0",
        ),
        (
            "simplify(expand((a + b + c + d + 1)^3*(a - b*c + 2))/expand((a + b + c + d + 1)^2*(a*d + b - c)))",
            "(-a*b*c - b^2*c - b*c^2 - b*c*d + a^2 + a*b + a*c + a*d - b*c + 3*a + 2*b + 2*c + 2*d + 2)/(a*d + b - c)",
        ),
        (
            "[simplify(max(a, b) + min(a, b)), simplify(abs(x)^2), simplify(sin(x)^2 + cos(x)^2)]",
            "[a + b, x^2, 1]",
        ),
        ("assume a < b; simplify(abs(a - b) + max(a, b))", "2*b - a"),
        (
            "S = spline([0, 1, 2], [1, 3, 2]); simplify(S(x) - dolya(S))",
            "piecewise(0 <= x <= 2, 0)",
        ),
        ("factor(6x^2 + 5x + 1)", "(2*x + 1)*(3*x + 1)"),
        ("factor(x^4 - 10x^2 + 1)", "x^4 - 10*x^2 + 1"),
        ("factor(a^3 - b^3)", "(a - b)*(a^2 + a*b + b^2)"),
        (
            "factor(expand(4(a + b)^2*(a - c))/h + 0)",
            "4*(a + b)^2*(a - c)/h",
        ),
        ("collect((x + a)(x + b), x)", "x^2 + (a + b)*x + a*b"),
        ("coeff((x + a)^3/h, x, 2)", "3*a/h"),
        ("subs(a - 2b, a = b, b = a)", "b - 2*a"),
        (
            "subs(x[i - 1] + x + y[2i, j], i = i + 1, x = 0)",
            "x[i] + y[2*i + 2, j]",
        ),
        ("subs(x[i] + x[i + 1], x[i] = 1)", "1 + x[i + 1]"),
        ("decimal([2/3, 1/8, 3/8, 5], 2)", "[0.67, 0.12, 0.38, 5]"),
        (
            "decimal(x^2/3 - sqrt(2)*y[2] + 1/8, 3)",
            "0.333*x^2 - 1.41*y[2] + 0.125",
        ),
    ]);
    assert_holds(
        "check det([[1, a, a^2], [1, b, b^2], [1, c, c^2]]) == (b - a)(c - a)(c - b); check det([[0, 1/2], [3, a]]) == -3/2",
    );
}

#[test]
fn linear_systems() {
    assert_outputs(&[
        (
            "solve([m1 - m3 == 0, m1 + 4m2 + m3 == 12], [m1, m2, m3])",
            "[m1 == m3, m2 == -1/2*m3 + 3, m3 == m3]",
        ),
        ("solve([(u^2 - 1)/(u - 1) == 2], [u])", "[]"),
        ("solve([u*v == 1, u == 2], [u, v])", "[[u == 2, v == 1/2]]"),
        ("solve([u + v == 1, u + v == 2], [u, v])", "[]"),
        (
            "solve([u == 1, 2u == 2, v + u == 0], [u, v])",
            "[u == 1, v == -1]",
        ),
        (
            "solve([a*u + a*v == a, b*u + b*v == b], [u, v])",
            "[u == -v + 1, v == v]",
        ),
    ]);
    assert_holds(
        "system = [a*u + b*v == e, c*u + d*v == f]; check subs(system, solve(system, [u, v]))",
    );
    assert!(
        Session::new()
            .run("solve([a*u == 1], [u])")
            .unwrap()
            .messages()
            .contains("valid for a != 0")
    );
    assert_errors(&[
        ("solve([u*v == 1], [u, v])", "leave an unknown free"),
        ("det([[1, 2]])", "not square"),
    ]);
}

#[test]
fn rewriting_a_symbolic_power_adds_no_pole() {
    assert_outputs(&[
        ("simplify(x^(n - 1))", "x^(n - 1)"),
        ("subs(expand(x^(n + 1)), x = 0, n = -1)", "1"),
        (
            "simplify([x*x^(n - 1), x^(n + 1)/x, x^(n + 1) - x*x^n, x^n/x^(n - 2)])",
            "[x^n, x^n, 0, x^2]",
        ),
        ("simplify(2^(n - 1))", "1/2*2^n"),
    ]);
}

#[test]
fn a_divisor_that_vanishes_on_a_stretch_keeps_its_gap() {
    assert_outputs(&[
        ("simplify(max(x, 0)/max(x, 0))", "piecewise(x > 0, 1)"),
        ("simplify((abs(x) + x)/(abs(x) + x))", "piecewise(x > 0, 1)"),
        ("expand(floor(x)/floor(x))", "piecewise(floor(x) != 0, 1)"),
        ("1/max(x, 0) - 1/max(x, 0)", "0/max(x, 0)"),
        (
            "[1/abs(x) - 1/abs(x), 0/(abs(x) + x^2), simplify(abs(x)/abs(x))]",
            "[0, 0, 1]",
        ),
        ("assume x > 0; expand(max(x, 0)/max(x, 0))", "1"),
    ]);
    assert_errors(&[
        ("subs((1/min(x, 0))^0, x = 1)", "undefined"),
        (
            "subs(simplify(piecewise(x < 2, x, 1)*floor(x)/floor(x)), x = 1/2)",
            "division by zero",
        ),
        (
            "subs(factor(0/piecewise(x >= 0, max(a, 0)) + a), x = 1, a = -1)",
            "piecewise",
        ),
        (
            "check 0/((x + 1)^2 - x^2 - 2x - 1) == 0",
            "no common domain",
        ),
    ]);
}

#[test]
fn a_coefficient_that_the_assumptions_make_zero_is_no_pivot() {
    assert_outputs(&[
        (
            "assume a*b == 0; solve([a*b*u + v == 1, u + v == 3], [u, v])",
            "[u == -2/(a*b - 1), v == (3*a*b - 1)/(a*b - 1)]",
        ),
        ("assume a*b == 0; solve([a*b*u == 1], [u])", "[]"),
        (
            "assume a^2 == 2; solve([(a^4 - 4)*u == a^2 - 2], [u])",
            "[u == u]",
        ),
        ("assume a^2 == 2; solve((a^2 - 2)*u == 1, u)", "[]"),
        ("assume a > 0; solve([(abs(a) - a)*u == 1], [u])", "[]"),
        (
            "assume u == 1; assume a == 0; solve([a*u + v == 1, v == 1], [u, v])",
            "[u == u, v == 1]",
        ),
        ("assume a == 0; solve(a*x^2 + b*x + c == 0, x)", "[-c/b]"),
    ]);
}

#[test]
fn a_whole_number_in_disguise_is_whole() {
    assert_holds(
        "three = log(exp(1)^3)
        refute x^three >= 0
        check [(-2)^three, 0^(three - 3)] == [-8, 1]
        check [factorial(three), binomial(5, three)] == [6, 10]",
    );
}

#[test]
fn a_zero_in_disguise_is_never_taken_for_another_number() {
    assert_outputs(&[
        ("degree(spline(0..3, [0, log(2), log(4), log(8)]))", "1"),
        ("solve([u^2 == 1, u == log(2)], [u])", "[]"),
    ]);
    // It is zero by an identity of Euler's that Batten does not know.
    let unsettled = "z = atan(1/2) + atan(1/3) - pi/4";
    for request in [
        "smoothness(z*abs(x))",
        "jumps(piecewise(x < 0, z, 0), 0)",
        "inverse(matrix([[z]]))",
        "solve([u^2 == 1, u == 1 + z], [u])",
    ] {
        assert_errors(&[(&format!("{unsettled}; {request}"), "cannot tell whether")]);
    }
    assert_errors(&[(
        &format!("{unsettled}; multiplicity(x^2 + z*x, 0)"),
        "cannot settle",
    )]);
}
