"""Proofreading the mathematics in a document."""

import os
from dataclasses import dataclass, field

from . import _native
from ._results import Formula, wrap_optional


@dataclass(frozen=True)
class Finding:
    """What proofreading says of one relation. It prints as the command's line for it."""

    file: str

    line: int
    """Counted from 1."""

    standing: str
    """One of holds, follows, given, suspect, wrong and skipped."""

    formula: str
    """As the author wrote it."""

    reason: str

    correction: str | None
    """The relation with its slip mended, if one was found."""

    is_alarm: bool
    """Whether it is wrong or suspect."""

    _report: str = field(repr=False)

    condition: Formula | None = None
    """What its proof needs, such as a divisor that is not zero."""

    is_everywhere: bool = False
    """Whether it is proved with no condition, and to be defined at all values."""

    def __str__(self) -> str:
        return self._report


def _finding(fields: "_native._Finding") -> Finding:
    return Finding(*fields[:8], wrap_optional(fields[8]), fields[9])


def verify(path: str | os.PathLike[str]) -> list[Finding]:
    """Proofreads a LaTeX, Markdown or plain text file."""
    return [_finding(fields) for fields in _native.verify(path)]


def verify_text(name: str, text: str) -> list[Finding]:
    """`verify` for a text. The extension of `name` tells its markup, and no file is read."""
    return [_finding(fields) for fields in _native.verify_text(name, text)]
