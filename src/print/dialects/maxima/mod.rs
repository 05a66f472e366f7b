//! Maxima's input.

mod indicators;
mod rewrite;

use std::collections::BTreeSet;

use itertools::Itertools;

use super::text::{TEXT, plain_call};
use crate::algebra::Function;
use crate::expr::{Expr, Head, Printable};
use crate::number::decimal::Decimal;
use crate::print::dialect::{
    Cases, Chains, Dialect, Naming, Strength, Symbols, choose_relation, floating, is_listed, quoted,
};
use crate::print::names::Names;
use crate::print::printer::{Doc, Printer};
use crate::print::ranges::tested_symbols;
use crate::print::target::{DOUBLE_DIGITS, Export, Target};

/// Keywords, constants, option variables and functions that a user is likely to pick as names.
const RESERVED: &str = "and do else elseif for from if in next not or step then thru unless while true
    false inf minf infinity ind und zeroa zerob gamma beta psi li zeta lambda erf abs acos binomial charfun
    cos diff equal exp expand factor factorial find_root float floor gradef integrate interval limit log max
    min notequal signum sin solve sqrt subst sum tan at ev is op map first second last rest length row col
    rank matrix product time values functions labels arrays rules props aliases dependencies gradefs macros
    context contexts domain error features gcd keepfloat linel linenum multiplicities numer piece prompt
    ratvars resultant simp sparse structures tolerance fpprec ibase obase letrat derivative display eval
    acosh acot acoth acsc acsch asec asech asin asinh atan atanh cosh cot coth csc csch sec sech sinh tanh erfc
    erfi bftorat bftrunc block boxchar breakup del detout expon expop factlim go grind help inchar infeval
    inflag lmxchar logabs logarc logsimp modulus off on opsubst outchar plog poislim prod props psubst ratfac
    ratmx return rmxchar rot round savedef simpsum timer trace ttyoff verbose args atom bern box cabs carg cf
    cons copy demo disp draw elem fib fix get ilt inrt join kill let lhs lmax lmin load lsum mod new num oddp
    pade part pop push put quit rat read rem rhs rk room save sign some sort sqfr tex
    assume excluded facts forget";

/// More digits than a double holds.
const FLOAT_DIGITS: usize = 16;

/// What Maxima must be told to differentiate `object`: that step functions are flat, and that what
/// is undefined has an undefined derivative.
fn derivative_rules(object: &Printable, names: &Names) -> Vec<String> {
    let mut flat = BTreeSet::new();
    let mut variables = BTreeSet::new();
    for formula in object.formulas() {
        formula.walk(&mut |node| {
            flat.extend(match node.head() {
                Head::Piecewise => Some("charfun"),
                Head::Call(Function::Sign) => Some("signum"),
                Head::Call(Function::Floor) => Some("floor"),
                _ => None,
            });
            if *node.head() == Head::Piecewise && node.branches().1.is_none() {
                variables.extend(tested_symbols(node));
            }
            !node.is_constant()
        });
    }
    // The argument cannot be `_`: that is Maxima's last input, and reloading the rule then crashes it.
    let flat = flat
        .into_iter()
        .map(|function| format!("gradef({function}(_u), 0)"));
    flat.chain(
        variables
            .iter()
            .filter_map(|symbol| names.of(symbol))
            .map(|name| format!("gradef(und, {name}, und)")),
    )
    .collect()
}

/// A bare value carries its rules with it.
pub fn with_rules<'a>(printer: &Printer<'a>, object: &Printable) -> Doc<'a> {
    let rules = derivative_rules(object, printer.names);
    let template = if rules.is_empty() { "$*" } else { "($*)" };
    let rules = rules.into_iter().map(|rule| printer.text(rule));
    printer.fill(template, rules.chain([printer.object(object)]).collect())
}

