//! A result that is true under a condition carries it. The audit is off, so that it hides nothing.

mod members;

use batten::{Formula, Session, Verdict};

use crate::support::{output, printed_by, python};
use crate::unaudited::{assert_says, assert_values, unaudited};

#[test]
fn the_range_of_a_sum_follows_its_value() {
    assert_says(&[
        (
            "assume n >= 0; s = sum(1, k, 1, n); g(n) = s; check g(-3) == -3",
            "it needs n >= 0",
        ),
        (
            "assume n >= 0; check roots(sum(1, k, 1, n) + 3, n) == [-3]",
            "undecided",
        ),
        (
            "assume n >= 0; check [sum(k, k, 1, n) == n*(n + 1)/2, n^2 >= n]",
            "  (for whole n)",
        ),
        ("assume n < -1; check sum(1, k, 1, n) == n", "fails"),
    ]);
    assert_values(&[("assume M < 0, integer(M); sum(1, k, 1, M)", "0")]);
}

#[test]
fn an_answer_for_general_values_names_them() {
    assert_says(&[
        ("check degree(a*x^2 + x) == 2", "== 2  (for a != 0)"),
        (
            "check a != 0 or degree(a*x^2 + x) == 2",
            "== 2  (for a != 0)",
        ),
        (
            "check len(roots((x - a)*(x - b), x)) == 2",
            "== 2  (for a != b)",
        ),
        (
            "check limit(exp(x/(x + a)), x, 0) == 1",
            "== 1  (for a != 0)",
        ),
        ("check len(knots(a*abs(x), x)) == 1", "== 1  (for a != 0)"),
        (
            "check len(to_bspline(spline(0..2, [0, a, 0]))[0]) == 9",
            "== 9  (for a != 0)",
        ),
        ("d = degree(a*x^2 + x); subs(d, a = 0)", "it needs a != 0"),
    ]);
    assert_values(&[
        ("degree(a*x^2 + x)", "2"),
        ("subs(pieces(a*abs(x), x), a = 0)", "[0, 0]"),
        ("d(a) = degree(a*x^2 + x); [d(0), d(1)]", "[1, 2]"),
        ("assume a == 0; series(x/(x + a), x, 0, 0)", "1"),
        ("assume a > 0; limit(x^a*x^(-a), x, 0, right)", "1"),
    ]);
    for (script, condition) in [
        ("degree(a*x^2 + x)", "a != 0"),
        ("limit(a*x, x, infinity)", "a == 0"),
    ] {
        let run = Session::new().without_audit().run(script).unwrap();
        assert!(
            run.messages().contains(&format!("valid for {condition}")),
            "{}",
            run.messages()
        );
    }
}

#[test]
fn special_cases_are_looked_into() {
    assert_says(&[
        (
            "assume integer(m, n); refute integrate(cos(m*x)*cos(n*x), x, 0, 2*pi) <= pi",
            "(false at m = 0, n = 0)",
        ),
        (
            "assume integer(n); inverse([[sin(n*pi), 0], [0, 1]])",
            "the matrix is singular",
        ),
        (
            "z = atan(1/2) + atan(1/3) - pi/4; integrate(cos(z*x), x)",
            "cannot settle",
        ),
    ]);
}

#[test]
fn a_pole_of_tan_is_not_stepped_over() {
    // The integrand is x + 1, less pi beyond x = pi/2 - 1.
    assert_eq!(
        unaudited("decimal(integrate(atan(tan(x + 1)), x, 0, 1))"),
        unaudited("decimal(3/2 - pi*(2 - pi/2))")
    );
    assert_says(&[
        (
            "check -1e-9 < integrate(atan(tan(x)), x, 0, pi) < 1e-9",
            "holds",
        ),
        (
            "sum(tan(pi/k) - tan(pi/(k + 1)), k, 1, infinity)",
            "may be undefined",
        ),
        (
            "check limit((x - pi^2/4)*tan(sqrt(x)), x, pi^2/4) == -pi",
            "holds",
        ),
    ]);
}

