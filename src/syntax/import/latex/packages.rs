//! The commands of LaTeX and of well-known packages that plainer ones can stand for.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::macros::substituted;
use super::tokens::{Stream, Token, lexed, spelled};
use crate::syntax::SyntaxError;
use crate::syntax::import::Result;

/// Each line has commands, their arguments, and what they stand for. Among the arguments `*` is an
/// optional star, `o` is optional and in square brackets, `m` is mandatory, and `d` is a dimension
/// without braces. Only those with `m` count as parameters.
const FIXED: &str = r"
    \label \tag \vspace \phantom \hphantom \vphantom \noalign \cline \index | *m |
    \color \rowcolor \cellcolor \footnote | om |
    \displaybreak \pagebreak \nopagebreak \linebreak \MoveEqLeft | o |
    \kern \mkern \mskip \raise \lower \vskip | d |
    \mspace | m |
    \hspace | *m | \quad
    \hskip | d | \quad
    \smash | om | #1
    \textcolor \mathcolor | omm | #2
    \cancelto \class \style \cssId \href | mm | #2
    \bbox | om | #1
    \colorbox \scalebox | omm | \text{#2}
    \fcolorbox \resizebox | mmm | \text{#3}
    \raisebox | moom | \text{#2}
    \makebox \framebox | oom | \text{#1}
    \multicolumn | mmm | #3
    \cfrac | omm | \frac{#1}{#2}
    \SI | omm | \num{#1} \text{ #2}
    \si \unit | om | \text{ #1}
    \degree | | ^\circ";

/// The commands of physics, commath and siunitx whose meaning depends on the arguments that follow:
/// one in square brackets, and any number in braces.
const VARIABLE: &str = r"
    \dd \dif \differential | | d
    \dd \dif \differential | m | d#1
    \dd | om | d^{#1}#2
    \dv \pdv \derivative | m | \frac{d}{d#1}
    \dv \pdv \derivative | om | \frac{d^{#1}}{d#2^{#1}}
    \dv \pdv \derivative \odv \od \pd \dod \dpd | mm | \frac{d#1}{d#2}
    \dv \pdv \derivative \odv \od \pd \dod \dpd | omm | \frac{d^{#1}#2}{d#3^{#1}}
    \abs \absolutevalue \envert | m | \left\vert#1\right\vert
    \abs \envert | om | \left\vert#2\right\vert
    \eval \evaluated | m | \left.#1\right\vert
    \eval | om | \left.#2\right\vert
    \pqty \bqty \sbr \qty | m | \left(#1\right)
    \qty | o | \left(#1\right)
    \qty | |
    \qty | mm | \num{#1} \text{ #2}
    \flatfrac | mm | \frac{#1}{#2}
    \qq | m | \quad \text{#1} \quad
    \vb | m | \mathbf{#1}";

/// Tokens between `\root` and `\of`.
const LONGEST_DEGREE: usize = 12;

/// For each command, its lists of arguments with what it then stands for.
type Table = HashMap<&'static str, Vec<(&'static str, Vec<Token>)>>;

static TABLES: LazyLock<[Table; 2]> = LazyLock::new(|| [FIXED, VARIABLE].map(table));

fn table(lines: &'static str) -> Table {
    let mut table = Table::new();
    for line in lines.lines() {
        let mut fields = line.split('|').map(str::trim);
        let [commands, arguments, body] = [(); 3].map(|()| fields.next().unwrap_or_default());
        for command in commands.split_ascii_whitespace() {
            table
                .entry(command)
                .or_default()
                .push((arguments, lexed(body)));
        }
    }
    table
}

/// Whether the command takes as many arguments as follow it.
pub fn is_variable(command: &Token) -> bool {
    let [_, variable] = &*TABLES;
    variable.contains_key(command.text.as_str())
}

/// What the command stands for, with its arguments taken; `None` if it is not one of these.
pub fn meaning(command: &Token, input: &mut Stream) -> Result<Option<Vec<Token>>> {
    let [fixed, variable] = &*TABLES;
    match command.text.as_str() {
        "\\num" => number(command, input).map(Some),
        "\\rule" | "\\vrule" => rule(command, input).map(Some),
        // Plain TeX's `\root 3 \of x`.
        "\\root" if (0..LONGEST_DEGREE).any(|k| input.ahead(k) == "\\of") => {
            let (degree, _) = input.until(command, "\\of")?;
            let (radicand, span) = input.argument(command)?;
            substituted(
                &lexed(r"\sqrt[#1]{#2}"),
                &[degree, radicand],
                command.span.to(span),
            )
            .map(Some)
        }
        name if let Some(forms) = fixed.get(name) => {
            with_fixed(command, &forms[0], input).map(Some)
        }
        name if let Some(forms) = variable.get(name) => with_variable(command, forms, input),
        _ => Ok(None),
    }
}

fn with_fixed(
    command: &Token,
    form: &(&str, Vec<Token>),
    input: &mut Stream,
) -> Result<Vec<Token>> {
    let mut call = command.span;
    let mut arguments = Vec::new();
    for kind in form.0.chars() {
        match kind {
            '*' => _ = input.take_if("*"),
            'o' => _ = input.option()?,
            'd' => _ = dimension(input),
            _ => {
                let (argument, span) = input.argument(command)?;
                call = call.to(span);
                arguments.push(argument);
            }
        }
    }
    substituted(&form.1, &arguments, call)
}

fn with_variable(
    command: &Token,
    forms: &[(&str, Vec<Token>)],
    input: &mut Stream,
) -> Result<Option<Vec<Token>>> {
    let mut call = command.span;
    input.take_adjacent("*");
    let mut arguments = Vec::from_iter(input.option()?);
    let mut shape = "o".repeat(arguments.len());
    while let Some(brace) = input.take_if("{") {
        let (argument, span) = input.until(&brace, "}")?;
        call = call.to(span);
        arguments.push(argument);
        shape.push('m');
    }
    match forms.iter().find(|form| form.0 == shape) {
        Some(form) => substituted(&form.1, &arguments, call).map(Some),
        None if shape.is_empty() => Ok(None),
        None => Err(SyntaxError::new(call, "these arguments are not understood")),
    }
}

/// siunitx writes a power of ten as `\num{1.5e3}`, and takes a comma for the decimal point.
fn number(command: &Token, input: &mut Stream) -> Result<Vec<Token>> {
    input.option()?;
    let (mut written, span) = input.argument(command)?;
    let call = command.span.to(span);
    written.retain(|token| !token.is_any(&[" ", "\\,"]));
    for comma in written.iter_mut().filter(|token| token.is(",")) {
        comma.text = ".".to_owned();
    }
    let parts = written.split(|token| token.is_any(&["e", "E"]));
    let parts: Vec<_> = parts.map(<[Token]>::to_vec).collect();
    let is_number = |part: &Vec<Token>| spelled(part).parse::<f64>().is_ok();
    match parts.len() {
        1 if is_number(&parts[0]) => Ok(written),
        2 if parts.iter().all(is_number) => substituted(&lexed(r"(#1\cdot10^{#2})"), &parts, call),
        _ => Err(SyntaxError::new(call, "this number is not understood")),
    }
}

/// A rule without width is a strut. One that shows may be a blank to fill in, and stays unread.
fn rule(command: &Token, input: &mut Stream) -> Result<Vec<Token>> {
    let mut width = None;
    if command.is("\\rule") {
        input.option()?;
        width = Some(input.word(command)?);
        input.argument(command)?;
    }
    while let Some(side) = keyword(input, &["width", "height", "depth"]) {
        let size = dimension(input);
        width = (side == "width").then_some(size).or(width);
    }
    let is_zero = |width: String| !width.contains(|c| matches!(c, '1'..='9' | '\\'));
    let shown = Token::new("\\blank", command.span);
    Ok(Vec::from_iter(
        (!width.is_some_and(is_zero)).then_some(shown),
    ))
}

/// Whether the word's letters stand at this distance.
fn spells(input: &Stream, distance: usize, word: &str) -> bool {
    (0..word.len()).all(|k| input.ahead(distance + k) == &word[k..=k])
}

fn keyword(input: &mut Stream, words: &[&'static str]) -> Option<&'static str> {
    input.peek();
    let word = words.iter().find(|word| spells(input, 0, word))?;
    (0..word.len()).for_each(|_| _ = input.take());
    Some(word)
}

const UNITS: [&str; 10] = ["pt", "em", "ex", "mu", "mm", "cm", "in", "bp", "pc", "sp"];

fn is_in_factor(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit() || "+-., ".contains(c))
}

/// Takes a dimension with its stretch, such as `-1.5pt plus 2pt` or `2\jot`, and gives its factor.
fn dimension(input: &mut Stream) -> String {
    let mut factor = String::new();
    loop {
        while is_in_factor(input.ahead(0)) {
            factor.extend(input.take().map(|token| token.text));
        }
        if keyword(input, &UNITS).is_none() && input.ahead(0).starts_with('\\') {
            factor.extend(input.take().map(|token| token.text));
        }
        if keyword(input, &["plus", "minus"]).is_none() {
            return factor;
        }
    }
}

/// Takes the `[2pt]` after a `\\`. Any other bracket starts the next row.
pub fn skip_row_height(input: &mut Stream) -> Result<()> {
    input.peek();
    if input.ahead(0) != "[" {
        return Ok(());
    }
    let unit = 1 + (1..).take_while(|&k| is_in_factor(input.ahead(k))).count();
    let is_register = ["skip", "jot", "amount", "height"]
        .iter()
        .any(|end| input.ahead(unit).ends_with(end));
    if is_register || unit > 1 && UNITS.iter().any(|word| spells(input, unit, word)) {
        input.option()?;
    }
    Ok(())
}
