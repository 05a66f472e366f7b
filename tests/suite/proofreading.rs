//! `--verify`, on the documents in `tests/documents` and on single steps.
//!
//! In those documents `⟦right¦wrong⟧` marks a place for a misprint.

use std::fs;
use std::path::Path;

use batten::{Finding, Standing};
use itertools::Itertools;

use crate::support::command;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn findings(name: &str, text: &str) -> Vec<Finding> {
    batten::verify_text(name, text).unwrap()
}

/// The verdicts on a Markdown text, in order.
#[track_caller]
pub fn assert_verdicts(text: &str, expected: &str) {
    let found = findings("notes.md", text);
    let verdicts = found.iter().map(Finding::standing).join(" ");
    assert_eq!(verdicts, expected, "{text}\n{}", found.iter().join("\n"));
}

/// The text with only the misprint of this number planted, and that misprint's line.
fn planted(marked: &str, misprint: Option<usize>) -> (String, usize) {
    let mut parts = marked.split('⟦');
    let mut text = parts.next().unwrap().to_owned();
    let mut line = 0;
    for (number, part) in parts.enumerate() {
        let (choices, rest) = part.split_once('⟧').unwrap();
        let (right, wrong) = choices.split_once('¦').unwrap();
        if misprint == Some(number) {
            line = text.matches('\n').count() + 1;
        }
        text.extend([
            if misprint == Some(number) {
                wrong
            } else {
                right
            },
            rest,
        ]);
    }
    (text, line)
}

macro_rules! documents {
    ($($test:ident: $name:literal,)*) => {$(
        #[test]
        fn $test() {
            assert_proofread($name);
        }
    )*};
}

documents! {
    school_algebra: "algebra.md",
    bezier_curves_in_french: "bezier.md",
    a_first_course_in_calculus: "calculus.md",
    moments_in_spanish: "moments.tex",
    newtons_method_and_divided_differences: "newton.tex",
    a_quadratic_spline_in_russian: "quadratic.txt",
    a_lemma_with_many_macros: "hermite.tex",
    moments_in_chinese: "moments.md",
    mechanics_with_comments: "motion.tex",
    the_sweep_in_russian_plain_text: "progonka.txt",
    simpsons_rule_in_german: "simpson.tex",
}

/// The clean text raises no alarm, each marked line is proved, and each misprint raises one alarm there.
fn assert_proofread(name: &str) {
    let marked = fs::read_to_string(root().join("tests/documents").join(name)).unwrap();
    let clean = findings(name, &planted(&marked, None).0);
    assert!(
        !clean.iter().any(Finding::is_alarm),
        "{}",
        clean.iter().join("\n")
    );
    for misprint in 0..marked.matches('⟦').count() {
        let (text, line) = planted(&marked, Some(misprint));
        let is_proved = |own: &Finding| {
            own.line() == line && matches!(own.standing(), Standing::Holds | Standing::Follows)
        };
        assert!(clean.iter().any(is_proved), "{name}:{line}");
        let found = findings(name, &text);
        let alarms = found.iter().filter(|own| own.is_alarm()).map(Finding::line);
        assert_eq!(alarms.collect_vec(), [line], "{}", found.iter().join("\n"));
    }
}

#[test]
fn a_correction_follows_when_it_is_pasted_in() {
    let premise = "$$a_{j+1} = a_j + 3 d_j h_j^2$$\n";
    for (line, correction) in [
        (
            r"d_j = \frac{a_{j+1} + a_j}{3h_j^2}",
            r"d_j = \frac{a_{j+1} - a_j}{3h_j^2}",
        ),
        (
            r"d_j = \frac{a_j - a_j}{3h_j^2}",
            r"d_j = \frac{a_{j+1} - a_j}{3h_j^2}",
        ),
        (
            r"d_j = \frac{a_{j+1} - a_j}{3h_j}",
            r"d_j = \frac{a_{j+1} - a_j}{3h_j^2}",
        ),
        (
            r"3 d_j = \frac{a_{j+1} - a_j}{2h_j^2}",
            r"3 d_j = \frac{a_{j+1} - a_j}{h_j^2}",
        ),
    ] {
        let found = findings("notes.md", &format!("{premise}$${line}$$"));
        assert_eq!(found[1].correction(), Some(correction), "{}", found[1]);
        assert_eq!(found[1].premises().collect_vec(), [("notes.md", 1)]);
        assert_verdicts(&format!("{premise}$${correction}$$"), "given follows");
    }
}

