//! Stopping a computation from any depth: a limit, a cancellation, or a search that has used its budget.
//!
//! Arithmetic is written with plain operators, so a stop unwinds (without the panic hook) to the
//! nearest [`catch`]. A value changes only by filling a cache or narrowing a root's bracket, each
//! in one step, so nothing is left half-changed.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use crate::limits::Limit;

/// Why a computation was abandoned.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    #[error("{0}")]
    Limit(Limit),
    #[error("interrupted")]
    Interrupted,
    #[error("the search used up its budget")]
    OutOfBudget,
    #[error("division by zero")]
    DivisionByZero,
    #[error("cannot tell whether a constant is zero")]
    Unsettled,
}

/// Set from any thread; every [`spend`] that watches it then stops until it is cleared.
pub type Flag = Arc<AtomicBool>;

const UNBOUNDED: u64 = u64::MAX;

/// Enough for the deepest formula that the limits allow. Unoptimised frames are larger.
const STACK_BYTES: usize = if cfg!(unoptimised) {
    64 << 20
} else {
    16 << 20
};

thread_local! {
    static BUDGET: Cell<u64> = const { Cell::new(UNBOUNDED) };
    /// The last limit at which optional work was given up.
    static LIMIT_MET: Cell<Option<Limit>> = const { Cell::new(None) };
    static IS_ROUGH: Cell<bool> = const { Cell::new(false) };
    static WATCHED: RefCell<Option<Flag>> = const { RefCell::new(None) };
}

/// `get_or_init` without the waiting: a worker that waited there could take up a task that needs the
/// same value, and never return. Two threads may both do the `work`.
pub fn kept<T>(cell: &OnceLock<T>, work: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = work();
        cell.get_or_init(|| value)
    })
}

/// Runs `work` so that `flag`, and no other, interrupts it.
pub fn watching<T>(flag: Option<Flag>, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Flag>);
    impl Drop for Restore {
        fn drop(&mut self) {
            WATCHED.set(self.0.take());
        }
    }
    let _outer = Restore(WATCHED.replace(flag));
    work()
}

pub fn stop(reason: Stop) -> ! {
    resume_unwind(Box::new(reason))
}

/// Accounts for `steps` of work, each about one operation on small numbers.
pub fn spend(steps: usize) {
    if WATCHED.with_borrow(|flag| {
        flag.as_ref()
            .is_some_and(|flag| flag.load(Ordering::Relaxed))
    }) {
        stop(Stop::Interrupted);
    }
    let left = BUDGET.get();
    if left != UNBOUNDED {
        BUDGET.set(left.saturating_sub(steps as u64));
        if left < steps as u64 {
            stop(Stop::OutOfBudget);
        }
    }
}

pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, Stop> {
    let outcome =
        catch_unwind(AssertUnwindSafe(work)).map_err(|payload| match payload.downcast::<Stop>() {
            Ok(reason) => *reason,
            Err(panic) => resume_unwind(panic),
        });
    if let Err(Stop::Limit(limit)) = outcome {
        LIMIT_MET.set(Some(limit));
    }
    outcome
}

/// A [`catch`] that also tells the last limit at which some [`attempt`] in `work` was given up.
pub fn catch_with_limit<T>(work: impl FnOnce() -> T) -> (Result<T, Stop>, Option<Limit>) {
    LIMIT_MET.set(None);
    let outcome = catch(work);
    (outcome, LIMIT_MET.get())
}

/// Runs a search among many candidates, of which a hard one is better given up early. A limit
/// that one of them meets is not told.
pub fn roughly<T>(work: impl FnOnce() -> T) -> T {
    let outer = IS_ROUGH.replace(true);
    let limit = LIMIT_MET.get();
    let outcome = catch(work);
    IS_ROUGH.set(outer);
    LIMIT_MET.set(limit);
    outcome.unwrap_or_else(|reason| stop(reason))
}

/// Runs bounded work whose result all callers share, so that it costs the first no more steps than
/// the others, and is the same whoever asks.
pub fn uncounted<T>(work: impl FnOnce() -> T) -> T {
    let budget = BUDGET.replace(UNBOUNDED);
    let is_rough = IS_ROUGH.replace(false);
    let outcome = catch(work);
    BUDGET.set(budget);
    IS_ROUGH.set(is_rough);
    outcome.unwrap_or_else(|reason| stop(reason))
}

pub fn is_rough() -> bool {
    IS_ROUGH.get()
}