fn setup(export: &Export<'_>) -> Vec<String> {
    let mut lines = if export.is_loaded {
        derivative_rules(export.object, export.names)
    } else {
        Vec::new()
    };
    // A bigfloat is rounded to `fpprec` digits as it is read.
    lines.extend(
        export
            .long_digits()
            .map(|digits| format!("fpprec: max(fpprec, {digits})")),
    );
    let relations = export.relations().map(|assumed| &assumed.text).join(", ");
    if !relations.is_empty() {
        // Maxima would keep an older fact, and pass over a new one that contradicts it.
        let symbols: BTreeSet<_> = export
            .relations()
            .flat_map(|assumed| assumed.condition.symbols())
            .collect();
        let names = symbols.iter().filter_map(|symbol| export.names.of(symbol));
        let forgotten = names
            .map(|name| format!("apply(forget, facts({name}))$ "))
            .join("");
        lines.push(format!("{forgotten}assume({relations})"));
    }
    let whole = export.whole.iter();
    lines.extend(whole.map(|name| format!("declare({name}, integer)")));
    lines.into_iter().map(|line| line + "$").collect()
}

fn advice(export: &Export<'_>) -> Vec<String> {
    let has_roots = export.object.formulas().into_iter().any(Expr::has_roots);
    let roots = has_roots.then(|| {
        "Maxima has no exact form of this root; there `ev(%, nouns)` gives a float".to_owned()
    });
    roots
        .into_iter()
        .chain(export.cancellation_note())
        .collect()
}

/// A bigfloat where a double would lose digits. A point alone would leave an integer.
fn decimal(decimal: &Decimal) -> String {
    let (digits, power) = decimal.notation();
    let is_integer = !decimal.is_rounded && power.is_none() && !digits.contains('.');
    let is_long = digits.len() > FLOAT_DIGITS || decimal.precision() > DOUBLE_DIGITS && !is_integer;
    if is_long || power.is_some_and(|power| power.abs() > 300) {
        return format!("{digits}b{}", power.unwrap_or(0));
    }
    floating(decimal, ".0", "e")
}

fn is_reserved(name: &str) -> bool {
    is_listed(RESERVED, name) || name.starts_with('_')
}

pub const MAXIMA: Dialect = Dialect {
    symbols: Symbols::Mapped(Naming {
        is_reserved,
        is_reserved_function: is_reserved,
        joiner: "_",
        disguise: super::underscored,
    }),
    adapt: rewrite::adapt,
    tuple: "[$*]",
    matrix: "matrix($*)",
    derivative: Some("at(diff($1(_z),~_z,~$3),~_z = $2)"),
    interval: |open| match open {
        [false, false] => "interval($*)",
        [true, false] => "interval(excluded($1),~$2)",
        [false, true] => "interval($1,~excluded($2))",
        [true, true] => "interval(excluded($1),~excluded($2))",
    },
    infinity: "inf",
    pi: "%pi",
    function: |function| match function {
        Function::Sign => ("signum($1)", Strength::Atom),
        Function::Cbrt => ("($1)^(1/3)", Strength::Power),
        _ => plain_call(function),
    },
    // Where Maxima tests `=` and `#`, it compares the way the sides are written and not their values.
    relation: |signs, is_tested| match is_tested {
        true => choose_relation(
            signs,
            [" <~", " <=~", "equal($*)", "notequal($*)", " >=~", " >~"],
        ),
        false => choose_relation(signs, [" <~", " <=~", " =~", "notequal($*)", " >=~", " >~"]),
    },
    chains: Chains::Conjunction,
    cases: Cases::Indicators,
    root: "'find_root($1,~_z,~$4,~$5)",
    root_variable: "_z",
    decimal,
    string: |text| quoted(text, String::from),
    definition: "$1($2) :=~$3",
    terminator: ";",
    comment: |text| format!("/* {} */", text.replace("/*", "/ *").replace("*/", "* /")),
    target: Some(Target {
        name: "Maxima",
        setup,
        separator: " ",
        advice,
        assignment: "$1:~$3",
    }),
    ..TEXT
};
