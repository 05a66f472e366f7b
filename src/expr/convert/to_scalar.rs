//! Trees as single formulas in normal form.

use crate::algebra::{Error, Function, Region, Result, Scalar, Signs};
use crate::effort;
use crate::expr::{Expr, Head};

impl Expr {
    /// The normal form in which abs, sign, min and max are opaque.
    pub fn formula(&self) -> Result<Scalar> {
        if let Some(value) = self.cache().get() {
            return Ok(value.clone());
        }
        let value = self.combine(Self::formula)?;
        if self.is_constant() && value.as_number().is_none() {
            self.cache().get_or_init(|| value.clone());
        }
        Ok(value)
    }

    /// This node's operation on the values of its operands.
    fn combine(&self, value: impl Fn(&Expr) -> Result<Scalar>) -> Result<Scalar> {
        effort::spend(1);
        let operands = self.operands().iter().map(value);
        match self.head() {
            Head::Number(number) => Ok(number.clone().into()),
            Head::Decimal(decimal) => Ok(decimal.value().into()),
            Head::Atom(atom) => Ok(atom.into()),
            Head::Sum => operands.sum(),
            Head::Product => operands.product(),
            Head::Power => Function::Power.apply(&operands.collect::<Result<Vec<_>>>()?),
            Head::Call(function) => function.apply(&operands.collect::<Result<Vec<_>>>()?),
            Head::Pending(_) => self.exact()?.formula(),
            Head::Piecewise => Err(Error::unsupported(
                "a piecewise function cannot be used here",
            )),
            _ => Err(Error::invalid("a condition is not a number")),
        }
    }

    /// The one formula that holds throughout `region`, or the question that prevents it.
    pub fn value_in(&self, region: &Region) -> Result<Scalar> {
        let traits = self.traits();
        if traits.pending {
            return self.exact()?.value_in(region);
        }
        if !(traits.cases || traits.gaps || traits.poles && !region.solved().is_empty()) {
            return self.formula();
        }
        let value = |operand: &Expr| operand.value_in(region);
        let require = |value: &Scalar, signs| match region.test(value, signs)? {
            true => Ok(()),
            false => Err(Error::undefined(
                "a function's argument is outside its domain",
            )),
        };
        match (self.head(), self.operands()) {
            (Head::Piecewise, _) => {
                let (branches, otherwise) = self.branches();
                for (condition, branch) in branches {
                    if condition.truth(region)? {
                        return value(branch);
                    }
                }
                value(otherwise.ok_or_else(|| {
                    Error::undefined("no condition of the piecewise function holds")
                })?)
            }
            (Head::Call(Function::Abs), [inner]) => {
                let inner = value(inner)?;
                Ok(if region.is_upward(&inner)? {
                    inner
                } else {
                    -inner
                })
            }
            (Head::Call(Function::Sign), [inner]) => {
                Ok((region.sign(&value(inner)?)? as i64).into())
            }
            (Head::Call(function @ (Function::Min | Function::Max)), [first, rest @ ..]) => {
                rest.iter().try_fold(value(first)?, |best, next| {
                    let next = value(next)?;
                    Ok(
                        if region.is_upward(&(&next - &best))? == (*function == Function::Max) {
                            next
                        } else {
                            best
                        },
                    )
                })
            }
            (Head::Call(Function::Sum | Function::Product), _) => self.formula(),
            (
                Head::Call(
                    function @ (Function::Sqrt | Function::Log | Function::Acos | Function::Asin),
                ),
                [inner],
            ) => {
                let inner = value(inner)?;
                match function {
                    Function::Sqrt => require(&inner, Signs::NON_NEGATIVE)?,
                    Function::Log => require(&inner, Signs::POSITIVE)?,
                    _ => require(&(Scalar::ONE - inner.pow(2)), Signs::NON_NEGATIVE)?,
                }
                function.apply(&[inner])
            }
            (Head::Power, [base, exponent]) => {
                let base = value(base)?;
                let exponent = value(exponent)?;
                let exponent = if exponent.is_constant() {
                    exponent.without_identities()
                } else {
                    exponent
                };
                if exponent.is_constant() && exponent.as_integer().is_none() {
                    require(&base, Signs::NON_NEGATIVE)?;
                }
                if exponent.as_number().is_some_and(|e| e.is_negative())
                    && region.equal(&base, &Scalar::ZERO)
                {
                    return Err(Error::division_by_zero());
                }
                region.power(&base, &exponent)
            }
            _ => self.combine(value),
        }
    }

    /// Of a condition, throughout `region`. `and` and `or` stop at the first decisive operand.
    pub fn truth(&self, region: &Region) -> Result<bool> {
        self.truth_by(&mut |left, signs, right| {
            if (left.is_pending() || right.is_pending())
                && left.is_constant()
                && right.is_constant()
            {
                return Ok(signs.contains((left - right).sign()?));
            }
            region.relates(&left.value_in(region)?, signs, &right.value_in(region)?)
        })
    }

    pub fn truth_by(
        &self,
        link: &mut impl FnMut(&Expr, Signs, &Expr) -> Result<bool>,
    ) -> Result<bool> {
        fn first_not(
            expected: bool,
            mut parts: impl Iterator<Item = Result<bool>>,
        ) -> Result<bool> {
            parts
                .find(|part| !matches!(part, Ok(value) if *value == expected))
                .unwrap_or(Ok(expected))
        }
        match self.head() {
            Head::Truth(value) => Ok(*value),
            Head::Chain(_) => first_not(
                true,
                self.links()
                    .map(|(left, signs, right)| link(left, signs, right)),
            ),
            Head::And => first_not(true, self.operands().iter().map(|part| part.truth_by(link))),
            Head::Or => first_not(
                false,
                self.operands().iter().map(|part| part.truth_by(link)),
            ),
            Head::Not => Ok(!self.operands()[0].truth_by(link)?),
            _ => Err(Error::invalid("a number is not a condition")),
        }
    }
}
