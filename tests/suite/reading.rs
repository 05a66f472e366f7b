//! Finding the formulas of a document, in each format.
//!
//! A formula that must be found holds, and one that must be passed over is false.

use std::fs;
use std::path::Path;
use std::process::Command;

use batten::{Finding, Standing};
use itertools::Itertools;
use serde_json::Value;

fn findings(name: &str, text: &str) -> Vec<Finding> {
    batten::verify_text(name, text).unwrap()
}

/// Each finding as its line and verdict.
fn brief(found: &[Finding]) -> String {
    let brief = |own: &Finding| format!("{}:{}", own.line(), own.standing());
    found.iter().map(brief).join(" ")
}

/// Each text has so many relations, and all of them hold.
#[track_caller]
fn assert_hold(name: &str, cases: &[(usize, &str)]) {
    let failures = cases.iter().filter_map(|&(count, text)| {
        let found = findings(name, text);
        let is_right =
            found.len() == count && found.iter().all(|own| own.standing() == Standing::Holds);
        (!is_right).then(|| format!("{text}\n{}\n", found.iter().join("\n")))
    });
    let failures = failures.collect_vec();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

fn in_folder(files: &[(&str, &str)]) -> Vec<Finding> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    batten::verify(folder.path().join(files[0].0)).unwrap()
}

#[test]
fn options_and_spacing_are_no_part_of_a_formula() {
    assert_hold(
        "a.tex",
        &[
            (2, r"\begin {align} 1+1 &= 2 \\* 2+2 &= 4 \end {align}"),
            (
                3,
                r"\begin{gather} 1+1 = 2 \\*[-2.5pt] 2+2 = 4 \\ [\jot] 3+3 = 6 \end{gather}",
            ),
            (
                2,
                r"\begin{gather} 1+1 = 2 \\[2+1] \cdot 2 = 6 \end{gather}",
            ),
            (1, r"\[\begin{aligned}[t] 2a &= a + a \end{aligned}\]"),
            (1, r"\begin{alignat*}{2} 2a &= a + a \end{alignat*}"),
            (
                1,
                r"$\det\begin{pmatrix*}[r] 1 & 2 \\ 3 & 4 \end{pmatrix*} = -2$",
            ),
            (
                1,
                r"$\smash[b]{2a} = \mathclap{a} + \raisebox{1pt}[0pt]{$a$}$",
            ),
            (
                1,
                r"$\rule[-1ex]{0pt}{3ex} 2a \vrule height 12pt width0pt = \strut a \kern-1.5pt + \mkern3mu a$",
            ),
            (1, r"$2a = a + a \hskip 1em plus 2pt$"),
            (
                1,
                r"$\color[rgb]{1,0,0} 2a = \textcolor{blue}{a} + \cancelto{0}{a}$",
            ),
            (2, r"$\int_0^1 2x\,{\rm d}x = 1$ $x_\rm{top} = x_{\rm top}$"),
            (1, r"$\root 3 \of {8} \underset{(1)}{=} 2$"),
        ],
    );
}

#[test]
fn well_known_packages_need_no_definitions() {
    assert_hold(
        "a.tex",
        &[
            (2, r"$\dv{x}(x^2) = 2x$ $\dv[2]{(x^3)}{x} = 6x$"),
            (2, r"$\int_0^1 2x \dd{x} = 1$ $\frac\dd{\dd x} x^2 = 2x$"),
            (2, r"$\abs{-2}3 = 6$ $\eval{x^2}_1^2 = 3$"),
            (2, r"$\num{1.5e3} = 1500$ $\num{12 345} = 12345$"),
            (1, r"\newcommand{\dd}{2} $\dd + 1 = 3$"),
        ],
    );
}

#[test]
fn what_is_not_known_is_no_product() {
    for text in [
        r"$\foo{a}{b} = ab$",
        r"$\dd{y}{x} = dxy$",
        r"$\operatorname{erf} 2x = 2 \operatorname{erf} x$",
        r"$\left< a \right> = a$",
        r"$\mathop{\mathrm{erf}} 2x = 2 \mathop{\mathrm{erf}} x$",
        r"$\begin{Vmatrix} a \end{Vmatrix} = a$",
        r"$3 \rule{1cm}{1pt} = 12$",
        r"\def\f(#1){2#1} $\f{3} = 6$",
    ] {
        assert_eq!(brief(&findings("a.tex", text)), "1:skipped", "{text}");
    }
    assert_eq!(
        brief(&findings("a.tex", r"${\rm ab} + 1 = ba + 1$")),
        "1:given"
    );
}