#[test]
fn verdicts_obey_the_definitions() {
    assert_says(&[
        (
            "h[0] = 0; check sum(h[i] - h[i - 1], i, 1, n) == h[n]",
            "holds",
        ),
        (
            "x[0] = 0; x[3] = 1; assume x[i] < x[i + 1] for all i; check 0 < x[1] < 1",
            "holds",
        ),
        (
            "W[0] = 1; W[n] = 2*W[n - 1]; assume k >= 0, y == W[k]; check y > 0",
            "undecided",
        ),
        (
            "F = function(); assume F'(x) > 0 for all x; check F(1) > F(0)",
            "undecided",
        ),
        (
            "W[0] = 1; W[n] = 2W[n - 1]; a = W[k]; W[n] = 3W[n - 1]; subs(a, k = 2)",
            "an earlier `W`",
        ),
    ]);
}

#[test]
fn symbols_of_different_kinds_stay_apart() {
    assert_values(&[
        (
            "T = subs(sum(u[i], i, 1, n), u[1] = 0); subs(T, n = 2)",
            "u[2]",
        ),
        ("S = spline([0, 1, 2], [0, a, 0]); subs(S, a = x)(1)", "x"),
        ("f(t) = a*t; g = subs(f, a = t); g(2)", "2*t"),
    ]);
    assert_says(&[("sum(u[k] - u[k + 1], k, 1, infinity)", "no closed form")]);
}

#[test]
fn a_condition_is_not_lost_on_the_way() {
    assert_says(&[
        (
            "check len(solve((x - a)/(x - b) == 0, x)) == 1",
            "(for a != b)",
        ),
        (
            "assume a*b == 0; check solve(a*b*x == a, x) == []",
            "(for a != 0)",
        ),
        (
            "assume b == degree(a*x^2 + x); check b == 2",
            "(for a != 0)",
        ),
        (
            "assume b == integrate(cos(a*x), x, 0, 1); check b < 1",
            "(for a != 0)",
        ),
        (
            "u[0] = 0; g = degree(u[n]*x^2 + x); subs(g, n = 0)",
            "not valid here",
        ),
        (
            "h[0] = 0; assume h[i] > 0 for all i; check h[n] > 0",
            "(for n != 0)",
        ),
        (
            "C = curve([(0, 0), (1, 0), (0, 1), (a, 0)], ends = periodic); subs(C(1/2), a = 0)",
            "needs a != 0",
        ),
        ("sum(k, k, n, n + 1/2)", "error"),
    ]);
}

#[test]
fn a_power_may_be_singular_where_its_base_is_zero() {
    assert_says(&[
        ("assume a > 0; check smooth((x^2)^a, 1, x)", "fails"),
        ("check smooth((x^2)^pi, 6)", "holds"),
        ("check smooth((x^2)^pi, 7)", "fails"),
        ("assume a > 1; check smooth((x^2)^a, 1, x)", "holds"),
        (
            "check limit(((x + h)^n - x^n)/h, h, 0) == n*x^(n - 1)",
            "(for x != 0 or n >= 1)",
        ),
    ]);
    assert_values(&[
        (
            "assume integer(n), n >= 1; L = limit((1 - cos(x))^n/x^2, x, 0); [subs(L, n = 1), subs(L, n = 2)]",
            "[1/2, 0]",
        ),
        (
            "assume a > 0; subs(limit(x^a*sin(x)/x^2, x, 0, right), a = 1)",
            "1",
        ),
    ]);
}

#[test]
fn no_counterexample_lies_where_an_operand_has_no_value() {
    let sum = "sum(1/((k + a)*(k + a + 1)), k, 1, infinity)";
    assert_says(&[
        ("check a*limit(sin(a*x)/(a*x), x, 0) != 0", "(for a != 0)"),
        ("check roots(x/a - 1, x) != [0]", "(for a != 0)"),
        (
            "check sum(sqrt(a)^2, k, 1, n) >= 0",
            "(for a >= 0 and whole n >= 0)",
        ),
        (
            "check sum(1/2^k, k, m, infinity) <= 1 or m <= 0",
            "(for whole m)",
        ),
        (&format!("check {sum} != -1/2"), "holds"),
        (&format!("subs({sum}, a = -3)"), "has a value only for"),
    ]);
    assert_values(&[
        (&format!("subs({sum}, a = -5/2)"), "-2/3"),
        ("subs(integrate(x^2/h, x, 0, h), h = 0)", "0"),
    ]);
}

