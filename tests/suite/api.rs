//! Every public item that is not among the frozen ones, against the script's answers or known values.

mod formulas;
mod geometry;
mod sessions;
mod splines;

use batten::{BigRational, Error, ErrorKind, Formula};

type Outcome = Result<(), Error>;

const POINTS: [(i32, &str); 6] = [
    (0, "1"),
    (1, "3.5"),
    (3, "2"),
    (4, "2"),
    (6, "-1/3"),
    (7, "1"),
];
const SCRIPT_POINTS: &str = "[(0, 1), (1, 3.5), (3, 2), (4, 2), (6, -1/3), (7, 1)]";

fn formula(text: &str) -> Formula {
    text.parse().unwrap()
}

fn whole(n: i64) -> BigRational {
    BigRational::from_integer(n.into())
}

fn kind<T: std::fmt::Debug>(outcome: Result<T, Error>) -> ErrorKind {
    outcome.unwrap_err().kind()
}
