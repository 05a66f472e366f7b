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
