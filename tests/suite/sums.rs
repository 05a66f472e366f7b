//! Sums and products with symbolic bounds, against their terms written out.

use proptest::prelude::*;

use crate::oracle::{Number, numbers, ratio, whole};
use crate::support::{assert_errors, assert_holds, assert_outputs, output, seeded};

type Term = (&'static str, fn(i64, i64) -> Number);

/// In k and a.
const SUMMANDS: [Term; 7] = [
    ("(k + a)^4", |k, a| whole((k + a).pow(4))),
    ("k^2*a^k", |k, a| whole(k * k * a.pow(k as u32))),
    ("(-1)^k*(k + a)", |k, a| {
        whole((-1_i64).pow(k as u32) * (k + a))
    }),
    ("k/(a + 1)^(2k - 1)", |k, a| {
        ratio(k, (a + 1).pow(2 * k as u32 - 1))
    }),
    ("1/(k*(k + a))", |k, a| ratio(1, k * (k + a))),
    ("1/(k*(k + 1)*(k + 2))", |k, _| {
        ratio(1, k * (k + 1) * (k + 2))
    }),
    ("a/(4k^2 - 1)", |k, a| ratio(a, 4 * k * k - 1)),
];
const FACTORS: [Term; 3] = [
    ("1 + a/k", |k, a| ratio(k + a, k)),
    ("a*(k + 1)^2", |k, a| whole(a * (k + 1).pow(2))),
    ("1 - 1/(k + a)^2", |k, a| {
        whole(1) - ratio(1, (k + a).pow(2))
    }),
];

/// The closed form for a symbolic upper bound, at `high`.
fn closed(function: &str, term: &str, a: i64, low: i64, high: i64) -> Number {
    let script = format!("a = {a}; s = {function}({term}, k, {low}, n); s; subs(s, n = {high})");
    let printed = output(&script);
    let (form, value) = printed.split_once('\n').unwrap();
    assert!(!form.contains(function), "{script}");
    numbers(value).remove(0)
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn closed_forms_are_the_plain_sums(a in 1..=3_i64, low in 1..=3_i64, count in 0..=5_i64) {
        let high = low + count - 1;
        for (term, value) in SUMMANDS {
            let plain: Number = (low..=high).map(|k| value(k, a)).sum();
            prop_assert_eq!(closed("sum", term, a, low, high), plain, "{}", term);
        }
        for (term, value) in FACTORS {
            let plain: Number = (low..=high).map(|k| value(k, a)).product();
            prop_assert_eq!(closed("product", term, a, low, high), plain, "{}", term);
        }
    }
}

#[test]
fn infinite_sums_converge_or_are_refused() {
    assert_outputs(&[
        ("sum(k/2^k, k, 1, infinity)", "2"),
        ("sum(1/(k*(k + 2)), k, 1, infinity)", "3/4"),
        ("subs(sum(q^k, k, 0, n), q = 1, n = 4)", "5"),
    ]);
    assert_errors(&[
        ("sum((-1)^k, k, 0, infinity)", "converges only"),
        ("sum(k, k, 0, infinity)", "diverges"),
        ("sum(q^k, k, 0, infinity)", "`assume`"),
    ]);
}

#[test]
fn the_binomial_theorem_is_known() {
    assert_holds(
        "check sum(binomial(n, k)*a^k*b^(n - k), k, 0, n) == (a + b)^n
        check sum(k*binomial(n, k), k, 0, n) == n*2^(n - 1)
        refute sum((-1)^k*binomial(n, k), k, 0, n) == 0
        assume n >= 1
        check sum((-1)^k*binomial(n, k), k, 0, n) == 0",
    );
}

#[test]
fn sums_that_cancel_do_not_hinder_a_proof() {
    assert_holds(
        "assume integer(m, n, k), 0 <= k <= n
        first = sum(a[i], i, 0, m)
        check first + sum(|b[i]|, i, 1, n) >= first + sum(b[i], i, 1, k)",
    );
}

#[test]
fn nothing_is_proved_of_a_sum_across_a_pole() {
    for claim in [
        "check sum(k/k, k, 0, n) == n + 1",
        "assume n >= 1; check sum(k/k, k, 0, n) >= 0",
        "check sum((k - 9)/(k - 9), k, 0, n) == n + 1",
        "check sum(1/k, k, 0, n) == sum(1/k, k, 0, n - 1) + 1/n",
    ] {
        let verdict = output(claim);
        assert!(
            verdict.starts_with("undecided") && verdict.contains("divides by"),
            "{verdict}"
        );
    }
    assert_holds("assume 0 <= n <= 8; check sum((k - 9)/(k - 9), k, 0, n) == n + 1");
}

#[test]
fn a_term_outside_an_empty_range_does_not_count() {
    let claim = "n*(sum(1/i, i, n, 2n - 1) - sum(1/i, i, n + 1, 2n)) == 1/2";
    assert!(output(&format!("refute {claim}")).ends_with("(false at n = 0)"));
    assert_holds(&format!("assume n >= 1; check {claim}"));
}

#[test]
fn a_list_of_claims_keeps_the_conditions_of_each() {
    let first = "sum(a[i], i, n, 20) == a[n] + sum(a[i], i, n + 1, 20)";
    let last = "sum(a[i], i, 1, n) == a[n] + sum(a[i], i, 1, n - 1)";
    for (script, scope) in [
        (
            format!("check [{first}, {last}]"),
            "(for whole n <= 20 and n >= 1)",
        ),
        (
            format!("check [{first}, sum(1/b[i], i, 0, m) == sum(1/b[j], j, 0, m)]"),
            "(for whole n <= 20, where both sides are defined)",
        ),
        (
            "D[0] = 1; D[n] = 2D[n - 1]; check [D[n] == 2^n, sqrt(b)^2 == b]".to_owned(),
            "(for whole n >= 0 and b >= 0)",
        ),
    ] {
        let verdict = output(&script);
        assert!(
            verdict.starts_with("holds") && verdict.ends_with(scope),
            "{verdict}"
        );
    }
}

#[test]
fn an_infinite_sum_needs_every_term() {
    assert_errors(&[
        ("sum(sqrt(k - 5)^2/2^k, k, 1, infinity)", "k = 1"),
        ("sum(sqrt(5 - k)^2/2^k, k, 1, infinity)", "k = 6"),
    ]);
    assert_holds("check sum(sqrt(k - 5)^2/2^k, k, 5, infinity) == 1/16");
}