#[test]
fn what_is_false_by_itself_is_wrong() {
    assert_verdicts(
        r"$2 + 3 \cdot 4 = 20$, $\frac13 < \frac14$, $0.25 + 0.5 = 0.76$, $\frac{31}{8} \approx 3.98$",
        "wrong wrong wrong wrong",
    );
    assert_verdicts(
        r"$$\begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix} \begin{pmatrix} 1 \\ 1 \end{pmatrix} = \begin{pmatrix} 3 \\ 8 \end{pmatrix}$$",
        "wrong",
    );
    assert_verdicts("$$y = (x + 1)^3 = x^3 + 5x^2 + 7x + 1$$", "given wrong");
}

#[test]
fn one_slip_is_one_report() {
    // The slip stays in its line, or the author goes on with it.
    assert_verdicts(
        "$$(a + b)^2 = a^2 + 3ab + b^2 = a(a + 2b) + b^2$$",
        "suspect follows",
    );
    assert_verdicts(
        "$$(a + b)^2 = a^2 + 3ab + b^2 = a(a + 3b) + b^2$$",
        "suspect holds",
    );
    assert_verdicts(
        "$f(x) = (x + a)^3$, $f'(x) = 3x^2 + 5ax + 3a^2$, $f''(x) = 6x + 6a$",
        "given suspect follows",
    );
    assert_verdicts(
        "$f(x) = (x + a)^3$, $f'(x) = 3x^2 + 5ax + 3a^2$, $f''(x) = 6x + 5a$",
        "given suspect follows",
    );
}

#[test]
fn a_new_example_replaces_the_old_one() {
    assert_verdicts(
        "$y = 2x + 1$, $x = 1$, $y = 3$. Now $x = 2$, so $y = 5$.",
        "given given follows given follows",
    );
    assert_verdicts(
        "$f(x) = x^2 + 2x + 1$. Now $f(x) = x^2 + 2x + 2$, so $f(0) = 2$.",
        "given given follows",
    );
    assert_verdicts(
        "$u = x$, $x + y = 3$\n\nExample 2. $u = 2x + 2$, $x = 1$, $y = 5$",
        "given given given given given",
    );
    assert_verdicts(
        "$2x - 6 = 0$ or $x + 4 = 0$, so $x = 3$ or $x = -4$",
        "given given follows follows",
    );
    assert_verdicts(
        r"$F = \frac{GmM}{r^2}$, or rather $F = -\frac{GmM}{r^2}$",
        "given given",
    );
    assert_verdicts(
        r"$A_1 = \frac{h}{3}$, $A_2 = \frac{4}{3}h$, $A_3 = \frac{1}{3}h$",
        "given given given",
    );
    assert_verdicts(
        r"a) $x = -y + \pi n$, $y = -\frac{\pi}{8} + \frac{\pi n}{2}$ b) $x = \frac{\pi}{2} + y + \pi n$",
        "given given given",
    );
    // Nothing follows from a contradiction.
    assert_verdicts(
        "$a + b = 1$, $a + b = 2$, $a = 7$, $c = d$",
        "given given given given",
    );
}

#[test]
fn a_proof_names_what_it_divides_by() {
    let found = findings(
        "notes.md",
        r"$ab = ac$, so $b = c$. $\sum_{k=1}^n k = \frac{n(n+1)}{2}$",
    );
    assert_eq!(found[1].reason(), "from line 1, where a != 0");
    assert_eq!(found[2].reason(), "by itself, for whole n >= 0");
    let found = findings("notes.md", r"$\ln(x^2) = 2\ln x$");
    assert_eq!(found[0].reason(), "by itself, where x > 0");
    assert_verdicts(r"$\sqrt{x^2} = x$", "given");
    assert_verdicts(
        r"For $x > 0$, $\sqrt{x^2} = x$ and $x^3 + 1 > 1$.",
        "given follows follows",
    );
}

