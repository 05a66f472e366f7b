//! Several conditions at once, whole numbers, and `for all`.

use crate::checks::assert_verdicts;
use crate::support::{assert_errors, assert_holds, assert_outputs, messages, output};

const RISING: &str = "assume x[i] < x[i + 1] for all i";

#[test]
fn whole_numbers_take_part_in_proofs() {
    assert_verdicts(
        "holds",
        &[
            "assume a > 0, b > 0; check a + b > 0",
            "assume integer(n), n > 0; check n >= 1",
            "assume n > 0, integer(n); check n^2 >= n",
            "assume integer(m, n), m < n; check m + 1 <= n",
            "assume integer([m, n]); check integer(m*n - 3m)",
            "assume integer(n); check integer(n*(n + 1)*(n + 2)/6)",
            "assume integer(n); check [(-1)^(2n) == 1, (-1)^(2n + 1) == -1, (-1)^n*(-1)^n == 1]",
            "assume integer(n); check (-1)^(n*(n + 1)) == 1",
            "assume integer(n); check [sin(n*pi) == 0, cos(n*pi) == (-1)^n, sin(t + 2n*pi) == sin(t)]",
            "assume integer(n); check sin((2n + 1)*pi/2) == (-1)^n",
            "assume integer(n); check [floor(n) == n, floor(t + n) == floor(t) + n]",
            "assume integer(m, n), n == 2m; check (-1)^n == 1",
            "assume integer(m), m >= 1; check ((x - a + |x - a|)/2)^m == ((x - a)^m + (x - a)^(m - 1)*|x - a|)/2",
            "check integer(floor(t))",
        ],
    );
    assert_verdicts(
        "fails",
        &[
            "assume n > 0; check n >= 1",
            "check integer(n)",
            "check sin(n*pi) == 0",
            "assume integer(n); check integer(n/2)",
            "assume integer(n); check integer(n*(n + 1)/4)",
            "assume integer(n); check (-1)^(3n) == 1",
            "assume integer(n); check (-1)^(n*(n + 1)/2) == (-1)^n",
            "assume integer(n); check sin(n*pi/2) == 0",
            "assume integer(n); check sin(t + n*pi) == sin(t)",
            "assume integer(n); check integer(2^n)",
        ],
    );
    assert_outputs(&[
        (
            "assume integer(n), 0 < n < 3; refute n^2 == n",
            "holds: refute n^2 == n  (false at n = 2)",
        ),
        ("assume integer(n); simplify(floor(n) + sin(n*pi))", "n"),
        ("assume integer(n); integrate(floor(n), n, 0, 2)", "1"),
    ]);
}

#[test]
fn a_universal_covers_every_member() {
    assert_verdicts(
        "holds",
        &[
            "assume h[i] > 0 for all i; check h[k + 1] + h[0] > 0",
            "assume h[i] > 0 for all i; λ[i] = h[i]/(h[i] + h[i + 1]); check 0 < λ[i] < 1",
            "h[i] = x[i] - x[i - 1]; assume h[i] > 0 for all i; check x[k + 2] > x[k - 1]",
            "i = 3; assume h[i] > 0 for all i; check h[4] > 0",
            "assume a[i, j] > 0 for all i, j; check a[1, 2] + a[k, k] > 0",
            "assume a[i, j] == a[j, i] for all i, j; check a[1, 2] == a[2, 1]",
            "assume h[i] > 0 for all i, c > 0, w[j] > c for all j; check h[1]*w[2] > 0",
            "assume 0 < h[i] <= c for all i; check c > 0",
            "assume |e[i]| <= 1 for all i; check |e[1] - e[2]| <= 2",
            "assume i < 1 or h[i] > 0 for all i; check h[1] > 0",
            "assume x[i] == i*h for all i; check x[k + 2] - x[k] == 2h",
            "assume integer(k[i]) for all i; check (-1)^(2k[3]) == 1",
            &format!("{RISING}; check [x[i - 1] < x[i + 1], x[0] < x[3], x[0] < x[1000]]"),
            &format!("{RISING}; assume integer(i, j), i < j; check x[i] < x[j]"),
            &format!("{RISING}; check smooth(spline([x[0], x[1], x[2]], [a, b, c]), 2)"),
            "assume h[i] > 0, for all i; check h[1] > 0",
            "assume h[i] > 0 for all i; check integrate(|h[1]|, h[1], -1, 1) == 1",
            "check t^2 >= 0 for all t",
        ],
    );
    assert_verdicts(
        "fails",
        &[
            "assume h[i] > 0 for all i; check h[i] >= h[i + 1]",
            "assume h[i] >= 0 for all i; check h[2] > 0",
            "assume h[2i] > 0 for all i; check h[1] > 0",
            "assume i < 1 or h[i] > 0 for all i; check h[0] > 0",
            "assume a[i, j] > 0 for all i, j; check a[1, 2] == a[2, 1]",
            "assume x[i] == i*h for all i; check x[3] == 2h",
            "assume 0 < x[i] < x[i + 1] for all i; check x[2] < 2x[1]",
            "assume h[i] > 1/i for all i; check h[1] > 2",
            "assume log(h[i]) > 0 for all i; check h[1] > 2",
            "assume a[i] < b[i] for all i; assume a[7] == 0; check b[0] > 0",
            &format!("{RISING}; assume integer(n), n >= 0; check x[0] < x[n]"),
            "assume 0 <= x[i + 1] - x[i] <= 2 for all i; assume integer(n), n > 0; check x[n] - x[0] <= 4",
            &format!("{RISING}; check x[3] < x[0]"),
            &format!("{RISING}; check x[i] < x[j]"),
            &format!("{RISING}; check x[1] - x[0] == x[2] - x[1]"),
        ],
    );
    assert_outputs(&[
        (&format!("{RISING}; simplify(|x[2] - x[0]|)"), "x[2] - x[0]"),
        (
            &format!("{RISING}; knots(spline([x[2], x[0], x[1]], [a, b, c]))"),
            "[x[0], x[1], x[2]]",
        ),
    ]);
}