#[test]
fn one_unread_part_leaves_the_rest_of_a_display() {
    for part in ["1,000 + 1", "0.(3)", r"\begin{tikzcd} a = b \end{tikzcd}"] {
        let found = findings(
            "a.tex",
            &format!(r"\begin{{gather}} {part} = 7 \\ 1+1=2 \end{{gather}}"),
        );
        assert_eq!(brief(&found), "1:skipped 1:holds", "{part}");
    }
    assert!(
        findings("a.tex", "$1,000 = 7$")[0]
            .reason()
            .contains("thousands")
    );
}

#[test]
fn definitions_are_taken_as_tex_takes_them() {
    assert_hold(
        "a.tex",
        &[
            (1, r"\newcommand\n{2} \providecommand\n{3} $\n + 1 = 3$"),
            (2, r"\def\n{2} {\def\n{3} $\n + 1 = 4$} $\n + 1 = 3$"),
            (
                1,
                r"\def\n{2} \begin{quote}\renewcommand\n{3}\end{quote} $\def\n{4}$ $\n + 1 = 3$",
            ),
            (1, r"\def\n{2} {{\gdef\n{3}}\global\let\m\n} $\n + \m = 6$"),
            (1, r"\def\f(#1,#2){#1 - #2} $\f(5,{3}) = 2$"),
            (
                1,
                r"\def\b#1{2#1} \def\a{\@ifstar{\b}{}} $\a*{x} + \a{x} = 3x$",
            ),
            (
                2,
                r"\def\s#1{$#1\cdot#1=4$} \s{2} \newcolumntype{C}{>{$}c<{$}} $1+1=2$",
            ),
            (1, r"\def\n{2} \def\n@b{3} $\n + 1 = 3$"),
            (
                1,
                r"\let\old\sqrt \renewcommand\sqrt[1]{\old{#1\,}} $\sqrt{4} = 2$",
            ),
            (
                1,
                r"\DeclarePairedDelimiter\size{\lvert}{\rvert} $\size*{-2} + \size[\big]{-1} = 3$",
            ),
            (
                1,
                r"\NewDocumentCommand\p{O{2} m}{#2^#1} $\p{3} + \p[3]{2} = 17$",
            ),
            (
                1,
                r"\newenvironment{eq}[1]{\begin{equation}\label{#1}}{\end{equation}} \begin{eq}{a} 1+1=2 \end{eq}",
            ),
            (
                1,
                r"\newenvironment{eq}{\[}{\]} \newenvironment{m}{\left(}{\right)} \begin{eq} 2\begin{m}1+1\end{m}=4 \end{eq}",
            ),
            (
                1,
                r"\def\be{\begin{equation}} \def\ee{\end{equation}} \be 1+1=2 \ee",
            ),
            (
                1,
                r"\newcommand\eq[1]{$$#1$$} \newcommand\hide[1]{} \eq{1+1=2} \hide{$1+1=3$}",
            ),
        ],
    );
}

#[test]
fn a_false_branch_and_code_are_passed_over() {
    assert_hold(
        "a.tex",
        &[
            (
                1,
                r"\iffalse \ifx\a\b $1+1=3$ \else \fi $a \iff 1+1=3$ \else $1+1=2$ \fi",
            ),
            (
                2,
                r"\iftrue $1+1=2$ \else $1+1=3$ \fi $2 \iffalse + 1 \fi + 2 = 4$",
            ),
            (
                1,
                r"\newif\ifkey \ifkey $1+1=3$ \fi \keytrue \ifkey $1+1=2$ \else $1+1=3$ \fi",
            ),
            (2, r"\ifnum\value{page}>1 $1+1=2$ \else $2+2=4$ \fi"),
            (
                1,
                r"\lstinline[language=sh]|$1+1=3$| \lstinline{$x} \mintinline{sh}{$y} \verb*+%+ \url{a%20b} $1+1=2$",
            ),
            (
                1,
                r"\lstnewenvironment{sh}{}{} \begin{sh} $1+1=3$ 5% \end{sh} $1+1=2$",
            ),
        ],
    );
}

