"""Prints `assumption; check claim => z3's verdict` for seeded claims about polynomials in three symbols."""

import operator
import random
from collections.abc import Callable
from typing import Any

import z3

COUNT = 600
# z3 counts steps, not time, so its verdicts are the same on every machine.
MOST_STEPS = 300_000
RELATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}
OPERATORS: dict[str, Callable[[Any, Any], Any]] = {"+": operator.add, "-": operator.sub, "*": operator.mul}

# The same thing in Batten's text and as a term of z3.
Both = tuple[str, Any]

rng = random.Random(2026)


def polynomial(depth: int) -> Both:
    if depth == 0:
        name = rng.choice(["a", "a", "b", "b", "c", "0", "1", "2"])
        return name, z3.RealVal(name) if name.isdigit() else z3.Real(name)
    left, right = polynomial(depth - 1), polynomial(rng.randrange(depth))
    sign = rng.choice(["+", "-", "*", "square", "abs"])
    if sign == "square":
        return f"({left[0]}*{left[0]})", left[1] * left[1]
    if sign == "abs":
        return f"abs({left[0]})", z3.If(left[1] < 0, -left[1], left[1])
    return f"({left[0]} {sign} {right[0]})", OPERATORS[sign](left[1], right[1])


def relation(left: Both, right: Both) -> Both:
    sign = rng.choice([*RELATIONS, ">=", ">=", ">"])
    return f"{left[0]} {sign} {right[0]}", RELATIONS[sign](left[1], right[1])


def claim() -> Both:
    """Half of them are near to `p^2 + q^2 >= 2pq`, which is true and is tight."""
    if rng.random() < 0.5:
        return relation(polynomial(3), polynomial(rng.randrange(2)))
    (p, u), (q, v) = polynomial(2), polynomial(1)
    factor = rng.choice([-3, -2, 1, 2, 2, 3])
    return relation((f"{p}^2 + {q}^2", u * u + v * v), (f"{factor}*{p}*{q}", factor * u * v))


def is_possible(*conditions: Any) -> Any:
    solver = z3.SolverFor("QF_NRA")
    solver.set(rlimit=MOST_STEPS)
    return solver.check(*conditions)


for _ in range(COUNT):
    assumptions = [relation(polynomial(rng.randrange(2)), polynomial(0)) for _ in range(rng.randint(1, 2))]
    given = [term for _, term in assumptions]
    text, term = claim()
    denial = is_possible(*given, z3.Not(term))
    if is_possible(*given) == z3.sat and denial != z3.unknown:
        verdict = "holds" if denial == z3.unsat else "fails"
        print(f"assume {', '.join(text for text, _ in assumptions)}; check {text} => {verdict}")