#[test]
fn what_may_mean_something_else_proves_nothing_and_raises_no_alarm() {
    for text in [
        r"$\mathbf{A}\mathbf{B} = \mathbf{B}\mathbf{A}$",
        r"$(AB)^T = A^T B^T$",
        r"$\frac{d}{dt}(mv) = 0$",
        r"$\frac13 = 0.33$",
        r"$\log 100 = 2$",
        r"$17 \equiv 2$",
        r"$3 \cdot 20 = 1 \text{ hour}$",
        r"$0 = 1$",
        r"$\sqrt 2 \approx 1.4167$",
        r"$f(x + h) = f(x) + O(h)$",
        r"$du = 2x\,dx$",
        r"$a = 1 + O(h^2)$",
        r"$\left(\int 1\,dx\right)^2 = x^2 + 3$",
        r"$x^{-1} \int x^3 dx = \frac{x^3}{4} + 7$",
        r"$x = 2, 3$ $1 + 2 + \dots + 9 = 45$",
        r"$h(x) = x$ $b = 2h$ $h(x - a) = x - a$",
        r"$\frac12 = 3 : 6$",
        r"$x = 6 : 2$",
        r"$\sin^{(2)} x = \sin^2 x$",
        r"$[x + y]_{x=0}^{y=1} = 1$",
        r"$f'_+(0) = 0$",
        r"$f_+(0) = 1$",
        r"$\overline{x_i^2} = \bar x_i^2$",
        r"$\dot{x + y} = x + \dot y$",
        r"$\frac13 = 0.\overline{3}$",
        r"$\frac13 = 0,(3)$",
        r"$B - I = \begin{pmatrix} 1 & \frac12 \\ 3 & 4 \end{pmatrix}$",
    ] {
        let found = findings("notes.md", text);
        assert_eq!(
            found.last().map(Finding::standing),
            Some(Standing::Skipped),
            "{text}"
        );
    }
    assert_verdicts(r"$\frac{d}{dx}(xy) = y$, where $y' = 1$", "given given");
}

#[test]
fn integrals_are_not_taken_for_each_other() {
    for text in [
        r"$\int x\,dx + (x^2)' - \int x^3 dx = 2x$",
        r"$\int\int x\,dx\,dx = \int\int x^2 dx\,dx$",
        r"$\int x\,dx + \int y\,dy = \frac{x^2}{2}$",
        r"$\frac{d}{dx} \int x\,dx = x + 5$",
        r"$\int_0^1\int_0^2 f(x,y)\,dx\,dy = \int_0^1\int_0^2 f(y,x)\,dx\,dy$",
        "<!-- batten: F(x) = integrate(x^2, x); G(x) = integrate(x, x) --> $F(x) - G(x) = 0$",
    ] {
        let is_proved =
            |own: &Finding| matches!(own.standing(), Standing::Holds | Standing::Follows);
        assert!(!findings("notes.md", text).iter().any(is_proved), "{text}");
    }
    for text in [
        r"$\int x\,dx + (x^2)' = \frac{x^2}{2} + 2x$",
        r"$\frac{d}{dx} \int x\,dx = x$",
        r"$\int_0^1\int_0^2 f(x,y)\,dx\,dy = \int_0^1\int_0^2 f(s,t)\,ds\,dt$",
    ] {
        assert_verdicts(text, "holds");
    }
}

#[test]
fn a_mark_between_thousands_starts_no_decimals() {
    assert_verdicts(
        r"$999999.6 \approx 1{,}000{,}000$, $1233.6 \approx 1\,234$",
        "holds holds",
    );
}

