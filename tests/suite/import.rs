//! Formulas from Maple, Wolfram, SymPy and LaTeX.

use proptest::prelude::*;

use crate::support::{
    assert_errors, assert_holds, assert_outputs, messages, output, printed_by, python, seeded,
};

const NOTATIONS: [&str; 4] = ["maple", "mathematica", "sympy", "latex"];

fn literal(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('\n', " ; ")
    )
}

#[track_caller]
fn assert_reads_back(definitions: &str, formula: &str) {
    for notation in NOTATIONS {
        let exported = output(&format!("{definitions}\nexport({formula}, {notation})"));
        let exported = if notation == "sympy" {
            exported
        } else {
            exported.replace('\n', " ")
        };
        assert_holds(&format!(
            "{definitions}\ncheck parse({}, {notation}) == {formula}",
            literal(&exported)
        ));
    }
}

#[test]
fn every_kind_of_export_reads_back() {
    let definitions =
        "S = spline([0, 1, 2], [1, 3, 2]); f = function(); C = curve([(0, 0), (1, 2), (3, 1)])
        P = spline([0, 1, 2], [1, 3, 1], ends = periodic, extrapolate = true)";
    for formula in [
        "S",
        "S'''",
        "dolya(S)",
        "truncated(S)",
        "taylor(S)",
        "P(x)",
        "C(t)",
        "decimal(S(x), 5)",
        "roots(S - 2)",
        "intersect(S, x)",
        "roots(x^5 - x - 1)",
        "roots(abs(x) - x)",
        "radicals(roots(x^3 - 3x + 1))",
        "[]",
        "[2]",
        "[[1, 2], [a, b]]",
        "matrix([[1, 2], [3, b]])",
        "c*sum(a[i], i, 1, n)",
        "c*product(a[i], i, 1, n)",
        "f''(a + h)*f(x)^2",
        "f''''(x)",
        "decimal(-1e-30*pi, 30)",
        "10^40 + 1/10^30",
        "-x^2^y",
        "(-1)^n/(a*b)*c",
        "2*3^x",
        "g*(a + 1)*abs(abs(y) - 1)",
        "asin(x)^2 + sinh(x) + acos(x)*atan(x)*sign(x)",
        "floor(x) + binomial(n, k)*factorial(n)^2 + min(x, y)",
        "sqrt(2)*exp(-x^2/2) + log(h)*pi^2",
        "piecewise(x < 0 or x > 1, 1, x == 1/2, 2, 3)",
    ] {
        assert_reads_back(definitions, formula);
    }
}

fn formulas() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(vec!["x", "a", "b", "2", "3", "(1/2)", "(-5/3)", "pi"])
        .prop_map(str::to_owned);
    leaf.prop_recursive(4, 16, 2, |inner| {
        let shapes = vec![
            "(P + Q)",
            "(P - Q)",
            "(P*Q)",
            "(-P*Q)",
            "(P/(Q^2 + 1))",
            "(P)^2",
            "(P^2 + 1)^-1",
            "abs(P)",
            "sin(P)",
            "sqrt(P^2 + 1)",
            "max(P, Q)",
            "piecewise(x < 1, P, Q)",
        ];
        (prop::sample::select(shapes), inner.clone(), inner)
            .prop_map(|(shape, p, q)| shape.replace('P', &p).replace('Q', &q))
    })
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_random_export_reads_back_to_the_same_values(formula in formulas()) {
        let values = |formula: &str| output(&format!("F(x, a, b) = {formula}; decimal(F([1/3, 7/5], 2/7, -3/11), 25)"));
        for notation in NOTATIONS {
            let exported = output(&format!("export({formula}, {notation})"));
            prop_assert_eq!(values(&format!("parse({}, {notation})", literal(&exported))), values(&formula), "{}", exported);
        }
    }
}