#[test]
fn a_normal_form_does_not_widen_the_domain_of_a_claim() {
    assert_says(&[
        ("check det([[sqrt(a)^2, 0], [0, 1]]) >= 0", "(for a >= 0)"),
        ("check (matrix([[sqrt(a)]])^2)[0, 0] >= 0", "(for a >= 0)"),
        (
            "check rhs(solve([u == sqrt(a)^2], [u]))[0] >= 0",
            "(for a >= 0)",
        ),
        (
            "check spline([0, 1], [0, sqrt(a)^2])(1) >= 0",
            "(for a >= 0)",
        ),
        ("check lagrange([0, 1], [0, a^2/a])(1) != 0", "(for a != 0)"),
    ]);
}

#[test]
fn a_closed_form_keeps_every_pole_of_its_terms() {
    let quadratic = "sum(1/(k^2 - a) - 1/((k + 1)^2 - a), k, 1, n)";
    assert_says(&[
        (
            &format!("subs({quadratic}, a = 4, n = 5)"),
            "has a value only for",
        ),
        (
            "subs(sum(1/(k^2 - a) - 1/((k + 1)^2 - a), k, 1, infinity), a = 9)",
            "has a value only for",
        ),
        (
            "subs(sum(1/(k^3 - a) - 1/((k + 1)^3 - a), k, 1, n), a = 8, n = 5)",
            "has a value only for",
        ),
        (
            "subs(sum(tan(a*k) - tan(a*k + a), k, 1, n), a = pi/4, n = 4)",
            "has a value only for",
        ),
    ]);
    assert_values(&[
        (
            &format!("[subs({quadratic}, a = 2, n = 1), subs({quadratic}, a = -1, n = 1)]"),
            "[-3/2, 3/10]",
        ),
        (
            "subs(sum(1/(k^3 - a) - 1/((k + 1)^3 - a), k, 1, n), a = 2, n = 1)",
            "-7/6",
        ),
    ]);
}

#[test]
fn a_limit_at_infinity_does_not_pass_over_endless_exceptions() {
    assert_says(&[(
        "limit(degree(sin(a)*x^2 + x, x), a, infinity)",
        "it needs sin(a) != 0",
    )]);
    assert_values(&[
        ("limit(degree(sin(a)*x^2 + x, x), a, 0)", "2"),
        ("limit(degree((exp(a) - 2)*x^2 + x, x), a, infinity)", "2"),
    ]);
}

#[test]
fn a_claim_keeps_the_pole_of_a_derivative_that_cancels() {
    assert_says(&[
        (
            "check subs(diff(cbrt(a + x^3), x), x = 0) == 0",
            "(for a != 0)",
        ),
        ("f(x) = cbrt(a + x^3); check f'(0) == 0", "(for a != 0)"),
        (
            "check subs(diff(sqrt(a^2 + x^4), x, 2), x = 0) == 0",
            "!= 0)",
        ),
    ]);
    assert_values(&[(
        "check diff(sqrt(a^2 + x^2), x) == x/sqrt(a^2 + x^2)",
        "holds: diff(sqrt(a^2 + x^2), x) == x/sqrt(a^2 + x^2)",
    )]);
}

#[test]
fn an_assumption_does_not_follow_a_changed_recurrence() {
    let changed = "W[0] = 1; W[n] = 2W[n - 1]; assume y == W[k]; W[n] = 3W[n - 1]";
    assert_says(&[
        (
            &format!("{changed}; assume k == 1; check y == 3"),
            "an earlier W",
        ),
        (&format!("{changed}; check W[2] == 9"), "holds"),
    ]);
}

