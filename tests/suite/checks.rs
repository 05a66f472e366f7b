//! Verdicts, their explanations, and the search for a misprint.

use batten::Session;

use crate::support::{assert_errors, assert_holds, assert_outputs, output};

pub fn assert_verdicts(expected: &str, scripts: &[&str]) {
    for script in scripts {
        let printed = output(script);
        assert!(
            printed.starts_with(expected) && printed.lines().count() == 1,
            "{script}\n{printed}"
        );
    }
}

fn explanation(script: &str) -> String {
    Session::new().run(script).unwrap().messages().to_owned()
}

#[test]
fn true_claims_hold() {
    assert_verdicts(
        "holds",
        &[
            "check abs(a) + abs(b) >= abs(a + b)",
            "check abs(a*b) == abs(a)*abs(b)",
            "check max(a, min(b, c)) == min(max(a, b), max(a, c))",
            "check sign(a - b)*sign(b - c)*sign(c - a) == -(sign(a - b) + sign(b - c) + sign(c - a))",
            "assume a < b < c; check abs(a - b) + abs(b - c) == abs(a - c)",
            "assume a < b; check max(x - b, 0)*min(x - a, 0) == 0",
            "assume a <= b; assume b <= c and c <= a; check a^2 == b*c",
            "assume lambda + mu == 1; check lambda^2 - mu^2 == lambda - mu",
            "assume mu == h/(h + k); check 1 - mu == k/(h + k)",
            "assume x^2 < 4; check x < 2",
            "assume x < -1 or x > 1; check x^2 > 1",
            "assume x != 0; check sign(x)^2 == 1",
            "assume pi*x > 1; check x > 0.3",
            "check x^2 + x*y + y^2 >= 0",
            "check x^4 - 2x^2 + 1 >= 0",
            "check x > 0 or x <= 0",
            "check sin(2x) == 2sin(x)cos(x)",
            "check exp(a + b) == exp(a)*exp(b)",
            "check log(6) == log(2) + log(3)",
            "check exp(pi) > pi^exp(1)",
            "check smooth(abs(x - a)^3 + abs(x - b)^3, 2)",
            "assume x > 0; check smooth(abs(x), 5)",
            "check equivalent(a/h == b/h, a == b)",
            "assume h > 0; check equivalent(h*a == h*b, b == a)",
            "S = spline([0, 1, 3], [1, 3, 1], ends = periodic, extrapolate = true); check S(x + 3) == S(x)",
            "check spline(0..3, exp)'(x) > 0",
            "check spline(0..3, exp)(x) > x",
            "check sum(max(a[k], 0) - min(a[k], 0), k, 1, 20) == sum(abs(a[k]), k, 1, 20)",
            "check smooth(sum(abs(x - a[k])^3, k, 1, 12), 2)",
            "refute x^2 > 0",
        ],
    );
}

#[test]
fn false_claims_fail() {
    assert_verdicts(
        "fails",
        &[
            "check abs(h) == h",
            "check abs(x - 1)*abs(x - 1 - 1e-30) == (x - 1)*(x - 1 - 1e-30)",
            "check sign(x - 1/7)^2 == 1",
            "check sign(x^2 - 2)^2 == 1",
            "check sign(a - 3b - 1/7)^2 == 1",
            "check (x^2 - 2)^2 > 0",
            "check x^2 + y^2 != 1/3",
            "check sqrt(x^2) == x",
            "check sin(x) == x",
            "check floor(x) == x",
            "check not (sum(abs(a[k]), k, 1, 6) > 0)",
            "check sum(abs(a[k]), k, 1, 5) > 0",
            "assume a >= 0; check limit(x/(x + a), x, 0) == 0",
            "check x[i] == x[i + 1]",
            "check [1, 2] == [1, 2, 3]",
            "check pi == 3.14159265358979323846264338327950288419716939937510",
            "assume h >= 0; check sign(h) == 1",
            "check smooth(piecewise(x <= 0, x^2, -x^2), 2)",
            "check smooth(piecewise(x == 1, 0, x), 0)",
            "check smooth(diff(abs(x), x), 0)",
            "check smooth(1/x, 0)",
            "check smooth(cbrt(x), 1)",
            "check smooth(sqrt(x), 1)",
            "check smooth((a - 1e-30)*abs(x), 1)",
            "check smooth(dolya(spline(0..3, [0, 1, 0, 2])) + 1e-50*abs(x - 1/2), 1)",
            "check equivalent(x == 1, x == 2)",
            "check equivalent(x*(x - 1) == 0, x == 1)",
            "check equivalent(h*a == h*b, a == b)",
            "check equivalent(a == a, a == b)",
            "refute sin(x)^2 + cos(x)^2 == 1",
        ],
    );
}

#[test]
fn what_cannot_be_settled_is_undecided() {
    assert_verdicts(
        "undecided",
        &[
            "check exp(x) >= 1 + x + x^2/2 + x^3/6",
            "refute exp(x) >= 1 + x + x^2/2 + x^3/6",
            "check smooth(tan(x), 1)",
            "check smooth((-1)^x, 1)",
            "check acos(1/3) + acos(-1/3) == pi",
        ],
    );
}