#[test]
fn formulas_among_words_are_found() {
    assert_hold(
        "a.tex",
        &[
            (
                3,
                r"\begin{align} 2(a+1) &= 2a + 2 \intertext{and as $1+1=2$,} &= a + a + 2 \end{align}",
            ),
            (2, r"\[ 2a = a + a \quad \text{since $1+1=2$} \]"),
        ],
    );
}

#[test]
fn files_beside_the_document_are_read() {
    let found = in_folder(&[
        (
            "main.tex",
            "\\documentclass{book1}\\usepackage[a]{amsmath, mine}\n\\input one \\import{part/}{two}\n$\\a + \\b = \\c$",
        ),
        ("book1.cls", r"\def\a{1}"),
        (
            "mine.sty",
            r"\RequirePackage{more} \newcommand\b{2} $1+1=3$",
        ),
        (
            "more.sty",
            r"\AtBeginDocument{\def\c{3}} \endinput \def\c{4}",
        ),
        ("one.tex", "$1+1=2$"),
        ("part/two.tex", r"\subimport{deep/}{three} \input{four}"),
        ("part/deep/three.tex", "\n$2+2=4$"),
        ("part/four.tex", "\n\n\n$3+3=6$"),
    ]);
    assert_eq!(brief(&found), "1:holds 2:holds 4:holds 3:holds");
}

#[test]
fn a_chapter_has_the_macros_of_the_packages_beside_it() {
    let package = ("book.sty", r"\newcommand{\half}{\frac12}");
    let chapter = r"$\half + \half = 1$, $\root 3 \of 8 = 2$";
    assert_eq!(
        brief(&in_folder(&[("one.tex", chapter), package])),
        "1:holds 1:holds"
    );
    let article = format!(r"\documentclass{{article}} {chapter}");
    assert_eq!(
        brief(&in_folder(&[("one.tex", &article), package])),
        "1:skipped 1:holds"
    );
}

#[test]
fn a_file_outside_the_folder_is_like_one_that_is_missing() {
    let found = in_folder(&[
        (
            "book/main.tex",
            r"\input{../there} \input{../missing} \usepackage{../there}",
        ),
        ("there.tex", "$1+1=2$"),
        ("there.sty", ""),
    ]);
    assert_eq!(found.len(), 3);
    assert!(found.iter().map(Finding::reason).all_equal());
}

#[test]
fn markdown_has_its_own_structure() {
    assert_hold(
        "a.md",
        &[
            (1, "Run\n\n    echo $1+1=3$\n\nand see $1+1=2$."),
            (1, "1. ```sh\n   $1+1=3$\n   ```\n\n$1+1=2$"),
            (1, "````\n```\n$1+1=3$\n````\n``a ` $1+1=3$`` $1+1=2$"),
            (1, "- a\n\n    $1+1=2$"),
            (1, "$$\n5\n- 3\n=\n2\n$$"),
            (1, "$$\n\n1+1=2\n\n$$"),
            (1, "> ```math\n> 1 + 1\n> = 2\n> ```"),
            (2, r"\\(1+1=2\\) and \\[2+2=4\\], for $5 or $6 \[sic\]"),
            (2, r"Use \def or \let for $1+1=2$ {and} $2\\{1\\,+1\\} = 4$"),
            (2, "It costs $5 for $1+1=2$ days, or US$ 6 for $2a=a+a$."),
            (1, "!!! note\n\n    $1+1=2$\n\n        $1+1=3$"),
            (1, "```{=latex}\n% $1+1=3$\n$1+1=2$\n```"),
            (1, "---\nmath:\n  '\\two': '2#1'\n---\n$\\two{a} = a + a$"),
            (1, "$\\newcommand{\\n}{2}$ $\\n + 1 = 3$"),
        ],
    );
}

#[test]
fn myst_and_quarto_have_directives() {
    assert_hold(
        "a.md",
        &[
            (2, "```{math}\n:label: a\n\n1+1=2\n\n2+2=4\n```"),
            (
                2,
                "````{note}\n{math}`1+1=2`\n```{code-cell}\n$1+1=3$\n```\n$2+2=4$\n````",
            ),
            (
                2,
                "::::{tip}\n$1+1=2$\n:::{math}\n2+2=4\n:::\n:::{code-block} sh\n$1+1=3$\n:::\n::::",
            ),
            (1, "::: {#exm-a}\n```{r}\nd$a = 1+1=3$b\n```\n$1+1=2$\n:::"),
            (1, "```{eval-rst}\n.. math:: 1+1=2\n```"),
        ],
    );
}

