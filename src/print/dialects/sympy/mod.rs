//! Python source for SymPy.

mod rewrite;

use itertools::Itertools;

use super::text::{TEXT, plain_call};
use crate::algebra::{Atom, Function, Signs};
use crate::expr::{Expr, Head, Printable};
use crate::number::decimal::Decimal;
use crate::number::integer;
use crate::print::code::PYTHON_KEYWORDS;
use crate::print::dialect::{
    Cases, Chains, Dialect, Naming, Strength, Symbols, choose_relation, is_listed, quoted,
    scientific,
};
use crate::print::printer::{Doc, Printer};
use crate::print::target::{DOUBLE_DIGITS, Export, Target};
use crate::print::unknowns::Unknowns;

/// What every export imports. `import *` would rebind an `S` or `N` that an earlier file defined.
const IMPORTED: &str = "Abs Add And CRootOf Eq Float Interval Lambda Max Min Mul Ne Not Or Piecewise Rational
    Symbol Tuple acos binomial cos diff exp factorial false floor log nan oo pi real_root sign sin sqrt symbols
    tan true";

/// Imported too by an export that needs one of them.
const FURTHER: &str = "Function IndexedBase Matrix Product Sum asin atan cosh sinh tanh";

/// Short names to which `from sympy import *` or Python gives a meaning.
const TAKEN: &str = "E I N O Q S CC FF GF QQ RR ZZ EX E1 Ci Si Ei Li Chi Shi Ge Gt Le Lt Id LC LM LT FU
    Mod Mul Pow Sum beta gamma zeta re im ff rf jn yn li ln fu arg deg rad div rem quo gcd lcm erf det per
    diff root roots solve limit series degree content prime prod shape test var plot poly trace field ring
    group id len map max min sum abs all any int str set list type range input";

/// Python refuses a decimal literal of more digits than this; it takes any hexadecimal one.
const LONGEST_LITERAL: usize = 4300;

/// The signs that a symbol can be declared with, strongest first.
const PROPERTIES: [(Signs, &str); 5] = [
    (Signs::POSITIVE, "positive"),
    (Signs::NEGATIVE, "negative"),
    (Signs::NON_NEGATIVE, "nonnegative"),
    (Signs::NON_POSITIVE, "nonpositive"),
    (Signs::NON_ZERO, "nonzero"),
];

fn is_needed(name: &str) -> bool {
    is_listed(PYTHON_KEYWORDS, name)
        || is_listed(IMPORTED, name)
        || is_listed(FURTHER, name)
        || name.starts_with("__")
}

fn declaration(export: &Export<'_>, symbol: &Atom) -> Option<String> {
    let is_assumed = export
        .assumed
        .iter()
        .any(|assumed| assumed.condition.depends_on(symbol));
    let holds = |signs| is_assumed && export.region.test(&symbol.into(), signs).unwrap_or(false);
    let property = PROPERTIES
        .into_iter()
        .find(|property| holds(property.0))
        .map_or("real", |property| property.1);
    let name = export.names.of(symbol)?;
    let is_function = export.unknowns.functions.contains(symbol);
    let class = if is_function { "Function" } else { "Symbol" };
    let whole = match export.whole.contains(&name) {
        true => ", integer=True",
        false => "",
    };
    Some(format!(
        "{name} = {class}('{name}', {property}=True{whole})"
    ))
}

fn needs_further(object: &Printable) -> bool {
    let mut found = matches!(object, Printable::Matrix(_));
    if let Printable::Formula(formula) = object {
        formula.walk(&mut |node| {
            found |= match node.head() {
                Head::Call(function) => {
                    function.is_repeated() || is_listed(FURTHER, function.name())
                }
                Head::Atom(atom) => atom.as_applied().is_some(),
                _ => false,
            };
            !found
        });
    }
    found || object.items().iter().any(needs_further)
}

fn setup(export: &Export<'_>) -> Vec<String> {
    let Unknowns {
        symbols, families, ..
    } = export.unknowns;
    if !export.is_loaded && symbols.is_empty() {
        return Vec::new();
    }
    let import = |names: &str| {
        format!(
            "from sympy import {}",
            names.split_ascii_whitespace().join(", ")
        )
    };
    let further = !families.is_empty() || needs_further(export.object);
    let families = families.iter().filter_map(|name| export.names.family(name));
    let families = families.map(|name| format!("{name} = IndexedBase('{name}', real=True)"));
    std::iter::once(import(IMPORTED))
        .chain(further.then(|| import(FURTHER)))
        .chain(
            symbols
                .iter()
                .filter_map(|symbol| declaration(export, symbol)),
        )
        .chain(families)
        .collect()
}

