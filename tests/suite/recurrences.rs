//! Families of functions and recurrences, against plain loops.

use proptest::prelude::*;

use crate::oracle::{numbers, rationals};
use crate::support::{assert_errors, assert_holds, assert_outputs, output, seeded};

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn a_recurrence_unfolds_as_a_loop_does(
        [first, second, p, q] in [rationals(), rationals(), rationals(), rationals()],
        last in 0..40,
    ) {
        let script = format!(
            "D[0] = {first}; D[1] = {second}; D[n] = ({p})*D[n - 1] + ({q})*D[n - 2]
            f(n) = piecewise(n == 0, {first}, n == 1, {second}, ({p})*f(n - 1) + ({q})*f(n - 2))
            P[0](x) = {first}; P[1](x) = {second}; P[n](x) = x*P[n - 1](x) + ({q})*P[n - 2](x)
            [D[{last}], f({last}), P[{last}]({p})]"
        );
        let (expected, _) = (0..last).fold((first, second), |(a, b), _| (b.clone(), &p * b + &q * a));
        prop_assert_eq!(numbers(&output(&script)), vec![expected; 3]);
    }
}

#[test]
fn a_symbolic_index_takes_one_step() {
    assert_outputs(&[
        (
            "D[0] = 1; D[n] = 2D[n - 1]; D[k]",
            "piecewise(k == 0, 1, 2*D[k - 1])",
        ),
        ("y[0..2]", "[y[0], y[1], y[2]]"),
    ]);
    assert_holds("P[k](x) = (x - x[k])^3*k; check P[k + 1]''(x[k]) == 6(k + 1)(x[k] - x[k + 1])");
    assert_errors(&[(
        "D[0] = 1; D[n] = 2D[n - 1]; D[-1]",
        "does not reach a base case",
    )]);
}

#[test]
fn induction_proves_what_is_true_for_every_index() {
    assert_holds(
        "F[0] = 0; F[1] = 1; F[n] = F[n - 1] + F[n - 2]
        check F[n] < 2^n
        check F[n + 2] == 2F[n] + F[n - 1]
        refute F[n] <= 2
        y[0] = 1; y[n] = y[n - 1] + h*y[n - 1]; check y[n] == (1 + h)^n
        s[0] = 0; s[n] = s[n - 1] + a[n]; check s[n] == sum(a[i], i, 1, n)",
    );
}

#[test]
fn small_indices_prove_nothing() {
    for claim in [
        "D[0] = 1; D[n] = 2D[n - 1]; check D[n] == 2^n + floor(n/50)",
        "D[0] = 0; D[n] = D[n - 1] + 1; check D[n] < 50",
        "D[0] = 1; D[20] = 0; D[n] = 2D[n - 1]; check D[n] == 2^n",
        "s[0] = 0; s[n] = s[n - 1] + a[n]; check s[n] == sum(a[i], i, 1, min(n, 20))",
        "D[0] = 1; D[n] = D[n - 1]; check sum(a[i], i, n, 20) == D[n]*a[n] + sum(a[i], i, n + 1, 20)",
        "D[0] = 1; D[n] = 2D[n - 1]
        check D[n + 1] + sum(a[i], i, n, 20) == 2D[n] + a[n] + sum(a[i], i, n + 1, 20)",
        "f(n) = piecewise(n == 0, 1, n == 30, 0, 2f(n - 1)); check f(n) == 2^n",
    ] {
        let verdict = output(&format!("assume integer(n), n >= 0; {claim}"));
        assert!(!verdict.starts_with("holds"), "{claim}\n{verdict}");
    }
}

#[test]
fn an_earlier_recurrence_is_not_taken_for_the_present_one() {
    let family = "W[0] = 1; W[n] = 2W[n - 1]; V[n] = W[n]";
    let function = "f(n) = piecewise(n <= 0, 0, f(n - 1) + 1); g = f";
    let again = "f(n) = piecewise(n <= 0, 0, f(n - 1) + 2)";
    assert_holds(&format!(
        "{family}; check V[k] == W[k]; W[0] = 5; check V[3] == 8"
    ));
    assert_holds(&format!(
        "{function}; check g(k) == f(k); {again}; check g(3) == 3"
    ));
    assert_errors(&[
        (
            &format!("{family}; W[0] = 5; check V[k] == W[k]"),
            "an earlier `W`",
        ),
        (
            &format!("{function}; {again}; check g(k) == f(k)"),
            "an earlier `f`",
        ),
    ]);
}

