//! Which lines of a document raise an alarm, which premises reach them, and what is never proved.

use std::fs;

use batten::{Finding, Standing};
use itertools::Itertools;

use crate::proofreading::{assert_verdicts, findings};
use crate::support::command;

/// The last finding on each text must pass the test.
#[track_caller]
fn assert_last(texts: &[&str], test: impl Fn(&[Finding], &Finding) -> bool) {
    let failures = texts.iter().filter_map(|text| {
        let found = findings("notes.md", text);
        let passes = found.last().is_some_and(|last| test(&found, last));
        (!passes).then(|| format!("{text}\n{}\n", found.iter().join("\n")))
    });
    let failures = failures.collect_vec();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

#[track_caller]
fn assert_corrections(cases: &[(&str, &str)]) {
    for (text, correction) in cases {
        assert_last(&[text], |_, last| last.correction() == Some(correction));
    }
}

#[test]
fn a_false_line_is_not_proved() {
    assert_last(
        &[
            r"$$2x = \lim_{h \to 0} \frac{(x + h)^2 + x^2}{h}$$",
            r"$$\lim_{h \to 0} \frac{a + h}{h} = 1$$",
            r"$$\sqrt{-2 - t^4} \cdot \sqrt{-2 - t^4} = -2 - t^4$$",
            r"$$\ln(-1 - x^2) + 1 = 1 + \ln(-1 - x^2)$$",
            r"$E(Z) = q$, so $E(Z^2) = q$",
            r"$P(x) = 0.3$, so $P(2x) = 0.3$",
            r"$u = x$ or $u = x^3$, so $x^3 = x$",
            r"$c = 0$, $b = ac$, so $(b + 1)^2 = b^2 + 1$",
            r"$x^2 + y^2 = 4$, so $\frac{d}{dx}(x^2 + y^2) = 2x$",
            r"$$x_{n+1} = 3x_n$$ $x_0 = 1$, $x_1 = 3$. Now $x_0 = 4$, and $x_1 = 3$",
            r"$|a + bi|^2 = (a + bi)^2$",
            r"$\operatorname{Var} 2X = 2 \operatorname{Var} X$",
            "1. Try $g(s) = s$.\n2. $\\frac{d}{ds}(s g(s)) = g(s) + s$",
            "## Exercise 1\n$k = 2$\n## Exercise 2\n$k^2 = 2k$",
            r"$w = t^2$, then $w = t + \dots + t^9$, so $w - 1 = t^2 - 1$",
            "$$y = (x + 1)^2 = x^2 + 7x + 9$$ $$5x = -8$$",
            r"$D(3Y) = 3DY$",
            r"$P(A + B) = PA + PB$",
            r"$L(y^2) = yLy$",
            r"$\Gamma(2n + 2) = 2\Gamma(n + 1)$",
            r"$\partial_x (uv) = u \partial_x v$",
            r"$\frac{\delta S}{\delta q} = \frac{S}{q}$",
            r"$g^{00} = 1$",
            r"$tg(2x) = 2 tg x$",
            r"$y = x^2$, so $\frac{dy}{dx}(3) = 6x$",
            r"$f(x) = x^2, \quad x \ge 0$, so $f(-2) = 4$",
            r"$f(x) = x$ for $x > 0$, so $f(-1) = -1$",
            r"$$f(x) = 2x, \quad x \in [0, 1]$$ $f(3) = 6$",
            r"$$f(x) = x \quad (0 < x < 1)$$ $$\int_0^2 f(x)\,dx = 2$$",
            r"$f(x) = x^3 + x^2$. If $f(-x) = f(x)$, then $x^3 = 0$",
            r"$a + b = 0$, $a - b = 0$, $w = a e^x$, so $w = a x e^x$",
        ],
        |_, last| !matches!(last.standing(), Standing::Holds | Standing::Follows),
    );
}

#[test]
fn a_proof_says_what_it_has_to_suppose() {
    let reason = |text| {
        findings("notes.md", text)
            .last()
            .unwrap()
            .reason()
            .to_owned()
    };
    assert_eq!(
        reason("$z = 2$, so $z^2 + z = 3z$"),
        "from line 1, only for those numbers"
    );
    assert_eq!(
        reason("$$Q(x) = p_i + q_i(x - x_i)^2$$ $$Q'(x) = 2q_{i-1}(x - x_{i-1})$$"),
        "from line 1, if it is about the neighbouring piece"
    );
    assert_eq!(
        reason(r"$f(x) = 2x, \quad 0 \le x \le 1$, so $f'(x) = 2$"),
        "from line 1, where 0 <= x <= 1"
    );
    // At c = 2 the line is true, but it is one edit from an identity.
    assert_corrections(&[(
        r"$c = 2$ and $d = \frac{c + 4}{3} - 2 = \frac{c - 2}{7}$",
        r"\frac{c + 4}{3} - 2 = \frac{c - 2}{3}",
    )]);
}

#[test]
fn a_letter_that_may_be_an_operator_is_still_a_factor_elsewhere() {
    assert_verdicts(r"$P(1 + r) = P + Pr$, $g(a - b) = ga - gb$", "holds holds");
    assert_verdicts(r"$C = 2ut - u$, so $C = u(2t - 1)$", "given follows");
    assert_verdicts(r"$y = x^2$, so $\frac{dy}{dx}(3) = 6$", "given follows");
}

#[test]
fn a_long_sum_is_added_up_if_the_limit_on_work_allows() {
    assert_verdicts(r"$\sum_{k=1}^{20000} \frac{1}{k} < 11$", "holds");
    assert_verdicts(r"$\sum_{k=1}^{10^9} 2k = 10^{18} + 10^9$", "holds");
    let found = findings("notes.md", r"$\sum_{k=1}^{2000000} \frac{1}{k} < 16$");
    assert!(found[0].reason().contains("limit on work"), "{}", found[0]);
}

#[test]
fn integrals_without_a_closed_form_are_told_apart_but_not_found_equal() {
    let halved = r"$\int_0^1 e^{x^4}\,dx = \frac{1}{2} \int_0^2 e^{t^4/16}\,dt$";
    assert_eq!(
        findings("notes.md", halved)[0].reason(),
        "it cannot be decided"
    );
    assert_last(&[&halved.replace("16", "8")], |_, last| last.is_alarm());
}

#[test]
fn a_line_follows_from_many_inequalities() {
    assert_verdicts(
        "$a < b$, $b < c$, $c < p$, $p < q$, $q < r$, $r < s$, so $a < s$",
        "given given given given given given follows",
    );
}

#[test]
fn a_chain_is_compared_across_a_side_that_cannot_be_read() {
    let chain = r"$\sum_{i=1}^n 2i = 2 + 4 + \dots + 2n = n(n + 1)$";
    assert_verdicts(chain, "skipped holds");
    assert_verdicts(&chain.replace("n + 1", "n - 1"), "skipped suspect");
    assert_verdicts(r"$1 \le 1 + \dots + 4 = 10$", "skipped skipped");
}

#[test]
fn sampling_refutes_no_true_sum() {
    assert_verdicts(
        r"$(x - x_k + \Theta)^q = \sum_{j=0}^q C_q^j \Theta^{q-j} (x - x_k)^j$",
        "holds",
    );
    assert_verdicts(
        r"$(u + v)^q = \sum_{j=0}^q \binom{q}{j} u^{q-j} v^j$",
        "holds",
    );
}

#[test]
fn what_is_no_step_raises_no_alarm() {
    assert_last(
        &[
            r"Put $v = s^2$ here and $v = s^3$ there.",
            r"$$y_p = A e^{3x}$$ fails, so $$y_p = A x e^{3x}$$ or $$y_p = A x^2 e^{3x}$$",
            r"Let $b_n = \frac{1}{n}$. Now let $b_n = \frac{1}{n^2}$.",
            r"Solve $y^{(5)} - y^{(4)} = 0$, $x^2 - 1 = 0$, $x^2 + 1 = 0$ and $x^2 - 9 = x^2 + 3$.",
            r"Solve $f'(x) = 0$ for $f(x) = x^3 - 3x$: $f'(x) = 0$, and $f''(c) = 0$.",
            r"Set $p(x) = 1$ and repeat $p(x) = p(x) \cdot \frac{x - a}{b - a}$, $k = k + 1$.",
            r"$R(h) = 1.52$, $R(h/2) = 1.57$, and then $R(h) = 0.41$",
            "- fixed: $a_1 = a_N = 0$\n- free: $a_1 = a_N = 2$",
            r"$(2 + i)(2 - i) = 4 + 2i - 2i + 1 = 5$",
            r"$\lg 8 = 3$, $\log 1000 = 3$, $\sin 30 = 0.5$, $50 - 20 = 30^\circ$",
            r"$\lim_{n \to \infty} \log (n + 1)^{1/n} = 0$",
            r"$(I - P) x = x - P x$",
            r"$\frac{12}{4} + 2 = 5m$, $2 \cdot 0.75 = 90.0 \text{ min}$",
            r"$\frac{2\Delta x}{2}(f_0 + f_2) = h(f_0 + f_2) = A$",
            r"$y = \sqrt{(x - 1)^2} + 2 = x + 1$, $\frac{x + 1}{3} = 0.333x + 0.333 = z$",
            r"$\frac{1}{300} \le 0.00333$, $\ln 2 \approx 0.583$",
            r"$\ell_i(x_k) = 0$ and $\ell_k(x_k) = 1$",
            r"$c n^2 + n = \Theta(n^2) = T$",
            r"$T(x) = B(x)$ at 1. So $A = \int_0^1 (T(x) - B(x))\,dx = \int_0^1 (1 - x)\,dx$.",
            r"$\tan x \sec x\,dx = \frac{\sin x}{\cos^2 x}\,dx = -du/u^2$",
            "- $V_1 = a h = 12$\n- $V_2 = a h = 4$\n- $V = V_1 - V_2 = 8$",
            r"$\int (t + 2)\,dt = \frac{(t + 2)^2}{2} + C = \frac{t^2}{2} + 2t + C$",
            r"$y = e^{3x + C} = Ce^{3x}$, $\pi = 0.04$, $\arctan 1 = 45$, $\sum_{i=1}^3 2i - 1 = 9$",
            r"$$J = \frac{1}{12} m L^2$$ $$J = \frac{m L^2}{3}$$",
            r"Take $v'(x) = e^x$, or rather $v'(x) = x$.",
            r"$\int 2x\,dx = x^2 + s^2 - s + C = x^2 + (1 + x^2)^2 - 1 - x^2 + C$",
            r"$y = \ln 3 + \ln|x| + C = \ln|x| + C$",
            r"$6.0 \times 10^{-4} / 2.0 \times 10^{-5} \approx 30.0$",
            r"$Z = 2 \bar{X} + a$ with $\bar{X} = n^{-1} \sum_{i=1}^n X_i$",
            r"$$\frac{M h}{3} - \frac{d}{h^2} = 0$$ $$h_0^3 = \frac{3d}{M}$$",
            "# One\n$f(x) = x^2$\n# Two\n$f(3) = 5$",
            "$$\\begin{aligned} a &= 3 \\\\ \\text{error} &= |a - 4| = 1 \\end{aligned}$$",
            "$$\\begin{aligned} p &= 2(t + 1) & q &= 3(t + 2) \\\\ &= 2t + 2 & &= 3t + 6 \\end{aligned}$$",
            "$$\\begin{aligned} 55 &= 1 + 2 + \\dots \\\\ &\\dots + 9 + 10 \\end{aligned}$$",
            r"Then $(t + 1)^2 = t^2 + 1$, and so $t = 0$.",
            r"It takes $2 \cdot 0.75 = 90$ min.",
            r"$$\begin{aligned} 2z - 1 &= 5 && +1 \\ 2z &= 6 \end{aligned}$$",
            r"$$2 \cdot 500,250,125 \cdot 3 = 3001500750$$ $$3001500750 = 6 \cdot 500,250,125$$",
            r"$E = 2H$, and $1 - H(r - s) = H(s - r) = K$",
            r"$y = \cosh kx$ solves it. Next, $y'' + k^2 y = 0$.",
            r"$x(t) = \sin t$ solves it. Next, $x' + x = 0$ with $x(0) = 1$.",
            r"$$f'(t) = 1 + 2t, \quad t < 0$$ $$f'(t) = 1 - 2t, \quad t > 0$$",
            r"$g(x^*) = x^*$, so $g'(x^*) = 1 - 1 = 0$",
            "<!-- batten: ignore -->\n$(a + b)^2 = a^2 + 3ab + b^2$",
        ],
        |all, _| !all.iter().any(Finding::is_alarm),
    );
}

#[test]
fn common_misprints_are_found() {
    assert_last(
        &[
            r"$\left[-e^{-2x}\right]_0^\infty = -1$",
            r"$\frac{\ln 3}{\ln 1.05} \approx 32$",
            r"$E = 0.5 \cdot 4 \cdot 3.1^2 = 18.2 \text{ J}$",
            "$$\\begin{aligned} (a + b)^3 &= a^3 + 3a^2b + \\dots \\\\ &\\dots + 2ab^2 + b^3 \\end{aligned}$$",
            r"$y = (x + 2)^2 = \dots = x^2 + 4x + 5$",
            "# Functions\n$g(t) = 2t$\n# Numbers\n$g^2 - 2g = g(g + 2)$",
            r"$\frac{d}{dx} \sin(3x) = 3 \sin(3x) + x$",
            r"$y = sin(2x)$, so $dy/dx = 3cos(2x)$",
            r"$\int x \cos x\,dx = x \sin x - \cos x + C$",
            r"$$\begin{aligned} 3 \cdot 7 &= 22 && \text{(multiply)} \end{aligned}$$",
            r"$f(x) = x^2$, so $f'(x) = x$",
            r"$\frac{d}{dx} \sin(x^2) = \cos(x^2)$",
            r"$\frac{\ln 3}{\ln 1.05} \approx 32 \text{ years}$",
            r"$\sqrt{300} \approx 71.3$",
            r"$r = 2$, so $\pi r^2 \approx 21.6$",
            r"$$(x + 1)(x + 1) = \ldots$$ $$\ldots = x^2 + 3x + 1$$",
            r"$k = 2 \cdot 4 = 9$",
            r"$y = x^3$, so $$y' = 2x^2$$",
            r"$k = 2 \cdot 4 = 9$ in all.",
            r"$\log(x^2 y) = 3 \log x + \log y$",
            r"$\lim_{x \to 2} x^2 + 3x = 11$",
            "<!-- batten: ignore -->\n$1 + 1 = 3$ and $2 + 2 = 5$",
        ],
        |all, last| last.is_alarm() && all.iter().filter(|other| other.is_alarm()).count() == 1,
    );
    assert_verdicts(r"$\lim_{x \to 2} x^2 + 3x = 10$", "holds");
}

#[test]
fn a_correction_is_what_a_person_would_write() {
    assert_corrections(&[
        (r"$(x^2 + x)/x = x^{2} + 1$", r"(x^2 + x)/x = x + 1"),
        (
            r"$\frac{d}{dx} \cos x = \sin x$",
            r"\frac{d}{dx} \cos x = -\sin x",
        ),
        (r"$2(a + b) = 2a + \frac{2b}{3}$", r"2(a + b) = 2a + 2b"),
        (
            r"$\frac{x}{3y} + \frac{1}{y} = \frac{x + 3}{y}$",
            r"\frac{x}{3y} + \frac{1}{y} = \frac{x + 3}{3 y}",
        ),
        (
            r"$(t - 6)^3 = t^3 - 18t^2 + 108t - 316$",
            r"(t - 6)^3 = t^3 - 18t^2 + 108t - 216",
        ),
        (r"$x^3 y \cdot x = y x^{-4}$", r"x^3 y \cdot x = y x^{4}"),
    ]);
}

#[test]
fn a_premise_lasts_as_long_as_its_scope() {
    let question = r"\begin{exercise} $a = 3$ \end{exercise} \begin{hint} $b = 2$ \end{hint}";
    let answers = r"\begin{solution} $2a = 6$, $2b = 4$ \end{solution} $3a = 9$";
    let found = findings("notes.tex", &format!("{question}{answers}"));
    let verdicts = found.iter().map(Finding::standing).join(" ");
    assert_eq!(verdicts, "given given follows given given");
    assert_verdicts(
        "# Steps\n$h_i = x_{i+1} - x_i$, $c = 1$\n# Sums\n$h_0 + h_1 = x_2 - x_0$, $2c = 2$",
        "given given follows given",
    );
    let filler = "$1 + 1 = 2$ ".repeat(40);
    let found = findings("notes.md", &format!("$c = 1$ {filler} $2c = 2$"));
    assert_eq!(found.last().unwrap().standing(), Standing::Given);
}

/// Its status, standard output and standard error.
fn run(files: &[(&str, &[u8])], flags: &[&str]) -> (Option<i32>, String, String) {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let names = files.iter().map(|file| file.0);
    let mut command = command();
    let run = command
        .current_dir(&folder)
        .arg("--verify")
        .args(flags)
        .args(names);
    let run = run.output().unwrap();
    let [printed, said] = [run.stdout, run.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (run.status.code(), printed, said)
}

#[test]
fn the_summary_tells_definitions_from_unchecked_steps() {
    let notes = b"$y = u v = x^2 \\sin t$, $2 + 2 = 4$, $2 + 2 = 5$";
    let (status, printed, said) = run(&[("a.md", notes)], &[]);
    assert_eq!(status, Some(1));
    assert!(printed.contains("y = u v  (new)"), "{printed}");
    assert!(
        printed.contains("\\sin t  (a step that could not be checked)"),
        "{printed}"
    );
    let summary = "4 relations: 1 holds, 2 given (1 is a step that could not be checked), 1 wrong";
    assert!(said.contains(summary), "{said}");

    let (_, printed, said) = run(&[("a.md", notes)], &["--alarms"]);
    assert_eq!(printed, "a.md:1: wrong: 2 + 2 = 5  (the value is 4)\n");
    assert!(said.contains(summary), "{said}");
}

#[test]
fn a_refused_file_does_not_stop_the_others() {
    let files: [(&str, &[u8]); 3] = [
        ("a.pdf", b"%PDF-1.7\n\0\xff\xfe\0"),
        ("b.md", b"$1 + 1 = 2$"),
        ("c.typ", b"$alpha = 1$"),
    ];
    let (status, printed, said) = run(&files, &[]);
    assert_eq!(
        (status, &*printed),
        (Some(2), "b.md:1: holds: 1 + 1 = 2  (by itself)\n")
    );
    assert!(said.contains("PDF") && said.contains("Typst"), "{said}");
}

#[test]
fn an_excerpt_names_the_cell_and_echoes_no_control_character() {
    let notebook = br#"{"cells": [{"cell_type": "code", "source": []},
        {"cell_type": "markdown", "source": ["$1 + 1 = 3$"]}], "nbformat": 4}"#;
    let (_, printed, said) = run(&[("a\x1b[2J.ipynb", notebook)], &[]);
    assert!(printed.starts_with("a?[2J.ipynb:2: wrong"), "{printed}");
    assert!(
        said.contains("a?[2J.ipynb, cell 2") && !said.contains('\x1b'),
        "{said}"
    );
}
