//! Steps that integrate, which are checked by differentiating them.

use itertools::Itertools;

use super::alarms::{Alarm, Examiner};
use super::history::Link;
use super::judge::{Judge, Outcome, Sense};
use super::prover::{parts, with_sides};
use super::record::definition;
use super::slips::Correction;
use super::steps::Purpose;
use super::text::{Head, leaves};
use crate::lang::Error;
use crate::syntax::Node;
use crate::syntax::import::trees;

/// Relations between a derivative and the antiderivative that is found from it.
const INTEGRATED: usize = 3;

fn differentiated(side: &Node, variable: &Node, order: usize) -> Node {
    let nowhere = side.span.opening();
    let arguments = vec![
        side.clone(),
        trees::unplaced(variable, nowhere),
        Node::number(order as i64, nowhere),
    ];
    trees::call("diff", arguments, nowhere)
}

/// Those of its integrals without bounds.
pub fn variables_of_integration(relation: &Node) -> Vec<&Node> {
    let mut found = Vec::new();
    relation.walk(&mut |node| {
        if let Some(("integrate", parts)) = node.as_call()
            && let [_, variable] = parts[..]
        {
            found.push(variable);
        }
    });
    found
        .into_iter()
        .unique_by(|variable| variable.as_name())
        .collect()
}

/// The letter for a constant of integration.
const CONSTANT: &str = "C";

impl Link {
    /// Whether both sides are like `x^2 + C`.
    fn ends_in_constants(&self) -> bool {
        let is_constant = |last: &&Node| last.as_name() == Some(CONSTANT);
        (self.sides().iter()).all(|side| side.children().last().is_some_and(is_constant))
    }

    /// Whether it is like `e^{x + C} = Ce^x` or `x + 1 + C = x + C`, with no integral to go by.
    pub fn may_rename_constant(&self) -> bool {
        let has_constant = |side: &&Node| side.names().contains(&CONSTANT);
        !self.is_antiderivative
            && self.sides().iter().all(has_constant)
            && (self.relation.names().contains(&"exp") || self.ends_in_constants())
    }

    /// The variable, if both sides have `+ C` after an integral, and so may differ by a constant.
    pub fn variable_beside_constant(&self) -> Option<Result<&Node, Error>> {
        let is_letter = |leaf: &&Node| !matches!(leaf.as_name(), None | Some(CONSTANT | "pi"));
        let letters = leaves(&self.relation).into_iter().filter(is_letter);
        let variable = letters.unique_by(|letter| letter.as_name()).exactly_one();
        let unknown = |_| Error::new("the constant of integration may have changed");
        (self.is_antiderivative && self.ends_in_constants()).then(|| variable.map_err(unknown))
    }
}

impl Judge {
    /// Sides with an indefinite integral are equal up to a constant, so their derivatives are compared.
    pub fn between_antiderivatives(
        &self,
        link: &Link,
        variables: &[&Node],
        text: &str,
    ) -> Result<Outcome, Error> {
        let mut reason = Error::new("the derivatives of the sides are not found to be equal");
        for variable in variables {
            let link = link.with_sides(link.sides().map(|side| differentiated(side, variable, 1)));
            let reading = match self.prover().read(&link.relation) {
                Ok(reading) => reading,
                Err(error) => {
                    reason = error;
                    continue;
                }
            };
            if let Some(grounds) = self.prover().prove(&reading) {
                return Ok(Outcome::Proved(grounds, Sense::UpToConstant));
            }
            let examiner = self.examiner(&link, &reading, text);
            match examiner
                .alarm()
                .filter(|_| !examiner.may_mean_something_else())
            {
                Some(Alarm::Edit(correction)) => return Ok(Outcome::Edit(correction)),
                Some(Alarm::False) if variables.len() == 1 => return Ok(Outcome::False),
                _ => {}
            }
        }
        Err(reason)
    }

    /// The slip in `f(x) = …`, if a derivative of f was given just before and does not fit.
    pub fn slip_in_integration(&self, link: &Link, text: &str) -> Option<Correction> {
        let function = definition(link, self.prover())?;
        let earlier = self
            .premises
            .functions
            .last()
            .filter(|own| own.mark.id + INTEGRATED >= link.mark.id)?;
        earlier.fit(function.applied())?;
        let order = earlier
            .applied()
            .order
            .checked_sub(function.applied().order)
            .filter(|order| *order > 0)?;
        let [left, right] = link.sides();
        let variable = Head::of_call(left)?.1[0];
        let left_derivative = differentiated(&trees::unplaced(left, left.span), variable, order);
        let derived = link.with_sides([left_derivative, differentiated(right, variable, order)]);
        let reading = self.prover().read(&derived.relation).ok()?;
        if self.prover().prove(&reading).is_some() {
            return None;
        }
        let examiner = Examiner {
            purpose: Purpose::Calculation,
            ..self.examiner(&derived, &reading, text)
        };
        let Alarm::Edit(correction) = examiner.alarm()? else {
            return None;
        };
        let (_, arguments) = parts(&correction.relation).0[1]
            .as_call()
            .filter(|call| call.0 == "diff")?;
        let relation = with_sides(&link.relation, [left.clone(), arguments[0].clone()]);
        Some(Correction {
            relation,
            ..correction
        })
    }
}