fn advice(export: &Export<'_>) -> Vec<String> {
    let is_sign = |condition: &Expr| match condition.operands() {
        [symbol, zero] | [zero, symbol] if zero.is_zero() => symbol.as_symbol().is_some(),
        _ => false,
    };
    let others = export
        .assumed
        .iter()
        .filter(|assumed| !is_sign(&assumed.condition));
    let others = others.map(|assumed| &assumed.text).join(", ");
    let needs_them = !others.is_empty() && export.has_part(|node| *node.head() == Head::Piecewise);
    let refine = needs_them.then(|| {
        format!("SymPy's symbols keep only their signs; there, use `refine(…, And({others}))`")
    });
    [
        export.cancellation_note(),
        refine,
        export.periodic_note("sympy"),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// A `Float` has the precision of its digits, and at least that of a double.
fn decimal(decimal: &Decimal) -> String {
    match decimal.precision() {
        digits if digits > DOUBLE_DIGITS && !decimal.is_rounded => {
            format!("Float('{}', {digits})", scientific(decimal, "e"))
        }
        _ => format!("Float('{}')", scientific(decimal, "e")),
    }
}

/// Python takes `coding:` in an early comment for the file's encoding, which can turn text into code.
fn comment(text: &str) -> String {
    format!(
        "# {}",
        text.replace("coding:", "coding :")
            .replace("coding=", "coding =")
    )
}

pub const SYMPY: Dialect = Dialect {
    symbols: Symbols::Mapped(Naming {
        is_reserved: |name| is_needed(name) || is_listed(TAKEN, name),
        is_reserved_function: is_needed,
        joiner: "_",
        disguise: |name| {
            if name.starts_with("__") {
                format!("v{name}")
            } else {
                format!("{name}_")
            }
        },
    }),
    adapt: rewrite::adapt,
    power: "$1**$2",
    ratio: ["Rational(", ", ", ")"],
    matrix: "Matrix([$*])",
    derivative: Some("$1(Symbol('_z')).diff(Symbol('_z'),~$3).subs(Symbol('_z'),~$2)"),
    interval: |open| match open {
        [false, false] => "Interval($*)",
        [true, false] => "Interval.Lopen($*)",
        [false, true] => "Interval.Ropen($*)",
        [true, true] => "Interval.open($*)",
    },
    infinity: "oo",
    function: |function| match function {
        Function::Abs => ("Abs($1)", Strength::Atom),
        Function::Sum => ("Sum($1,~($2,~$3,~$4))", Strength::Atom),
        Function::Product => ("Product($1,~($2,~$3,~$4))", Strength::Atom),
        Function::Min => ("Min($*)", Strength::Atom),
        Function::Max => ("Max($*)", Strength::Atom),
        Function::Cbrt => ("sign($1)*Abs($1)**Rational(1, 3)", Strength::Product),
        _ => plain_call(function),
    },
    relation: |signs, _| choose_relation(signs, [" <~", " <=~", "Eq($*)", "Ne($*)", " >=~", " >~"]),
    chains: Chains::Conjunction,
    and: "And($*)",
    or: "Or($*)",
    not: "Not($1)",
    cases: Cases::Listed {
        whole: "Piecewise($1,~($2,~True))",
        partial: "Piecewise($1)",
        branch: "($2,~$1)",
        separator: ",~",
    },
    root: "CRootOf($1,~$3)",
    root_variable: "Symbol('z')",
    integer: |digits| match integer::from_digits(&digits).filter(|_| digits.len() > LONGEST_LITERAL)
    {
        Some(value) => format!("{value:#x}"),
        None => digits,
    },
    decimal,
    string: |text| quoted(text, |c| format!("\\U{:08x}", u32::from(c))),
    long_sum: Some("Add($*)"),
    breaks_only_in_brackets: true,
    definition: "$1 = Lambda($2,~$3)",
    parameters: |count| if count == 1 { "$*" } else { "($*)" },
    comment,
    far_product: Some("Mul($*,~evaluate=False)"),
    target: Some(Target {
        name: "Python",
        setup,
        separator: "; ",
        advice,
        assignment: "$1 = $3",
    }),
    ..TEXT
};

/// The body of a `Lambda` must be SymPy's own, which a Python list or string is not.
const IN_LAMBDA: Dialect = Dialect {
    list: "Tuple($*)",
    string: |text| format!("Symbol({})", (SYMPY.string)(text)),
    ..SYMPY
};

pub fn lambda_body<'a>(printer: &Printer<'a>, body: &Printable) -> Doc<'a> {
    let inner = Printer {
        width: printer.width,
        ..Printer::new(printer.arena, &IN_LAMBDA, printer.names)
    };
    inner.object(body)
}
