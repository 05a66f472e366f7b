//! The Wolfram Language.

use itertools::Itertools;

use super::text::TEXT;
use crate::algebra::Function;
use crate::number::decimal::Decimal;
use crate::print::dialect::{Cases, Chains, Dialect, Naming, Strength, Symbols, is_listed, quoted};
use crate::print::target::{DOUBLE_DIGITS, Export, Target};

/// Every built-in name begins with a capital, and of the single letters only these are taken.
fn is_reserved(name: &str) -> bool {
    let letters = name.chars().filter(char::is_ascii_alphabetic).count();
    name.starts_with(|c: char| c.is_ascii_uppercase()) && letters > 1
        || is_listed("C D E I K N O", name)
}

fn escape(c: char) -> String {
    match u32::from(c) {
        code @ ..=0xFFFF => format!("\\:{code:04x}"),
        code => format!("\\|{code:06x}"),
    }
}

/// From this many digits on, a literal has the precision of its digits, not that of a double.
const OWN_PRECISION: u32 = 18;

/// Digits without a point or a mark of precision are exact, even before `*^`.
fn decimal(decimal: &Decimal) -> String {
    let (digits, power) = decimal.notation();
    let has_point = digits.contains('.');
    let precision = decimal.precision();
    let mark = match decimal.is_rounded {
        false if !has_point && power.is_none() => String::new(),
        true if has_point && precision >= OWN_PRECISION => String::new(),
        _ if precision > DOUBLE_DIGITS => format!("`{precision}"),
        _ if has_point => String::new(),
        _ => ".".to_owned(),
    };
    format!(
        "{digits}{mark}{}",
        power.map_or(String::new(), |power| format!("*^{power}"))
    )
}

fn setup(export: &Export<'_>) -> Vec<String> {
    let whole = export.whole.iter();
    let whole = whole.map(|name| format!("Element[{name}, Integers]"));
    let others = export.assumed.iter().map(|assumed| assumed.text.clone());
    let conditions = whole.chain(others).join(", ");
    (!conditions.is_empty())
        .then(|| format!("$Assumptions = And[$Assumptions, {conditions}];"))
        .into_iter()
        .collect()
}

fn advice(export: &Export<'_>) -> Vec<String> {
    let kinks = export.has_smooth_kink().then(|| {
        "for derivatives at the knots in Mathematica, differentiate `PiecewiseExpand[…, Reals]` of this formula"
            .to_owned()
    });
    [
        export.cancellation_note(),
        kinks,
        export.periodic_note("mathematica"),
    ]
    .into_iter()
    .flatten()
    .collect()
}

pub const MATHEMATICA: Dialect = Dialect {
    symbols: Symbols::Mapped(Naming {
        is_reserved,
        is_reserved_function: is_reserved,
        joiner: "",
        disguise: |name| format!("v{name}"),
    }),
    list: "{$*}",
    tuple: "{$*}",
    matrix: "{$*}",
    applied: "$1[$2]",
    derivative: Some("Derivative[$3][$1][$2]"),
    // An `Interval` always holds its ends.
    interval: |open| match open {
        [false, false] => "Interval[{$*}]",
        [true, false] => "ImplicitRegion[$1 <~\\[FormalX] <=~$2,~{\\[FormalX]}]",
        [false, true] => "ImplicitRegion[$1 <=~\\[FormalX] <~$2,~{\\[FormalX]}]",
        [true, true] => "ImplicitRegion[$1 <~\\[FormalX] <~$2,~{\\[FormalX]}]",
    },
    infinity: "Infinity",
    pi: "Pi",
    truth: ["False", "True"],
    function: |function| {
        let template = match function {
            Function::Sqrt => "Sqrt[$1]",
            Function::Cbrt => "CubeRoot[$1]",
            Function::Power => "Power[$*]",
            Function::Exp => "Exp[$1]",
            Function::Log => "Log[$1]",
            Function::Sin => "Sin[$1]",
            Function::Cos => "Cos[$1]",
            Function::Tan => "Tan[$1]",
            Function::Acos => "ArcCos[$1]",
            Function::Atan => "ArcTan[$1]",
            Function::Asin => "ArcSin[$1]",
            Function::Sinh => "Sinh[$1]",
            Function::Cosh => "Cosh[$1]",
            Function::Tanh => "Tanh[$1]",
            Function::Sum => "Sum[$1,~{$2,~$3,~$4}]",
            Function::Product => "Product[$1,~{$2,~$3,~$4}]",
            Function::Ceil | Function::Round => unreachable!("a tree has floor in their place"),
            Function::Abs => "RealAbs[$1]",
            Function::Sign => "RealSign[$1]",
            Function::Min => "Min[$*]",
            Function::Max => "Max[$*]",
            Function::Floor => "Floor[$1]",
            Function::Factorial => "Factorial[$1]",
            Function::Binomial => "Binomial[$*]",
        };
        (template, Strength::Atom)
    },
    // `a != b != c` would mean that all three differ.
    chains: Chains::Conjunction,
    and: " &&~",
    or: " ||~",
    not: "Not[$1]",
    cases: Cases::Listed {
        whole: "Piecewise[{$1},~$2]",
        partial: "Piecewise[{$1},~Indeterminate]",
        branch: "{$2,~$1}",
        separator: ",~",
    },
    root: "Root[$1 &,~$2]",
    root_variable: "#",
    decimal,
    string: |text| quoted(text, escape),
    definition: "$1[$2] :=~$3",
    parameter_mark: "_",
    comment: |text| {
        format!(
            "(* {} *)",
            deunicode::deunicode(text)
                .replace("(*", "( *")
                .replace("*)", "* )")
                .replace('\\', "/")
        )
    },
    target: Some(Target {
        name: "Mathematica",
        setup,
        separator: " ",
        advice,
        assignment: "$1 =~$3;",
    }),
    ..TEXT
};