/// Runs optional work: a limit or a division by zero gives up only this attempt.
pub fn attempt<T>(work: impl FnOnce() -> T) -> Result<T, Stop> {
    match catch(work) {
        Err(reason @ (Stop::Interrupted | Stop::OutOfBudget)) => stop(reason),
        outcome => outcome,
    }
}

/// An [`attempt`] of at most `steps`. Steps are counted, not timed, so results are repeatable.
pub fn within<T>(steps: u64, work: impl FnOnce() -> T) -> Result<T, Stop> {
    metered(steps, work).0
}

/// [`within`], with the number of steps that were used.
pub fn metered<T>(steps: u64, work: impl FnOnce() -> T) -> (Result<T, Stop>, u64) {
    let outer = BUDGET.get();
    let granted = steps.min(outer);
    BUDGET.set(granted);
    let outcome = catch(work);
    let used = granted - BUDGET.get();
    BUDGET.set(if outer == UNBOUNDED {
        outer
    } else {
        outer - used
    });
    match outcome {
        Err(Stop::Interrupted) => stop(Stop::Interrupted),
        Err(Stop::OutOfBudget) if granted < steps => stop(Stop::OutOfBudget),
        outcome => (outcome, used),
    }
}

/// Runs `work` with room for the deepest formula, on a further piece of stack if need be.
pub fn on_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES, STACK_BYTES + STACK_BYTES / 2, work)
}

/// The threads of one process. A forked child inherits the pool without them, so it adds its own.
struct Pool {
    process: u32,
    threads: Option<rayon::ThreadPool>,
    /// A chain needs no lock, which a fork could copy while it is held.
    next: OnceLock<Box<Pool>>,
}

/// `None` if no thread can be started; the work is then done by the caller's.
fn pool() -> Option<&'static rayon::ThreadPool> {
    static FIRST: OnceLock<Box<Pool>> = OnceLock::new();
    let process = std::process::id();
    let mut link = &FIRST;
    loop {
        match link.get() {
            Some(pool) if pool.process == process && pool.next.get().is_none() => {
                return pool.threads.as_ref();
            }
            Some(inherited) => link = &inherited.next,
            None => {
                let builder = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES);
                // Not inside `get_or_init`, which a fork meanwhile would leave unfinished for ever.
                let _ = link.set(Box::new(Pool {
                    process,
                    threads: builder.build().ok(),
                    next: OnceLock::new(),
                }));
            }
        }
    }
}

/// Whether this thread is one of the pool's, which take up other tasks while they wait.
pub fn is_worker() -> bool {
    rayon::current_thread_index().is_some()
}

/// Maps in order, on all cores if the work is `heavy` and no budget is being counted.
pub fn map<T: Sync, U: Send>(
    items: &[T],
    heavy: bool,
    f: impl Fn(&T) -> U + Sync + Send,
) -> Vec<U> {
    if heavy
        && items.len() > 1
        && BUDGET.get() == UNBOUNDED
        && let Some(pool) = pool()
    {
        let flag = WATCHED.with_borrow(Clone::clone);
        return pool.install(|| {
            items
                .par_iter()
                .map(|item| watching(flag.clone(), || f(item)))
                .collect()
        });
    }
    items.iter().map(f).collect()
}

/// Combines neighbours level by level, so that the operands of `join` stay of equal size.
pub fn fold_balanced<T, E>(
    mut items: Vec<T>,
    mut join: impl FnMut(T, T) -> Result<T, E>,
) -> Result<Option<T>, E> {
    while items.len() > 1 {
        let mut level = Vec::with_capacity(items.len().div_ceil(2));
        let mut rest = items.into_iter();
        while let Some(left) = rest.next() {
            level.push(match rest.next() {
                Some(right) => join(left, right)?,
                None => left,
            });
        }
        items = level;
    }
    Ok(items.pop())
}

/// [`fold_balanced`] for a `join` that cannot fail.
pub fn reduce_balanced<T>(items: Vec<T>, mut join: impl FnMut(T, T) -> T) -> Option<T> {
    let Ok(result) = fold_balanced(items, |a, b| Ok::<_, std::convert::Infallible>(join(a, b)));
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inner_budget_is_charged_to_the_outer_one() {
        let outcome = within(10, || {
            assert_eq!(within(4, || spend(5)), Err(Stop::OutOfBudget));
            spend(6);
        });
        assert_eq!(outcome, Ok(()));
        let outcome = within(10, || {
            within(8, || spend(8)).map(|()| within(8, || spend(8)))
        });
        assert_eq!(outcome, Err(Stop::OutOfBudget));
    }
}