#[test]
fn a_letter_with_a_formula_varies() {
    assert_verdicts(
        "$y = c e^{2x} + x$, $y' = 2c e^{2x} + 1$, $y(0) = c$, $y''(0) = 4c$",
        "given follows follows follows",
    );
    assert_verdicts(
        r"$x_1 = l \sin t$, $\dot x_1 = l \cos t$, $(uv)' = u'v + uv'$",
        "given follows holds",
    );
    assert_verdicts(
        r"$u = x^2$, $\int 2x e^{x^2} dx = \int e^u du = e^u + C$",
        "given follows holds",
    );
}

#[test]
fn a_superscript_is_a_degree_unless_there_is_a_function_to_raise() {
    let bernstein = r"$B_i^n(t) = \binom{n}{i} t^i (1-t)^{n-i}$";
    assert_verdicts(
        &format!(
            r"{bernstein} $B_1^2(t) = 2t(1-t)$ $\sum_{{i=0}}^3 B_i^3(t) = 1$ $B_1^3(t) = 3t(1-t)^3$"
        ),
        "given follows follows suspect",
    );
    assert_verdicts(
        "$Q_i(x) = x - x_i$, $Q_i^m(x) = (x - x_i)^m$, $Q_1^2(x) = (x - x_1)^2$",
        "given follows follows",
    );
}

#[test]
fn a_limit_from_one_side_is_on_the_piece_there() {
    let piece = "$S(x) = a_i + b_i(x - x_i) + c_i(x - x_i)^2$";
    let limits = "$S'(x_i + 0) = b_i$, $S'(x_i^-) = b_{i-1} + 2c_{i-1}(x_i - x_{i-1})$, $S(x_i - 0) = S(x_i + 0)$";
    assert_verdicts(&format!("{piece} {limits}"), "given follows follows given");
    assert_verdicts(
        "$g(a - 0) = g(a + 0)$, $g(a^+) = g(a)$, $g(a^-) = g(a)$",
        "given given follows",
    );
}

#[test]
fn only_mathematics_is_read() {
    assert_verdicts(
        "It costs $5 = $4 + tax. `$1 + 1 = 3$`\n```sh\n$1 + 1 = 3$\n```\n<!-- $1 + 1 = 3$ -->",
        "",
    );
    assert_verdicts(
        r"For $i = 1, \dots, n$ and $0 \le j < m$, \(1 + 1 = 2\) and $`2 + 2 = 4`$.",
        "holds holds",
    );
    let latex = "% $1 + 1 = 3$\n\\verb|$1 + 1 = 3$| 5\\% $1 + 1 = 2$ \\iffalse $1 + 1 = 3$ \\fi\n\\end{document} $1 + 1 = 3$";
    assert_eq!(findings("notes.tex", latex).len(), 1);
}

#[test]
fn comments_say_what_the_prose_describes() {
    let spline = "<!-- batten: S = spline([0, 1, 2], [1, 3, 2]) -->\n";
    assert_verdicts(
        &format!(r"{spline}$S(1/2) = \frac{{73}}{{32}}$, $S''(1) = -4$"),
        "given follows suspect",
    );
    assert_verdicts(
        "<!-- batten: assume h > 0; h[i] = x[i + 1] - x[i] -->\n$|h| = h$, $h_0 + h_1 = x_2 - x_0$",
        "given given follows follows",
    );
    assert_verdicts("$a = 2b$\n% batten: reset\n$2a = 4b$", "given given");
    let found = findings(
        "notes.tex",
        "% batten: points = read(\"points.csv\")\n% batten: a = (",
    );
    assert!(
        found[0].reason().contains("may not read") && found[1].reason().contains("never closed"),
        "{found:?}"
    );
}

#[test]
fn past_a_bound_a_line_is_skipped_with_the_reason() {
    let deep = format!("{}x{}", "(".repeat(300), ")".repeat(300));
    let text = format!(
        "\\def\\a{{\\a\\a}} $\\a = 1$ ${deep} = x$ $(a+b+c+d+e+f)^{{200}} = 1$ $1 + 1 = 2$ \\[ x = "
    );
    let found = findings("notes.tex", &text);
    let causes = [
        "expansion of LaTeX macros",
        "limit on nesting",
        "past the limit",
        "by itself",
        "never closed",
    ];
    assert_eq!(found.len(), causes.len(), "{found:?}");
    for (finding, cause) in found.iter().zip(causes) {
        assert!(finding.reason().contains(cause), "{finding}");
    }
}