#[test]
fn each_system_keeps_its_own_rules() {
    assert_outputs(&[
        (
            r#"dolya(parse("piecewise(x < 1, 1+11/4*x-3/4*x^3, -1/2+29/4*x-9/2*x^2+3/4*x^3)", maple))"#,
            "1/4 + 5*x - 9/4*x^2 + 3/4*abs(x - 1)^3",
        ),
        (
            r#"f(x) = parse("piecewise(x < 0, x^2)", maple); f([-2, 2])"#,
            "[4, 0]",
        ),
        (
            r#"f(x) = parse("Piecewise[{{2 x^2, x < 0}, {Sqrt[x], 0 <= x <= 4}}]", mathematica); f([-1, 4, 5])"#,
            "[2, 2, 0]",
        ),
        (
            r#"parse("with(CurveFitting): S := x -> -x^2 + .5e1; # a comment", maple)"#,
            "-x^2 + 5",
        ),
        (
            r#"parse("{8/2 2, 2^3^2, 1.5`20*^3, UnitStep[0], 3!, \[Alpha]}", mathematica)"#,
            "[8, 512, 1500, 1, 6, α]",
        ),
        (
            r#"parse("[1/2, -2**2, 2**-1, 0x10, Heaviside(0), Limit(Abs(x)/x, x, 0)]", sympy)"#,
            "[1/2, -4, 1/2, 16, 1/2, 1]",
        ),
        (r#"g(t) = t + 1; parse("g(2) + pi", maple)"#, "3 + pi_"),
        (r#"parse("Max[{1,5},{3,2}]", mathematica)"#, "5"),
        (r#"parse("Matrix([1, 2])", maple)"#, "matrix([[1, 2]])"),
        (r#"parse("diff(x*y, [x, y])", maple)"#, "1"),
        (
            r#"parse("And(1 < 2, Not(2 < 1), evaluate=False)", sympy)"#,
            "true",
        ),
    ]);
    assert_errors(&[
        (
            r#"f(x) = parse("Piecewise((1, x < 0))", sympy); f(1)"#,
            "no condition",
        ),
        (r#"parse("Heaviside(0)", maple)"#, "no condition"),
        (r#"parse("2 x", maple)"#, "needs an operator"),
        (r#"parse("sign(-x)", maple)"#, "`sign` is not in the Maple"),
        (
            r#"parse("f[x]", mathematica)"#,
            "first write `f = function()`",
        ),
        (r#"parse("2*I", sympy)"#, "complex numbers"),
        (r#"parse("5!!", mathematica)"#, "Mathematica"),
        (r#"parse("[5, 6, 7][1]", maple)"#, "count from 1"),
        (r#"parse("sum(i, i = 5..1)", maple)"#, "run backwards"),
        (r#"parse("Sum(i, (i, 5, 1))", sympy)"#, "run backwards"),
        (r#"parse("Integer(7/2)", sympy)"#, "`Integer` is not in"),
        (r#"parse("RootOf(_Z^2 - 2)", maple)"#, "select a real one"),
        (r#"parse("a; b", maple)"#, "a second formula"),
        (r#"parse("(x + ", sympy)"#, "ends too soon"),
        (r#"parse("x + foo(1)", maple)"#, "1:12"),
    ]);
}

#[test]
fn foreign_text_runs_nothing() {
    assert_errors(&[
        (
            r#"parse("__import__('os').getcwd()", sympy)"#,
            "not in the SymPy",
        ),
        (
            r#"parse("read('points.csv')", sympy)"#,
            "`read` is not in the SymPy",
        ),
        (
            r#"parse("write(1, [2])", maple)"#,
            "`write` is not in the Maple",
        ),
        (r#"$\operatorname{read}(1, 2)$"#, "`read` is not"),
    ]);
}

#[test]
fn latex_reads_as_a_mathematician_would() {
    for (latex, formula) in [
        (
            r"\frac{y_{i+1} - y_i}{h_{i+1}} \cdot 6 h_{i+1}",
            "6(y[i + 1] - y[i])",
        ),
        (
            r"\gamma_1^2 + a_{ij} + a_{k+1j} + a_{2k} + x_{\max}",
            "γ[1]^2 + a[i, j] + a[k + 1, j] + a[2k] + x_max",
        ),
        (
            r"\frac12 x^23 + {a \over b} + 0{,}25 + 1\,000",
            "3x^2/2 + a/b + 1/4 + 1000",
        ),
        (
            r"\sin 2x \cos^2 x + \ln(x)^2 + e^{-x} + \sin 30^\circ",
            "sin(2x)*cos(x)^2 + log(x)^2 + exp(-x) + 1/2",
        ),
        (
            r"||x| - 1| + |a||b| + (x - a)_+^3",
            "abs(abs(x) - 1) + abs(a*b) + max(x - a, 0)^3",
        ),
        (
            r"k(x - a)^2 + C_n^k + \sqrt[3]{-8}",
            "k*(x - a)^2 + binomial(n, k) - 2",
        ),
        (
            r"\int_0^1 x + 1 \, dx + \int_1^2 \frac{dt}{t} + \left. u^2 \right|_1^3",
            "3/2 + log(2) + 8",
        ),
        (
            r"\frac{d^2}{dx^2} x^3 + \lim_{t \to 0^+} \frac{|t|}{t} + \sum_{k=1}^4 k^2",
            "6x + 1 + 30",
        ),
        (r"\begin{vmatrix} a & b \\ c & 1 \end{vmatrix}", "a - b*c"),
        (
            r"\begin{cases} 0, & x \le 0 \\ x^2, & \text{if } x \in (0, 1) \\ 1 & \text{sonst} \end{cases}",
            "piecewise(x <= 0, 0, x < 1, x^2, 1)",
        ),
        (
            r"\newcommand{\sq}[1]{\left(#1\right)^2} \sq{a + b}",
            "(a + b)^2",
        ),
    ] {
        assert_holds(&format!("check ${latex}$ == {formula}"));
    }
    assert_outputs(&[
        ("h(t) = t^2; $h(x - a)$", "(x - a)^2"),
        (r"x = [1, 2, 3]; $$\sum_{i=0}^2 x_i^2$$", "14"),
        (
            r#"parse("\begin{pmatrix} 1 \\ 2 \end{pmatrix}", latex) == matrix([1, 2])"#,
            "true",
        ),
    ]);
}

#[test]
fn only_an_infinite_end_of_an_interval_is_no_bound() {
    assert_outputs(&[
        (r"$5 \in [0, \sum_{k=0}^\infty 2^{-k}]$", "false"),
        (r"$\sum_{k=0}^\infty 2^{-k} \in [0, 1]$", "false"),
        (r"$5 \in (-\infty, +\infty)$", "true"),
    ]);
}

#[test]
fn latex_with_two_readings_is_refused() {
    for latex in [
        "a/bc",
        r"2\frac12",
        r"\sin x / 2",
        r"\sum_{i=1}^n a_i + b_i",
        "1e-5",
        r"x^2 + x \big|_0^1",
        "x^2^3",
    ] {
        assert_errors(&[(&format!("${latex}$"), "two ways")]);
    }
    assert_errors(&[
        ("$1{,}000$", "decimals or thousands"),
        (r"$1 + \dots + n$", "dots stand for"),
        (r"$1 \pm 2$", "one value"),
        (r"$\frac{dy}{dx}$", "`y` is undefined"),
        ("$f(x + h)$", "`f` is not a function"),
        (r"1 + $x + \foo$", "1:10"),
        (r"$\frac{1}{2", "never closed"),
        ("diff(f, x$2)", "diff(e, x, 2)"),
    ]);
}

#[test]
fn a_misprint_is_marked_in_the_latex() {
    let said = messages(r"check $\frac{(x-a)^3 - (x-b)^3}{b-a} = (x-a)^2 - (x-a)(x-b) + (x-b)^2$");
    assert!(
        said.contains("would hold if this `-` were `+`") && said.contains("1:48"),
        "{said}"
    );
    let said = messages(r"check $(a_i + 1)^2 = a_i(a_i + 2) + 1 = a_i^2 + 2a_{i+1} + 1$");
    assert!(said.contains("this `i+1` were `i`"), "{said}");
    let said = messages(r"check $a_{i+1} b - a_{i+1} = a_i (b - 1)$");
    assert!(said.contains("this `i` were `{i+1}`"), "{said}");
}

#[test]
fn nesting_and_macros_are_bounded() {
    let nested = |open: &str, close: &str| format!("{}x{}", open.repeat(5000), close.repeat(5000));
    for notation in NOTATIONS {
        for text in [
            nested("(", ")"),
            nested("- ", ""),
            nested("{", "}"),
            nested("2^", ""),
        ] {
            let is_latex_chain = notation == "latex" && text.starts_with('2');
            let cause = if is_latex_chain {
                "two ways"
            } else {
                "limit on nesting"
            };
            assert_errors(&[(&format!("parse({}, {notation})", literal(&text)), cause)]);
        }
    }
    assert_errors(&[
        (&format!("${}$", nested("\\sin ", "")), "limit on nesting"),
        (&format!("${}$", nested("\\sqrt ", "")), "limit on nesting"),
        (r"$\def\a{\a\a} \a$", "expansion of LaTeX macros"),
    ]);
}

#[test]
#[ignore = "needs Python with SymPy"]
fn what_sympy_prints_reads_back() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/peers/sympy_prints.py");
    let printed = printed_by(python().arg(script));
    assert!(printed.lines().count() > 60);
    for line in printed.lines() {
        let [notation, text, value]: [String; 3] = serde_json::from_str(line).unwrap();
        let there = format!(
            "subs(parse({}, {notation}), x = 3/7, y = 5/3, n = 4)",
            literal(&text)
        );
        assert_holds(&format!("check abs({there} - ({value})) < 1e-20"));
    }
}

#[test]
fn other_systems_count_a_double_root_twice() {
    assert_outputs(&[
        (r#"parse("CRootOf((x - 1)**2*(x - 2), 1)", sympy)"#, "1"),
        (r#"parse("Root[(# - 1)^2 (# - 2)&, 3]", mathematica)"#, "2"),
        ("root((x - 1)^2*(x - 2), 2)", "2"),
    ]);
    assert_errors(&[(r#"parse("1 != 2 != 1", mathematica)"#, "chains of `!=`")]);
}
