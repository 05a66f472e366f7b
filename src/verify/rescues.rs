//! Proofs that a misprinted line may have by chance.

use super::alarms::Examiner;
use super::judge::Sense;
use super::logic::Reach;
use super::prover::Grounds;
use super::slips::Correction;
use super::steps::{Purpose, is_rewriting};
use crate::expr::Expr;

impl Examiner<'_> {
    /// In what sense these grounds prove the line; `None` if they do so only by chance, through the
    /// numbers of letters that it lacks.
    pub fn sense_of(&self, grounds: &Grounds) -> Option<Sense> {
        let cited = self.prover.premises.cited(&grounds.lines);
        let values: Vec<_> = cited.filter(|equation| equation.is_value()).collect();
        if !is_rewriting(self.link, self.reading) || values.is_empty() {
            return Some(Sense::AsWritten);
        }
        let symbols = self.reading.symbols();
        let is_own = |symbol| {
            values
                .iter()
                .any(|equation| equation.value_of(symbol).is_some())
        };
        symbols.iter().any(is_own).then_some(Sense::AtSpecialValues)
    }

    /// A slip that explains the line better than a proof which needs special values, or a condition
    /// that the line itself does not have.
    pub fn plainer_slip(&self, grounds: &Grounds, sense: Option<Sense>) -> Option<Correction> {
        let provisos = self.reading.guard.provisos();
        let is_own = |condition: &Expr| provisos.iter().any(|own| own.condition == *condition);
        let reaches: &[Reach] = match sense {
            _ if self.purpose == Purpose::Statement => return None,
            Some(Sense::AtSpecialValues) => &[Reach::Nothing],
            Some(_) if !grounds.lines.is_empty() && !grounds.conditions().iter().all(is_own) => {
                &Reach::ALL
            }
            _ => return None,
        };
        self.edit(reaches)
            .filter(|slip| slip.grounds.lines.len() < grounds.lines.len())
            .filter(|slip| sense != Some(Sense::AsWritten) || slip.grounds.conditions().is_empty())
            .filter(|_| !self.may_mean_something_else())
    }
}