#[test]
fn a_definition_passes_its_conditions_on() {
    let steps = "assume x[i] == sum(1, k, 1, i) for all i";
    assert_says(&[
        (
            "L = [degree(a*x^2 + x), 2]; L[1] = 5; subs(L, a = 0)",
            "it needs a != 0",
        ),
        (
            "h[0] = degree(a*x, x); check h[k] == 1 or k != 0",
            "(for a != 0)",
        ),
        (&format!("{steps}; check x[n] == n"), "(for whole n >= 0)"),
        (
            "f(n) = piecewise(n <= 0, degree(a*x, x), f(n - 1)); check f(3) == 1",
            "1  (for a != 0)",
        ),
        (&format!("{steps}; check x[-3] == -3"), "undecided"),
        (
            "check jumps(a*abs(x) + abs(x - 1), 1, x)[0][0] == 0",
            "(for a != 0)",
        ),
        (
            "check knots(a*abs(x) + abs(x - 1), x) == [0, 1]",
            "(for a != 0)",
        ),
    ]);
    for (definition, value) in [
        ("h[0] = W[k]", "h[0]"),
        ("h[i] = i*W[k]", "h[1]"),
        ("f(t) = t*W[k]", "f(1)"),
    ] {
        let script = format!(
            "W[0] = 1; W[n] = 2W[n - 1]; {definition}; W[n] = 3W[n - 1]; subs({value}, k = 2)"
        );
        assert_says(&[(&script, "an earlier `W`")]);
    }
}

#[test]
fn a_counterexample_gives_one_value_to_one_thing() {
    for script in [
        "F = function(); check F(log(6)) == F(log(2) + log(3))",
        "F = function(); check F(sin(x)^2 + cos(x)^2) == F(1)",
        "W[n] = 2W[n - 1]; check W[1] == 2W[0]",
    ] {
        assert!(unaudited(script).starts_with("undecided"), "{script}");
    }
    assert_says(&[("F = function(); check F(log(5)) == F(log(6))", "fails")]);
}

#[test]
fn a_product_goes_from_the_left() {
    let given = "A = matrix([[1, 2], [3, 4]]); u = [1, 2]; v = [3, 4]";
    assert_eq!(
        unaudited(&format!("{given}; [A*u/u, u*v*A, u*A*v]")),
        "[[5, 11/2], [27, 38], 61]"
    );
}

#[test]
fn every_way_of_asking_reports_the_same_condition() {
    let holds = |verdict| match verdict {
        Verdict::Holds {
            condition,
            is_everywhere,
            ..
        } => (
            condition.map(|condition| condition.to_string()),
            is_everywhere,
        ),
        other => panic!("{other:?}"),
    };
    for (claim, latex, condition, is_everywhere) in [
        (
            "(a + 1)^2 == a^2 + 2*a + 1",
            "(a + 1)^2 = a^2 + 2a + 1",
            None,
            true,
        ),
        (
            "1/a + 1/a == 2/a",
            r"\frac{1}{a} + \frac{1}{a} = \frac{2}{a}",
            None,
            false,
        ),
        (
            "sum(k, k, 1, n) == n*(n + 1)/2",
            r"\sum_{k=1}^n k = \frac{n(n+1)}{2}",
            Some("floor(n) == n and n >= 0"),
            false,
        ),
    ] {
        let expected = (condition.map(str::to_owned), is_everywhere);
        assert_eq!(holds(Session::new().check(claim).unwrap()), expected);
        assert_eq!(
            holds(claim.parse::<Formula>().unwrap().check().unwrap()),
            expected
        );
        let finding = &batten::verify_text("notes.md", &format!("${latex}$")).unwrap()[0];
        let found = finding.condition().map(|condition| condition.to_string());
        assert_eq!((found, finding.is_everywhere()), expected);
    }
}

#[test]
#[ignore = "needs Python with z3"]
fn polynomial_claims_agree_with_z3() {
    let cases = printed_by(python().arg(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/peers/z3_claims.py"
    )));
    let mut agreed = [0, 0];
    for (script, expected) in cases.lines().map(|line| line.split_once(" => ").unwrap()) {
        let verdict = unaudited(script);
        if !verdict.starts_with("undecided") {
            assert!(verdict.starts_with(expected), "{script}\n{verdict}");
            assert!(output(script).starts_with(expected), "{script}");
            agreed[usize::from(expected == "holds")] += 1;
        }
    }
    println!("{agreed:?} of {}", cases.lines().count());
    assert!(agreed.iter().all(|&count| count > 100), "{agreed:?}");
}