/// Each claim is true, though its members and their neighbours alone would allow a counterexample.
#[test]
fn a_counterexample_extends_to_the_whole_family() {
    for script in [
        "assume x[i + 1] >= x[i] + 1 for all i; check x[100] >= x[0] + 100",
        "assume x[i + 1] == x[i] + 1 for all i; assume integer(n); check x[n] == x[0] + n",
        "assume x[i] > 0, x[i - 1] + x[i + 1] <= 2x[i] for all i; check x[0] == x[1]",
        "assume x[i] < x[i + 2] for all i; assume integer(n), n > 0; check x[0] < x[2n]",
        "assume x[i + 1] == 2x[i] for all i; assume x[100] == 1; check x[0] != 0",
        "assume x[i + 1] == x[i] for all i; assume x[n] == 1; check x[0] == 1",
        "assume a[i] == b[i] == c[i] == d[i] == e[i] == 0 for all i; check a[0] != 1",
        "assume 1/h[i] != 0, h[i + 1] == h[i] + 1 for all i; check h[0] != 5",
        "assume sum(x[i], i, 1, n) == 1; assume n > 8, x[i] <= c for all i; check c != 0",
        "assume 0 < h[i] < x for all i; check smooth(abs(x), 1)",
        "assume h[i] > 0 for all i; check smooth(abs(h[1]), 1)",
        "assume y[x] > 0, y[0] < 0; check smooth(abs(x), 1)",
    ] {
        assert!(!output(script).starts_with("fails"), "{script}");
    }
}

#[test]
fn bad_assumptions_are_refused() {
    assert_errors(&[
        ("assume a > 0, a < 0", "contradicts"),
        ("assume 0 < n < 1, integer(n)", "contradicts"),
        ("assume integer(1/2)", "false"),
        ("assume h[i] > 0 for all i; assume h[2] < 0", "contradicts"),
        ("assume h[2] < 0; assume h[i] > 0 for all i", "contradicts"),
        ("assume h[i] > 0, h[i] < 0 for all i", "contradicts"),
        ("assume h[i] > 0 for all j", "no condition depends"),
        ("assume c > i for all i", "members of a family"),
        ("assume h[i] > 0 for all i >= 1", "only names"),
        ("assume h[i] > 0 for i in 1..n", "put a range into"),
        ("assume a, b > 0", "write each condition out"),
        ("assume a > 0, 3", "a condition such as"),
    ]);
}

#[test]
fn the_new_words_are_still_names() {
    assert_outputs(&[
        ("integer(t) = t + 1; integer(2)", "3"),
        ("assume for > all; check for >= all", "holds: for >= all"),
        (
            "for = 2; all = 3; assume t > 1 for all i; check t > 6i",
            "holds: t > 6i",
        ),
    ]);
    assert!(messages("h[i] = x[i] - x[i - 1] for all i").contains("`for` is a symbol here"));
}

#[test]
fn they_are_listed_and_exported() {
    assert_outputs(&[(
        "assume integer(n), h[i] > 0 for all i; vars",
        "assume integer(n)\nassume h[i] > 0 for all i",
    )]);
    for (target, setup) in [
        ("maple", "assume(n::integer, h_1 > 0)"),
        ("mathematica", "Element[n, Integers]"),
        ("sympy", "n = Symbol('n', real=True, integer=True)"),
        ("maxima", "declare(n, integer)"),
    ] {
        let script = format!("assume integer(n), h[i] > 0 for all i; export(n*h[1], {target})");
        let text = output(&script) + &messages(&script);
        assert!(text.contains(setup) && text.contains("`for all`"), "{text}");
    }
}

#[test]
fn an_equivalence_uses_what_holds_for_all_members() {
    assert_holds(
        "assume x[i] < x[i + 1], h[i] == x[i + 1] - x[i] for all i
        check equivalent(h[i]*m == 1, (x[i + 1] - x[i])*m == 1)
        refute equivalent(h[i]*m == 1, (x[i + 2] - x[i])*m == 1)",
    );
}
