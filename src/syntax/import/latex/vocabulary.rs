//! The spellings that mean the same, and those that mean nothing.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::print::greek_letters;

/// Each line is the normal spelling, and then the others.
const SYNONYMS: &str = r"
    \frac \dfrac \tfrac \cfrac \nicefrac \sfrac
    \binom \dbinom \tbinom
    \underbrace \overbrace
    \cdot \times * \ast \* \bullet · × ⋅ ∙ ∗
    / \div ÷ ∕
    - − –
    ' \prime ′ ’
    _ \_
    = \coloneqq \coloneq \eqqcolon \triangleq \defeq ≔
    < \lt
    > \gt
    \le \leq \leqslant \leqq ≤ ⩽
    \ge \geq \geqslant \geqq ≥ ⩾
    \ne \neq ≠
    \approx \simeq \doteq \approxeq \thickapprox ≈
    \equiv ≡
    \pm ±
    \mp ∓
    \in ∈
    \infty ∞
    \sum ∑
    \prod ∏
    \int ∫
    \forall ∀
    \to \rightarrow \longrightarrow →
    \implies \Rightarrow \Longrightarrow \iff \Leftrightarrow \Longleftrightarrow \therefore \leadsto ⇒ ⇔ ⟹ ⟺ ∴
    \land \wedge ∧
    \lor \vee ∨
    \lnot \neg ¬
    \dots \ldots \cdots \vdots \ddots \dotsc \dotsb \dotsm \dotsi \dotso \hdots … ⋯
    \quad \qquad \hfill \enspace \checkmark
    \\ \cr \newline \tabularnewline
    : \colon ：
    , ， 、
    ; ；
    . 。 ．
    ( （
    ) ）
    \{ \lbrace
    \} \rbrace
    [ \lbrack
    ] \rbrack
    | \vert
    d \partial ∂
    \top \intercal
    \text \textrm \textnormal \textit \textbf \textsf \texttt \textup \textsc \emph \mbox \hbox \fbox
    \intertext \shortintertext
    \rm \it \sf
    \mathrm \operatorname \mathit \mathsf \mathtt \mathnormal
    \sign \sgn \signum
    \asin \arcsin
    \acos \arccos
    \atan \arctan \arctg
    \tan \tg
    \cot \ctg
    \csc \cosec
    \sinh \sh
    \cosh \ch
    \tanh \th
    ε \varepsilon ϵ
    θ \vartheta ϑ
    φ \varphi ϕ
    ρ \varrho
    μ µ
    Δ \varDelta ∆
    ℓ \ell
    ħ \hbar";

static NORMAL: LazyLock<HashMap<String, String>> = LazyLock::new(|| {
    let greek = greek_letters().map(|(letter, name)| (format!("\\{name}"), letter.to_string()));
    let others = SYNONYMS.lines().flat_map(|line| {
        let mut spellings = line.split_ascii_whitespace();
        let normal = spellings.next().unwrap_or_default();
        spellings.map(move |other| (other.to_owned(), normal.to_owned()))
    });
    greek.chain(others).collect()
});

pub fn normal(spelling: &str) -> &str {
    NORMAL.get(spelling).map_or(spelling, String::as_str)
}

fn is_among(command: &str, list: &str) -> bool {
    let word = command.strip_prefix('\\');
    word.is_some_and(|word| is_listed(word, list))
}

pub fn is_layout(command: &str) -> bool {
    let words = ", ; : ! > displaystyle textstyle scriptstyle limits nolimits nonumber notag middle mathstrut strut \
        allowbreak IEEEnonumber hline thinspace medspace thickspace negthinspace negmedspace negthickspace \
        big Big bigg Bigg bigm Bigm biggm Biggm scriptscriptstyle tiny scriptsize footnotesize small normalsize \
        large Large LARGE huge Huge qedhere hfil hidewidth null relax protect xspace nobreak bigstrut boldmath unboldmath \
        ignorespaces ignorespacesafterend noindent smallskip medskip bigskip pause toprule midrule bottomrule";
    is_among(command, words) || matches!(command, " " | "~" | "\\ ")
}

fn is_listed(name: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|own| own == name)
}

/// Whether an environment of this name holds a formula.
pub fn is_mathematics(environment: &str) -> bool {
    let names = "equation align alignat xalignat flalign gather multline eqnarray displaymath math dmath \
        IEEEeqnarray empheq";
    is_listed(environment.trim_end_matches('*'), names)
}

/// Whether an environment of this name only arranges the rows of a formula.
pub fn is_alignment(environment: &str) -> bool {
    let names = "aligned alignedat gathered lgathered split multlined array subarray matrix smallmatrix tabular \
        subequations rcases drcases";
    is_listed(environment, names)
}

/// Whether an environment of this name has an argument that describes its columns.
pub fn has_columns(environment: &str) -> bool {
    let names = "array subarray tabular alignat xalignat alignedat IEEEeqnarray empheq";
    is_listed(environment, names)
}

/// It only decorates its argument.
pub fn is_transparent(command: &str) -> bool {
    is_among(
        command,
        "boxed Aboxed mathop mathbin mathrel mathord mathopen mathclose mathinner mathpunct lefteqn ensuremath \
        alert cancel bcancel xcancel underline mathclap mathllap mathrlap cramped shoveleft shoveright",
    )
}

pub fn opens_delimiter(command: &str) -> bool {
    is_among(command, "left bigl Bigl biggl Biggl")
}

pub fn closes_delimiter(command: &str) -> bool {
    is_among(command, "right bigr Bigr biggr Biggr")
}

/// What an accent or a font adds to a name: `\hat g` is `g_hat`.
pub fn suffix(command: &str) -> Option<&'static str> {
    Some(match command.strip_prefix('\\')? {
        "hat" | "widehat" => "hat",
        "bar" | "overline" => "bar",
        "tilde" | "widetilde" => "tilde",
        "vec" | "overrightarrow" | "mathbf" | "boldsymbol" | "bm" | "pmb" => "vec",
        "mathcal" | "mathscr" => "cal",
        "mathbb" => "bb",
        _ => return None,
    })
}

/// Whether it takes what follows as its argument, as `\sin` does.
pub fn is_function(command: &str) -> bool {
    let words = "sin cos tan cot sec csc asin acos atan sinh cosh tanh exp ln log lg sign abs floor ceil min max \
        det root CRootOf interval";
    is_among(command, words)
}