#[test]
fn restructured_text_has_roles_and_directives() {
    assert_hold(
        "a.rst",
        &[
            (2, ":math:`1+1=2`, `2+2=4`:math: and ``:math:`1+1=3` ``"),
            (
                2,
                ".. math::\n   :label: a\n\n   1+1=2\n\n   2+2=4\n\n1+1=3",
            ),
            (2, ".. math:: 1+1=2\n   :label: a\n\n   2+2=4"),
            (1, "Type::\n\n   :math:`1+1=3`\n\n:math:`1+1=2`"),
            (
                1,
                ".. an old\n   :math:`1+1=3`\n\n.. note::\n\n   - .. math:: 1+1=2",
            ),
        ],
    );
    let found = findings("a.rst", ".. batten: assume h > 0\n\n:math:`|h| = h`");
    assert_eq!(brief(&found), "1:given 3:follows");
}

#[test]
fn html_has_references_and_scripts() {
    assert_hold(
        "a.html",
        &[
            (2, r"<p>\(3 &minus; 1 &#61; 2\) and \(a &lt;a + 1\)</p>"),
            (
                1,
                "<script type=\"math/tex; mode=display\">1+1=2</script><script>$1+1=3$</script>",
            ),
            (
                1,
                "<PRE class=\"a\">$1+1=3$</PRE> &lt;pre&gt; $$1+1<br>=2$$ <code>$1+1=3$</code>",
            ),
            (
                1,
                "<math><mn>2</mn><annotation encoding=\"application/x-tex\">1+1=2</annotation></math>",
            ),
        ],
    );
    assert_hold("a.wiki", &[(1, "<math display=\"block\">1+1=2</math>")]);
}

#[test]
fn a_notebook_has_the_lines_of_its_file() {
    let notebook = r#"{"cells": [
        {"cell_type": "code", "source": ["$1+1=3$"]},
        {"cell_type": "markdown", "source": ["\u00e9 $$\\frac12 + \\frac12\n",
            "= 1$$ ```"]},
        {"cell_type": "markdown", "source": "a\n\n$2+2=5$"}]}"#;
    let found = findings("a.ipynb", notebook);
    assert_eq!(brief(&found), "4:holds 5:wrong");
    assert_eq!(found[0].formula(), r"\frac12 + \frac12 = 1");
}

#[test]
fn other_formats_are_refused_by_name() {
    for (name, text, format) in [
        ("a.typ", "$alpha = 0$", "Typst"),
        ("a", "#set page(width: 10cm)\n$alpha = 0$", "Typst"),
        ("a.xml", "<section><m>1=2</m></section>", "PreTeXt"),
        ("a.html", "<math><mi>x</mi></math>", "MathML"),
        ("a.tex", "%PDF-1.7", "PDF"),
        ("a.docx", "", "Word"),
        ("a.ipynb", "{\"cells\": [", "notebook"),
    ] {
        let error = batten::verify_text(name, text).unwrap_err();
        assert!(error.to_string().contains(format), "{error}");
    }
}

#[test]
fn nothing_is_passed_over_in_silence() {
    for (name, text) in [
        ("a.tex", "$a = b"),
        ("a.tex", r"\( a = b"),
        ("a.tex", r"\begin{align} a = b"),
        ("a.tex", r"\begin{verbatim} a"),
        ("a.tex", r"\iffalse a"),
        ("a.tex", r"\newcommand{\a}{"),
        ("a.tex", r"\def\a{\a\a}\a"),
        ("a.tex", r"\input{a}"),
        ("a.tex", r"\beq a = \frac12 \eeq"),
        ("a.md", "$$ a = b"),
        ("a.md", "$a = b"),
        ("a.md", "<!-- a"),
        ("a.md", "<math><mi>a</mi></math>"),
        ("a.rst", ":math:`a = b"),
        ("a.rst", ".. include:: b.rst"),
    ] {
        let found = findings(name, &format!("{text}\n\nThen $$1+1=2$$"));
        assert_eq!(brief(&found), "1:skipped 3:holds", "{text}");
    }
    assert_eq!(brief(&findings("a.md", "```sh\na\n\n$1+1=2$")), "1:skipped");
}