#[test]
fn inputs_are_followed_inside_the_folder_in_any_encoding() {
    let outer = tempfile::tempdir().unwrap();
    let folder = outer.path().join("book");
    fs::create_dir_all(folder.join("parts")).unwrap();
    fs::write(outer.path().join("private.tex"), "$1 + 1 = 2$").unwrap();
    let part = "\u{FEFF}Пусть\r\n$y = \\twice{x}$ \\input{main}";
    fs::write(
        folder.join("parts/one.tex"),
        part.encode_utf16().flat_map(u16::to_le_bytes).collect_vec(),
    )
    .unwrap();
    let main = "\\newcommand{\\twice}[1]{2#1}\n\\input{parts/one}\n$y^2 = 4x^2$\n\\input{../private}\n\\input{missing}";
    fs::write(folder.join("main.tex"), main).unwrap();
    let found = batten::verify(folder.join("main.tex")).unwrap();
    let causes = [
        "new",
        "read already",
        "one.tex:2",
        "outside the document's folder",
        "no such file",
    ];
    assert_eq!(found.len(), causes.len(), "{found:?}");
    for (finding, cause) in found.iter().zip(causes) {
        assert!(finding.reason().contains(cause), "{finding}");
    }
    assert!(found[0].file().ends_with("one.tex") && found[0].formula() == "y = \\twice{x}");
    assert_eq!(
        batten::verify(folder.join("none.tex")).unwrap_err().kind(),
        batten::ErrorKind::File
    );
}

#[test]
fn the_command_prints_what_the_readme_shows() {
    let run = command()
        .current_dir(root())
        .args(["--verify", "examples/notes.md"])
        .output()
        .unwrap();
    assert_eq!(run.status.code(), Some(1));
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    let [printed, said] = [run.stdout, run.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(
        readme.contains(&printed)
            && readme.contains(&fs::read_to_string(root().join("examples/notes.md")).unwrap()),
        "{printed}"
    );
    let manual = fs::read_to_string(root().join("docs/proofreading.md")).unwrap();
    assert!(manual.contains(&said), "{said}");

    let run = command()
        .current_dir(root())
        .args(["--verify", "--format", "json", "examples/notes.md"])
        .output()
        .unwrap();
    let last = String::from_utf8(run.stdout)
        .unwrap()
        .lines()
        .last()
        .unwrap()
        .to_owned();
    assert!(manual.contains(&last), "{last}");
    let status = |arguments: &[&str]| {
        command()
            .current_dir(root())
            .arg("--verify")
            .args(arguments)
            .output()
            .unwrap()
            .status
            .code()
    };
    assert_eq!(
        [
            status(&["Cargo.toml"]),
            status(&["missing.tex"]),
            status(&["--format", "maple", "Cargo.toml"])
        ],
        [0, 2, 2].map(Some)
    );
}

#[test]
fn marks_around_a_formula_are_told_from_its_signs() {
    assert_verdicts("> $$\n> (a + b)^2\n> = a^2 + 2ab + b^2\n> $$", "holds");
    assert_verdicts("$$\nx^2 + 1\n> 0\n$$", "holds");
    assert_verdicts(
        r"$a + a \overset{\text{def}}{=} 2a \stackrel{(1)}= 3a - a$",
        "holds holds",
    );
    assert_verdicts(r"$M_{n+1} = M_1, \dots$", "given");
    assert_verdicts(r"$\overset{\circ}{x} = x$", "skipped");
    assert_verdicts(
        r"$s = 1 + 2 + \dots + n$ for $n = 1 \dots m + 1$",
        "skipped",
    );
}

#[test]
fn what_may_be_a_repeating_decimal_raises_no_alarm() {
    assert_verdicts("$1/6 = 0.1(6)$, $0.5(6) = 3$", "skipped holds");
    assert_verdicts("$0.5(6) + 1 = 5$", "wrong");
}