#[test]
fn a_member_is_no_constant_in_the_symbols_of_its_recurrence() {
    let euler = "y[0] = 1; y[n] = (1 + h)*y[n - 1]";
    for rest in [
        "check diff(y[n], h) == 0",
        "check subs(y[n], h = 0) == y[n]",
        "check subs(y[n], h == 0) == y[n]",
        "check integrate(y[n], h, 0, 1) == y[n]",
        "check sum(y[n], h, 1, 2) == 2y[n]",
        "check smooth(y[n], 1, h)",
        "g(h) = y[k]; g(0)",
        "Q[n](h) = y[n]; check Q[n](1) == Q[n](2)",
        "g(k, h) = y[k]; check g(m, 0) == g(m, 1)",
        "s[0] = 0; s[n] = s[n - 1] + y[n]; check diff(s[n], h) == 0",
    ] {
        assert_errors(&[(&format!("{euler}; {rest}"), "varies with h")]);
    }
    assert_holds(&format!(
        "{euler}; D[n] = diff(y[n], h); check D[2] == 2 + 2h; check diff(t*y[n], t) == y[n]
        L[0] = x; L[n] = x*diff(L[n - 1], x); check L[3] == x
        W[0] = 0; W[n] = W[n - 1] + 1/N; assume 1 <= N <= 3; refute W[N] == 2"
    ));
    let verdict = output("W[0] = 0; W[n] = W[n - 1] + 1/N; assume N >= 1; check W[N] == 1");
    assert!(!verdict.starts_with("fails"), "{verdict}");
}

#[test]
fn a_proof_for_whole_arguments_of_a_function_says_so() {
    let verdict = |rest: &str| {
        output(&format!(
            "f(n) = piecewise(n <= 0, 0, f(n - 1) + 1); {rest}"
        ))
    };
    assert_eq!(
        verdict("check f(n) == n"),
        "holds: f(n) == n  (for whole n >= 0)"
    );
    assert_eq!(
        verdict("assume integer(n); check f(n) == n"),
        "holds: f(n) == n  (for n >= 0)"
    );
    assert_eq!(
        verdict("assume t > 0; check f(t) > f(t - 1)"),
        "holds: f(t) > f(t - 1)"
    );
}

#[test]
fn a_recurrence_that_is_only_run_again_stays_the_same() {
    let family = "c = [2]; g(u) = c[0]*u; W[0] = 1; W[n] = g(W[n - 1])";
    let function = "f(n) = piecewise(n <= 0, 0, f(n - 1) + 1)";
    assert_holds(&format!(
        "{family}; V[n] = W[n]; {family}; check V[k] == W[k]"
    ));
    assert_holds(&format!(
        "{function}; g = f; {function}; check g(k) == f(k)"
    ));
    let changed = family.replace("[2]", "[3]");
    assert_outputs(&[(&format!("{family}; {changed}; W[2]"), "9")]);
    assert_errors(&[(
        &format!("{family}; V[n] = W[n]; {changed}; check V[k] == W[k]"),
        "an earlier `W`",
    )]);
}

#[test]
fn a_member_is_no_constant_in_a_member_that_its_rule_names() {
    assert_errors(&[(
        "y[0] = 1; y[n] = a[n]*y[n - 1]; check subs(y[n], a[1] == 0) == y[n]",
        "varies with a[1]",
    )]);
}

#[test]
fn textbook_cells_can_be_run_twice() {
    let newton = "f(x) = x^2 - 2; x[0] = 1; x[n] = x[n - 1] - f(x[n - 1])/f'(x[n - 1])";
    let respaced = newton.replace(' ', "");
    assert_holds(&format!(
        "{newton}; e[n] = x[n]^2 - 2; {respaced}; check e[k + 1] == e[k]^2/(4x[k]^2)"
    ));
    let coupled = "u[0] = 1; v[0] = 0; u[n] = u[n - 1] + h*v[n - 1]; v[n] = v[n - 1] - h*u[n - 1]";
    assert_holds(&format!(
        "{coupled}; {coupled}; check v[k + 1] == v[k] - h*u[k]"
    ));
    let rule = "y[n] = y[n - 1] + S(1/2)";
    assert_holds(&format!(
        "S = spline(0..2, [0, 1, 0]); y[0] = 1; {rule}; z[n] = y[n]; {rule}; check z[k] == y[k]"
    ));
}

#[test]
fn a_symbol_hides_only_where_the_steps_reach_it() {
    let knots = "x[0] = 0; x[i] = x[i - 1] + h[i]; assume i >= 1";
    assert_outputs(&[
        (
            &format!("{knots}; solve(x[i] == b, h[i])"),
            "[b - x[i - 1]]",
        ),
        (&format!("{knots}; diff(x[i], h[i + 1])"), "0"),
        (
            "y[0] = 1; y[n] = (1 + h)*y[n - 1]; e(h) = y[N]; expand(subs(e(h), N = 2))",
            "h^2 + 2*h + 1",
        ),
    ]);
    assert_errors(&[
        (&format!("{knots}; diff(x[i], h[i - 1])"), "varies with"),
        (
            "u[0] = 0; v[0] = 1; u[n] = u[n - 1] + v[n - 1]; v[n] = h*v[n - 1]; check diff(u[k], h) == 0",
            "varies with h",
        ),
        (
            "w = [1, 2, 3]; y[0] = 1; y[n] = k*y[n - 1] + sum(w[k], k, 0, n); check diff(y[m], k) == 0",
            "varies with k",
        ),
    ]);
}