#[test]
fn a_gap_that_cancels_stays_with_the_value() {
    let det = "d = det([[sqrt(a), 0], [0, sqrt(a)]])";
    let cubic = "s = sum(1/(k^3 + a) - 1/((k + 1)^3 + a), k, 1, infinity)";
    assert_says(&[
        (&format!("{det}; subs(d, a = -1)"), "only for a >= 0"),
        (&format!("{det}; check d >= 0"), "d >= 0  (for a >= 0)"),
        ("check simplify(sqrt(a)^2) >= 0", "(for a >= 0)"),
        ("check integrate(x, x, 0, sqrt(a)) >= 0", "(for a >= 0)"),
        ("check limit(exp(x), x, log(a)) > 0", "(for a > 0)"),
        (
            "check sum(sqrt(k + a)^2, k, 1, n) >= 0",
            "(n < 1 or a >= -1)",
        ),
        (
            "subs(sum(sqrt(k^2 + a)^2, k, 0, n), a = -1, n = 2)",
            "has a value only for",
        ),
        (
            "subs(sum(sqrt(k + a)^2/2^k, k, 1, infinity), a = -2)",
            "only for a >= -1",
        ),
        (
            "subs(sum(sqrt(k^2 + a)^2/2^k, k, 1, infinity), a = -2)",
            "has a value only for",
        ),
        (
            &format!("{cubic}; subs(s, a = -27)"),
            "has a value only for",
        ),
        (
            "subs(solve([sqrt(u)^2 == a, v == 1], [u, v]), a = -1)",
            "it needs a >= 0",
        ),
    ]);
    assert_values(&[
        (&format!("{det}; subs(d, a = 2)"), "2"),
        ("f(x) = log(x); f'(-1)", "-1"),
        ("subs(sum(sqrt(k + a)^2, k, 1, n), a = -1, n = 2)", "1"),
        (
            "subs(sum(sqrt(k^2 + a)^2/2^k, k, 1, infinity), a = -1)",
            "5",
        ),
        (&format!("{cubic}; subs(s, a = -2)"), "-1"),
        ("limit((x - pi^2/4)*tan(sqrt(x)), x, pi^2/4)", "-pi"),
    ]);
}

#[test]
fn a_derivative_keeps_the_points_that_its_formula_misses() {
    let slope = "g = diff(cbrt(a + x^3), x); h = subs(g, x = 0)";
    assert_says(&[
        (&format!("{slope}; check h == 0"), "h == 0  (for a != 0)"),
        (&format!("{slope}; subs(h, a = 0)"), "it needs a != 0"),
        (
            &format!("{slope}; assume b == h; check b == 0"),
            "(for a != 0)",
        ),
        (
            "check diff(a*abs(x), x) != 0 or x != 0",
            "(for x != 0 or a != 0, where",
        ),
        (
            "check diff(a*abs(x), x) == a*sign(x)",
            "sign(x)  (for x != 0)",
        ),
        (
            "subs(diff(piecewise(x < 0, a*x, b*x), x), x = 0, a = 1, b = 1)",
            "it needs x != 0 or a != b",
        ),
        (
            "subs(diff(product(x - z[k], k, 1, n), x), n = 2, x = z[1])",
            "it needs product(x - z[k], k, 1, n) != 0",
        ),
    ]);
    assert_values(&[
        (
            "w(n, x) = diff(product(x - z[k], k, 1, n), x); w(2, z[1])",
            "z[1] - z[2]",
        ),
        ("f(a, x) = diff(a*abs(x), x); f(0, 0)", "0"),
    ]);
}

#[test]
fn the_audit_keeps_to_the_stated_domain() {
    let script = "assume a*b == 0; \
        check subs(diff(piecewise(x < -a, (a - b)*x + a, a*x*(x - a*b)^2), x), x = a) != -a";
    assert_eq!(output(script), unaudited(script));
    assert!(output(script).ends_with("(for a != 0)"));
}

#[test]
fn a_factor_is_not_taken_to_vanish_where_an_assumed_equation_hides_it() {
    assert_says(&[
        (
            "assume s^2 + c^2 == 1; check equivalent(x == s^2, x == 1 - c^2)",
            "undecided",
        ),
        (
            "assume a^2 == 1; check equivalent(a*x == 1, x == a)",
            "undecided",
        ),
        (
            "assume a^2 == 1; check equivalent(a*x == 1, x == 1)",
            "fails",
        ),
    ]);
}