#[test]
fn the_line_names_the_domain_and_the_link() {
    assert_outputs(&[
        (
            "S = spline([0, 1, 2], [1, 3, 2]); check S(x) == dolya(S)",
            "holds: S(x) == dolya(S)  (for 0 <= x <= 2)",
        ),
        (
            "check (x^2 - 1)/(x - 1) == x + 1",
            "holds: (x^2 - 1)/(x - 1) == x + 1  (for x != 1)",
        ),
        (
            "assume x > 0; check smooth(abs(x), 1)",
            "holds: smooth(abs(x), 1)  (assuming x > 0)",
        ),
        ("check a*h/h == a", "holds: a*h/h == a  (for h != 0)"),
        (
            "check 2a == a + a == a*a == a^2",
            "fails: 2a == a + a == a*a == a^2  (part 2 of 3 breaks: a + a == a*a)",
        ),
    ]);
    assert_errors(&[
        (
            "check spline([0, 1], [0, 1])(x) == spline([2, 3], [2, 3])(x)",
            "no common domain",
        ),
        ("check sqrt(-1 - x^2) == 1", "no common domain"),
        ("assume a*b == 0; check 1/(a*b) == 5", "no common domain"),
        ("assume a < b; assume b < a", "contradicts"),
        ("assume x^2 < 0", "contradicts"),
    ]);
}

#[test]
fn a_failure_is_explained_with_exact_values() {
    let text = explanation("check (a + 1)^2 == a^2 + 1");
    assert!(
        text.contains("difference (left - right): 2*a") && text.contains("counterexample: a = "),
        "{text}"
    );
    let text = explanation("check smooth(piecewise(x <= 3, x^2, 2x^2 - 6x + 9), 2)");
    assert!(
        text.contains(
            "at the knot 3 the derivative of order 2 is 2 from the left and 4 from the right"
        ),
        "{text}"
    );
}

/// The edits offered when one `refute` of a derivation is made a `check`.
fn offers_for(script: &str, claim: &str) -> Vec<String> {
    let start = script.find(&format!("refute {claim}")).unwrap();
    let line = script[start..]
        .lines()
        .next()
        .unwrap()
        .replacen("refute", "check", 1);
    // The other claims would only take time. An indented line goes on with the one before.
    let lines: Vec<_> = script[..start].lines().collect();
    let statements = lines.chunk_by(|_, next| next.starts_with(' '));
    let is_claim =
        |lines: &&[&str]| lines[0].starts_with("check ") || lines[0].starts_with("refute ");
    let definitions: Vec<_> = statements
        .filter(|own| !is_claim(own))
        .flatten()
        .copied()
        .collect();
    let text = explanation(&format!("{}\n{line}", definitions.join("\n")));
    text.lines()
        .filter_map(|line| {
            let first = line.strip_prefix("help: would hold if this ");
            first.or(line.strip_prefix("help: and also this "))
        })
        .map(str::to_owned)
        .collect()
}

#[test]
fn the_printed_misprints_are_located() {
    let natural = include_str!("../../examples/derivations/natural.batten");
    assert_eq!(
        offers_for(natural, "P[i]'(x[i-1]) == bend"),
        ["`2` were `1`"]
    );
    assert_eq!(
        offers_for(
            include_str!("../../examples/derivations/slopes.batten"),
            "P[k+1]''(x[k])"
        ),
        ["`+` were `-`"]
    );
    let moments = include_str!("../../examples/derivations/moments.batten");
    assert_eq!(
        offers_for(moments, "-μ[n-1]"),
        ["`μ[n-1]*(1 + γn)` were `-μ[n-1]*(1 + γn)`"]
    );
}

#[test]
fn misprints_in_rows_with_indices_are_located() {
    let moments = include_str!("../../examples/derivations/moments.batten");
    let periodic = offers_for(moments, "equivalent(row[1]");
    assert_eq!(periodic, ["`M[2]` were `μ[1]*M[2]`"]);
    let last = offers_for(moments, "equivalent(reduced");
    assert_eq!(last, ["`1` were `n-1`"]);
    let slopes = include_str!("../../examples/derivations/slopes.batten");
    let not_a_knot = offers_for(slopes, "equivalent(joined[1]");
    assert_eq!(not_a_knot, ["`-` were `+`"; 2]);
}

