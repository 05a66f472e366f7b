//! Formulas, their views and their verdicts.

use std::collections::HashSet;

use batten::{ErrorKind, Formula, IntoFormula, Relation, Session, Value, Verdict, View};

use super::{Outcome, formula, kind, whole};

#[test]
fn formulas_are_built_rewritten_and_compared() -> Outcome {
    let x = formula("x");
    let f = (((&x + 1)?.pow(2)? * "a")? / whole(2))?;
    assert_eq!(f.to_string(), "1/2*(x + 1)^2*a");
    assert_eq!(f.symbols(), [formula("a"), x.clone()]);
    assert_eq!(
        f.subs_all([("x", "a"), ("a", "x")])?,
        formula("(a + 1)^2*x/2")
    );
    assert_eq!((-(f.clone() - &f)?)?, formula("0"));
    assert_eq!(f.expand()?.factor()?.to_string(), "1/2*a*(x + 1)^2");
    assert!(f.integrate(&x)?.diff(&x)?.equals(&f)?.check()?.holds());
    assert_eq!(formula("(x^2 - 1)/(x - 1)").simplify()?, formula("x + 1"));
    assert_eq!(
        HashSet::from([formula("2x"), formula("x + x"), formula("x*2"), x.clone()]).len(),
        2
    );

    assert_eq!(formula("sqrt(2)").to_f64()?, 2f64.sqrt());
    assert_eq!(0.1.into_formula()?.to_f64()?, 0.1);
    assert_eq!(u128::MAX.into_formula()?, formula("2^128 - 1"));
    assert_eq!(String::from("1e-3").into_formula()?, formula("1/1000"));
    assert!(format!("{:?}", formula("expand((x + 99999)^500)")).len() < 700);

    assert_eq!(kind(x.to_f64()), ErrorKind::Invalid);
    assert_eq!(kind(&x / 0), ErrorKind::Undefined);
    assert_eq!(kind(formula("x < 1") + 1), ErrorKind::Invalid);
    assert_eq!(kind(x.diff(2)), ErrorKind::Invalid);
    assert_eq!(kind(formula("9").pow("10^9")), ErrorKind::Limit);
    assert_eq!(
        kind(formula("sin(x)/x").integrate("x")),
        ErrorKind::Unsupported
    );
    assert_eq!(kind("read(\"a.csv\")".parse::<Formula>()), ErrorKind::File);
    for text in ["", "a = 1", "1; 2", "(1"] {
        assert_eq!(kind(text.parse::<Formula>()), ErrorKind::Syntax, "{text}");
    }
    Ok(())
}

#[test]
fn a_view_shows_each_kind_of_node() {
    let [a, b, less] = ["a", "b", "a < b"].map(formula);
    for (text, view) in [
        ("-3", View::Number(whole(-3))),
        ("pi", View::Pi),
        ("a + b", View::Sum(vec![a.clone(), b.clone()])),
        ("a*b", View::Product(vec![a.clone(), b.clone()])),
        ("a^b", View::Power(a.clone(), b.clone())),
        ("true", View::Boolean(true)),
        ("a < b and a < b", View::And(vec![less.clone(); 2])),
        ("a < b or a < b", View::Or(vec![less.clone(); 2])),
        ("not (a < b or a < b)", View::Not(formula("a < b or a < b"))),
    ] {
        assert_eq!(formula(text).view(), view);
    }
    let View::Chain(links) = formula("a < b <= c == d != f >= g > h").view() else {
        panic!("a chain")
    };
    use Relation::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
    assert!(links.iter().map(|link| link.1).eq([
        Less,
        LessOrEqual,
        Equal,
        NotEqual,
        GreaterOrEqual,
        Greater
    ]));
    assert!(
        matches!(formula("decimal(2/3, 1)").view(), View::Decimal { value, is_rounded: true, .. } if value == whole(7) / whole(10))
    );
    assert!(
        matches!(formula("y[a]").view(), View::Symbol { name, indices, .. } if name == "y" && indices == [a.clone()])
    );
    assert!(
        matches!(formula("max(a, b)").view(), View::Call { name: "max", arguments, .. } if arguments.len() == 2)
    );
    assert!(
        matches!(formula("piecewise(a < b, a)").view(), View::Piecewise { branches, otherwise: None, .. } if branches == [(less, a)])
    );
    let View::Root {
        coefficients,
        index,
        ..
    } = formula("root(x^3 - 3x + 1, 2)").view()
    else {
        panic!("a root")
    };
    assert_eq!(
        (coefficients, index),
        ([1, -3, 0, 1].map(whole).to_vec(), 2)
    );
}

#[test]
fn verdicts_are_typed() -> Outcome {
    assert!(
        matches!(formula("x/x == 1").check()?, Verdict::Holds { domain: Some(domain), .. } if domain == formula("x != 0"))
    );
    assert!(
        matches!(formula("sin(a*b) + cos(a^2 + b) + sin(a + b^3) < 3").check()?, Verdict::Undecided { reason, .. } if !reason.is_empty())
    );
    let claim = formula("a*b >= 0");
    let Verdict::Fails { counterexample, .. } = claim.check()? else {
        panic!("it is false")
    };
    assert_eq!(
        claim.subs_all(counterexample)?.simplify()?,
        formula("false")
    );
    assert!(claim.check_assuming(["a > 0", "b > 0"])?.holds());
    let Verdict::Fails { counterexample, .. } = formula("abs(t - 2)").check_smooth("t", 1)? else {
        panic!("a kink")
    };
    assert_eq!(counterexample, [(formula("t"), formula("2"))]);
    assert_eq!(kind(formula("x").check()), ErrorKind::Invalid);
    Ok(())
}

#[test]
fn a_view_shows_the_value_of_an_unspecified_function() -> Outcome {
    let mut session = Session::new();
    session.run("f = function()")?;
    let Value::Formula(value) = session.eval("f''(2a)")? else {
        panic!("it is a formula");
    };
    assert!(
        matches!(value.view(), View::Applied { function, order: 2, arguments, .. }
        if function == formula("f") && arguments == [formula("2*a")])
    );
    Ok(())
}
