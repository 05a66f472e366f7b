"""Running the Batten language."""

import os
from dataclasses import dataclass
from typing import Any, Literal

from . import _native
from ._engine import warn
from ._input import Input, to_native
from ._results import Formula, Rational, wrap, wrap_optional


@dataclass(frozen=True)
class Run:
    """What a script printed."""

    output: str
    """The results and verdicts, as the command prints them."""

    messages: str
    """Notes, warnings and the explanations of failed checks."""

    all_checks_hold: bool


@dataclass(frozen=True)
class Verdict:
    """What became of a claim. It is true only if the claim is proved."""

    outcome: Literal["holds", "fails", "undecided"]

    domain: Formula | None
    """`condition`, taking for granted that bounds and indices are whole."""

    counterexample: dict[str, Rational | Formula]

    reason: str
    """Why it is undecided."""

    condition: Formula | None = None
    """What the proof needs beyond the assumptions, and the common domain of sides that differ."""

    is_everywhere: bool = False
    """Whether it has no condition and is proved to be defined at all values, not only where it is."""

    def __bool__(self) -> bool:
        return self.outcome == "holds"


class Session:
    """Runs scripts, and keeps their definitions. `session["name"]` gets and sets one.

    `format` and `width` are those of `run`'s output. Relative paths start from `folder`, and
    `files=False` refuses every statement that would read or write a file.
    """

    def __init__(
        self,
        *,
        format: str = "text",
        width: int | None = None,
        folder: str | os.PathLike[str] | None = None,
        files: bool = True,
    ) -> None:
        self._native = _native.Session(format=format, width=width, folder=folder, files=files)

    def run(self, script: str) -> Run:
        """Runs the statements in order. One that fails changes nothing; those before it keep their effect."""
        return Run(*self._native.run(script))

    def eval(self, expression: str) -> Any:
        """The value of one expression, as a `Result`."""
        value, messages = self._native.eval(expression)
        warn(messages)
        return wrap(value)

    def check(self, claim: str) -> Verdict:
        """Decides a claim under the session's assumptions."""
        decision, messages = self._native.check(claim)
        warn(messages)
        outcome, domain, counterexample, reason, condition, is_everywhere = decision
        values = {symbol: wrap(value) for symbol, value in counterexample}
        return Verdict(outcome, wrap_optional(domain), values, reason, wrap_optional(condition), is_everywhere)

    def __getitem__(self, name: str) -> Any:
        value = self._native.get(name)
        if value is None:
            raise KeyError(name)
        return wrap(value)

    def __setitem__(self, name: str, value: Input) -> None:
        self._native.set([(name, to_native(value, name))])

    # Python would otherwise iterate by asking for the items 0, 1, 2, ...
    __iter__ = None

    def __contains__(self, name: str) -> bool:
        return self._native.get(name) is not None


def eval(expression: str, /, **values: Input) -> Any:
    """The value of one expression, as a `Result`, with these names defined.

    >>> print(eval("roots(x^2 - a)", a=0.5))
    [-1/2*sqrt(2), 1/2*sqrt(2)]
    """
    session = Session()
    for name, value in values.items():
        session[name] = value
    return session.eval(expression)