#[test]
fn each_kind_of_slip_is_found_and_marked() {
    for (script, offer, place) in [
        (
            "check (a + b)^2 == a^2 + 3a*b + b^2",
            "`3` were `2`",
            "1:26",
        ),
        (
            "check (a + b)^2 == a^2 + 2a*b + b^3",
            "`3` were `2`",
            "1:35",
        ),
        (
            "check (a + b)^2 == a^2 + 2a*c + b^2",
            "`c` were `b`",
            "1:29",
        ),
        (
            "check (a + b)^2 == a^2 + a*b + b^2",
            "`a*b` were `2*a*b`",
            "1:26",
        ),
        (
            "h[i] = x[i] - x[i-1]; check h[i] + h[i+1] == x[i+1] - x[i]",
            "`i` were `i - 1`",
            "1:57",
        ),
        (
            "Q(x) = x^2 + 3x + 1\nP(x) = (x + 1)^2\ncheck P(x) == Q(x)",
            "`3` were `2`",
            "1:14",
        ),
        (
            "check equivalent(a/2 + b == c, a + 2b == c)",
            "`c` were `2*c`",
            "1:42",
        ),
    ] {
        let text = explanation(script);
        assert!(
            text.contains(&format!(
                "help: would hold if this {offer}\n  ┌─ script:{place}"
            )),
            "{script}\n{text}"
        );
    }
    assert!(!explanation("check sqrt(x^2) == x").contains("were `-x^2`"));
    assert!(!explanation("check (a + b)^3 == a^3 + b^3").contains("would hold if this `+`"));
}

#[test]
fn a_symbolic_power_keeps_its_value_at_a_zero_base() {
    assert_verdicts(
        "fails",
        &[
            "assume n > 1; assume x >= 0; check x^(n - 1) > 0",
            "assume n > -1; assume x >= 0; check x^(n + 1) > 0 or n > 0",
            "assume x >= 0; check x^(pi - 1) > 0",
            "check x^(log(8)/log(2)) >= 0",
        ],
    );
    assert_verdicts(
        "holds",
        &[
            "check x^(n + 1) == x*x^n",
            "check x^(n - 1) == x^n/x",
            "check exp(x^(n + 1)) == exp(x*x^n)",
            "check diff(x^n, x, 2) == n*(n - 1)*x^(n - 2)",
            "assume x^n == 2; check x^(n + 1) == 2x",
            "assume x >= 0; check x^n >= 0",
            "assume x > 1; check x^(n + 1) > x^n",
            "check n*factorial(n) >= 0",
            "check x*n != -1/2 or x*log(x) < x or n <= x",
        ],
    );
}

#[test]
fn smoothness_obeys_every_assumption_on_the_variable() {
    assert_verdicts(
        "holds",
        &[
            "assume x > a; check smooth(abs(x - a), 1)",
            "assume x >= a; check smooth(abs(x - a), 1)",
            "assume x > a; assume a > 0; check smooth(abs(x), 1)",
            "assume a < x < b; check smooth(abs(x - a) + abs(x - b), 3)",
            "assume x != 0; check smooth(abs(x), 1)",
            "assume x != a; check smooth(1/(x - a), 2)",
        ],
    );
    let text = explanation("assume x > a; check smooth(abs(x), 1)");
    assert!(text.contains("counterexample: a = -"), "{text}");
}

#[test]
fn equal_indices_have_equal_values() {
    assert_verdicts(
        "holds",
        &[
            "check x[i] == x[j] or i != j",
            "check x[i] != 1 or x[j] != 2 or i != j",
            "check x[i + 1] == x[3] or i != 2",
            "check x[j] != 2x[i] + 1 or i != j or x[i] == -1",
            "assume x[i] > 0; assume x[0] < 0; check i != 0",
            "assume x[j] == 3; assume i == j; check x[i] == 3",
            "assume x[j] > 0; assume j == 0; check x[0] > 0",
        ],
    );
    assert_verdicts(
        "fails",
        &[
            "check (i - 1)*y[0]*y[i] != y[j] or y[0] > y[j] or i != j",
            "check x[i] == x[j]",
            "assume h[i] > 0; check h[i + 1] > 0",
        ],
    );
    let line = output("assume 0 < i < 3; refute x[i] == x[1]");
    assert!(line.contains("i = 2,"), "{line}");
}

#[test]
fn an_undecided_claim_says_why() {
    let line = output("check x^258 - x + 1 > 0");
    assert!(
        line.starts_with("undecided") && line.contains("limit on degree for roots and factoring"),
        "{line}"
    );
    let line = output("check acos(a) + acos(-a) == pi");
    assert!(
        line.starts_with("undecided") && !line.contains("limit"),
        "{line}"
    );
    assert_verdicts("undecided", &["check equivalent(sqrt(x) == 1, x == 1)"]);
}

#[test]
fn a_pole_that_cancels_breaks_a_period() {
    let line = output("check smooth((x - floor(x))*(1 - x + floor(x))*(x - 5)/(x - 5), 0)");
    assert!(!line.starts_with("holds"), "{line}");
}

#[test]
fn equations_that_the_assumptions_make_true_are_equivalent() {
    let claim = "check equivalent((h^2 - 4)*u == 0, (h^2 - 4)*v == 0)";
    assert_verdicts("holds", &[&format!("assume h^2 == 4; {claim}")]);
    assert_verdicts("fails", &[claim]);
}

#[test]
fn a_member_at_a_floor_is_no_variable() {
    assert!(output("check smooth(u[floor(t)], 0)").starts_with("undecided"));
    assert_holds("check smooth(abs(u[i])^3, 2)");
}
