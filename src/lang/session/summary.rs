//! One line about each definition, for the echo and for `vars`.

use itertools::Itertools;

use super::interpreter::Interpreter;
use crate::algebra::Atom;
use crate::lang::value::Value;
use crate::lang::value::environment::Change;
use crate::print;
use crate::spline::{EndCondition, Ends, Outside, Spline};

const LONGEST_SUMMARY: usize = 100;
const SHOWN_DIGITS: u32 = 15;
const MOST_SHOWN_ITEMS: usize = 12;

impl Interpreter {
    pub fn listing(&self) -> String {
        let values = self
            .environment
            .values
            .iter()
            .map(|(name, value)| Change::Value(name.clone(), value.ignoring_guard().clone()));
        let families = self.environment.families.iter().flat_map(|(name, family)| {
            let members = family.members.iter().map(|(indices, value)| {
                Change::Member(
                    name.clone(),
                    indices.clone(),
                    value.ignoring_guard().clone(),
                )
            });
            let cases = family.cases.values();
            let cases = cases.filter(|rule| !family.members.contains_key(&rule.pattern));
            family
                .rule
                .iter()
                .map(|rule| Change::Rule(name.clone(), rule.clone()))
                .chain(cases.map(|rule| Change::Case(name.clone(), rule.clone())))
                .chain(members)
        });
        let assumed = super::assume::statements(&self.environment.assumptions);
        let lines = values
            .chain(families)
            .map(|change| self.summary(&change))
            .chain(assumed)
            .join("\n");
        if lines.is_empty() {
            "nothing is defined".to_owned()
        } else {
            lines
        }
    }

    /// One line about a definition.
    pub fn summary(&self, change: &Change) -> String {
        let listed = |parameters: &[Atom]| {
            parameters
                .iter()
                .map(|parameter| print::formula(&parameter.into()))
                .join(", ")
        };
        let (target, value) = match change {
            Change::Value(name, Value::Function(callable)) => (
                format!("{name}({})", listed(&callable.parameters)),
                callable.formula().ok().map(|f| f.1),
            ),
            Change::Value(name, value) => (name.clone(), Some(value)),
            Change::Rule(name, rule) | Change::Case(name, rule) => {
                let member = print::formula(&(&Atom::indexed(name, rule.pattern.clone())).into());
                let target = match rule.parameters().1 {
                    [] => member,
                    parameters => format!("{member}({})", listed(parameters)),
                };
                (target, rule.callable.formula().ok().map(|f| f.1))
            }
            Change::Member(name, indices, value) => (
                print::formula(&(&Atom::indexed(name, indices.clone())).into()),
                Some(value),
            ),
        };
        let description = match value {
            None => return format!("{target}: evaluated at each call"),
            Some(Value::Spline(spline)) => {
                return format!("{target}: spline of {}", describe(spline));
            }
            Some(Value::Curve(curve)) => {
                let coordinates = curve.coordinates();
                return format!(
                    "{target}: curve in {}D of {}",
                    coordinates.len(),
                    describe(&coordinates[0])
                );
            }
            Some(Value::Items(_, items))
                if items.len() > MOST_SHOWN_ITEMS || items.iter().any(Value::is_callable) =>
            {
                return format!("{target}: list of {} items", items.len());
            }
            Some(value @ (Value::Worked(_) | Value::Claim(_))) => {
                return format!("{target}: {}", value.kind());
            }
            Some(Value::Formula(number)) if number.is_pending() && number.is_constant() => {
                let rounded = number
                    .to_decimal(SHOWN_DIGITS)
                    .map(|rounded| print::formula(&rounded));
                return format!("{target} ≈ {}", rounded.unwrap_or_default());
            }
            Some(value) if value.is_pending() => {
                return format!("{target}: {}, not yet worked out", value.kind());
            }
            Some(value) => value
                .to_printable(&self.environment.assumptions.region)
                .map_or_else(|_| value.kind().to_owned(), |object| print::brief(&object)),
        };
        let cut = description
            .char_indices()
            .nth(LONGEST_SUMMARY)
            .map_or(description.clone(), |(end, _)| {
                format!("{} …", &description[..end])
            });
        format!("{target} = {cut}")
    }
}

fn describe_condition(condition: &EndCondition) -> String {
    match condition {
        EndCondition::Natural => "natural".to_owned(),
        EndCondition::NotAKnot => "not-a-knot".to_owned(),
        EndCondition::Derivative(1, value) => format!("slope({})", print::brief_scalar(value)),
        EndCondition::Derivative(2, value) => format!("second({})", print::brief_scalar(value)),
        EndCondition::Derivative(order, value) => {
            format!("derivative({order}, {})", print::brief_scalar(value))
        }
    }
}

fn describe_ends(ends: &Ends, degree: usize) -> String {
    let Ends::Separate(sides) = ends else {
        return "periodic ends".to_owned();
    };
    let [left, right] = sides
        .each_ref()
        .map(|side| side.iter().map(describe_condition).join(" and "));
    match (left.as_str(), right.as_str()) {
        ("", "") => format!(
            "{} ends",
            if degree % 2 == 1 {
                "natural"
            } else {
                "not-a-knot"
            }
        ),
        (left, "") => format!("{left} at the left end"),
        ("", right) => format!("{right} at the right end"),
        (left, right) if left == right => format!("{left} ends"),
        (left, right) => format!("ends {left} and {right}"),
    }
}

fn describe(spline: &Spline) -> String {
    let degree = spline
        .problem()
        .map_or_else(|| spline.built_degree(), |problem| problem.degree);
    let ends = spline
        .problem()
        .filter(|_| degree > 1)
        .map(|problem| format!(", {}", describe_ends(&problem.ends, degree)));
    let beyond = match spline.outside {
        Outside::Undefined => "",
        Outside::Zero => ", zero outside",
        Outside::Continued | Outside::Periodic | Outside::Taylor(_) => ", extrapolated",
    };
    let [first, last] = [spline.first(), spline.last()].map(print::brief_scalar);
    let pieces = match spline.piece_count() {
        1 => "1 piece".to_owned(),
        count => format!("{count} pieces"),
    };
    format!(
        "degree {degree}, {pieces} on [{first}, {last}]{}{beyond}",
        ends.unwrap_or_default()
    )
}