/// Quadratic time would take hours here.
#[test]
fn repeated_openers_take_linear_time() {
    let macros: String = (0..5000)
        .map(|k| format!("\\def\\m{}{{\\begin{{align}}}}", lettered(k)))
        .collect();
    assert_hold("a.tex", &[(1, &format!("{macros} $1+1=2$"))]);
    for (name, opener) in [
        ("a.tex", r"\( "),
        ("a.tex", r"\def\a{"),
        ("a.tex", r"\begin{a}\end{b}"),
        ("a.tex", r"$\def\a{\a\a}\a$ "),
        ("a.md", r"$\text{"),
        ("a.md", "<!-- "),
        ("a.md", "```{note}\n"),
    ] {
        findings(name, &opener.repeat(10_000));
    }
}

/// A name of letters for each number.
fn lettered(number: u32) -> String {
    number
        .to_string()
        .bytes()
        .map(|digit| char::from(digit - b'0' + b'a'))
        .collect()
}

/// Adds the formulas in pandoc's tree, each as a paragraph of LaTeX.
fn add_formulas(tree: &Value, latex: &mut String) {
    match tree {
        Value::Object(node) if node.get("t").is_some_and(|kind| kind == "Math") => {
            let formula = node["c"][1].as_str().unwrap();
            *latex += &match node["c"][0]["t"] == "InlineMath" {
                true => format!("Then \\({formula}\\)\n\n"),
                false => format!("Then $${formula}$$\n\n"),
            };
        }
        Value::Object(node) => node.values().for_each(|child| add_formulas(child, latex)),
        Value::Array(children) => children.iter().for_each(|child| add_formulas(child, latex)),
        _ => {}
    }
}

#[test]
#[ignore = "needs pandoc"]
fn pandoc_finds_the_same_formulas() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/documents/formats");
    for (name, format) in [
        ("sums.tex", "latex"),
        ("sums.md", "commonmark_x"),
        ("sums.rst", "rst"),
        ("sums.ipynb", "ipynb"),
        (
            "sums.html",
            "html+tex_math_dollars+tex_math_single_backslash",
        ),
    ] {
        let mut pandoc = Command::new("pandoc");
        let run = pandoc
            .current_dir(&folder)
            .args([name, "--from", format, "--to", "json"])
            .output()
            .unwrap();
        assert!(run.status.success(), "{run:?}");
        let mut latex = String::new();
        add_formulas(&serde_json::from_slice(&run.stdout).unwrap(), &mut latex);
        // Pandoc expands macros, so relations are told apart by their right sides, which have none.
        let relation = |own: &Finding| {
            let value = own.formula().rsplit(' ').next().unwrap();
            format!("{value} {}", own.standing())
        };
        let theirs = findings("pandoc.tex", &latex)
            .iter()
            .map(relation)
            .collect_vec();
        let ours = batten::verify(folder.join(name))
            .unwrap()
            .iter()
            .map(relation)
            .collect_vec();
        assert!(theirs.len() >= 6, "{name}");
        assert_eq!(ours, theirs, "{name}");
    }
}

#[test]
fn a_relation_in_a_picture_or_in_front_matter_is_reported() {
    let picture = "\\begin{tikzpicture}[scale=2]\n\\node at ($(a)+(b)$) {$y = x^2$}; % $a = b$\n\
        \\end{tikzpicture}\n$1 + 1 = 2$";
    assert_eq!(brief(&findings("a.tex", picture)), "2:skipped 4:holds");
    let titled = "---\ntitle: Why $1 + 1 = 3$, and $x$\n---\n$1 + 1 = 2$";
    assert_eq!(brief(&findings("a.md", titled)), "2:skipped 4:holds");
}

#[test]
fn a_cell_that_shows_its_text_is_read() {
    let notebook = r#"{"cells": [
        {"cell_type": "code", "source": ["%%latex\n", "    $1 + 1 = 2$"]},
        {"cell_type": "code", "source": "%%markdown\n$2 + 2 = 4$ `$1 = 2$`"},
        {"cell_type": "raw", "source": ["$3 + 3 = 6$"]},
        {"cell_type": "code", "source": ["print('$1 + 1 = 3$')"]}]}"#;
    assert_eq!(
        brief(&findings("a.ipynb", notebook)),
        "2:holds 3:holds 4:holds"
    );
}
