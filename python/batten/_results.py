"""Batten's values as Python objects."""

from __future__ import annotations

import json
import numbers
import operator
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, overload

from . import _engine, _floats
from ._input import Held, Input, each_to_native, to_native
from ._native import Value
from .errors import BattenError

if TYPE_CHECKING:
    import numpy
    from numpy.typing import NDArray
    from scipy.interpolate import PPoly

# A longer spline is shown by a summary, since its exact pieces may take long to work out.
_MOST_SHOWN_PIECES = 40


def wrap(value: Value) -> Any:
    match value.kind():
        case "formula":
            ratio = value.ratio()
            return Formula(value) if ratio is None else Rational._of(value, _LowestTerms(*ratio))
        case "list":
            return List(map(wrap, value.parts()))
        case "tuple":
            return Tuple(map(wrap, value.parts()))
        case "text":
            return Text(value.text())
        case kind:
            return _CLASSES.get(kind, _Handle)(value)


def wrap_optional(value: Value | None) -> Any:
    return None if value is None else wrap(value)


def apply(expression: str, /, **values: object) -> Any:
    return wrap(_engine.apply(expression, **{name: to_native(value, name) for name, value in values.items()}))


class Result(Held):
    """What every value of Batten's can do."""

    def export(self, format: str) -> str:
        """In a format of the command's, such as "latex" or "maple"."""
        return _engine.export(self._to_native(), format)

    def to_sympy(self) -> Any:
        """The same in SymPy, where each symbol is `Symbol(name, real=True)`."""
        from . import _sympy

        return _sympy.convert(json.loads(self.export("json")))

    def decimal(self, digits: int = 15) -> Any:
        """With every number correctly rounded to this many significant digits."""
        return apply("decimal(value, digits)", value=self, digits=digits)

    def subs(self, /, **values: Input) -> Any:
        """With these symbols replaced, all at once."""
        if wrong := [name for name in values if not name.isidentifier()]:
            raise ValueError(f"{wrong[0]!r} is not a plain name; use `batten.eval` with `subs` for it")
        given = Value.of_list([to_native(value, name) for name, value in values.items()])
        pairs = "".join(f", {name} = _given[{index}]" for index, name in enumerate(values))
        return wrap(_engine.apply(f"subs(_value{pairs})", _value=self._to_native(), _given=given)) if values else self

    def _is_small(self) -> bool:
        return True

    def __str__(self) -> str:
        return self.export("text") if self._is_small() else repr(self)

    def _repr_latex_(self) -> str | None:
        try:
            latex = _engine.typeset(self._to_native()) if self._is_small() else None
        except BattenError:
            # The notebook then shows the `repr`.
            return None
        return None if latex is None else f"$\\displaystyle {latex}$"


class _Handle(Result):
    def __init__(self, value: Value) -> None:
        self._value = value

    def _to_native(self) -> Value:
        return self._value

    def _parts(self) -> list[Any]:
        return [wrap(part) for part in self._value.parts()]

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self}>"

    def __deepcopy__(self, memo: object) -> _Handle:
        return self

    def __copy__(self) -> _Handle:
        return self


class _Written(_Handle):
    """A value whose text reads back to it, and so identifies it."""

    def __eq__(self, other: object) -> bool:
        return str(self) == str(other) if isinstance(other, _Written) else NotImplemented

    def __hash__(self) -> int:
        return hash(str(self))

    def __reduce__(self) -> tuple[Callable[[str], Any], tuple[str]]:
        return apply, (str(self),)


class _LowestTerms(NamedTuple):
    """`Fraction` takes a rational's parts as they are, and so spares a slow gcd."""

    numerator: int
    denominator: int


numbers.Rational.register(_LowestTerms)


class Rational(Result, Fraction):
    """A rational result. It is a `Fraction`, and arithmetic on it gives plain ones."""

    # Kept so that a decimal is still written as one.
    _value: Value | None = None

    @classmethod
    def _of(cls, value: Value, ratio: Any) -> Rational:
        number = cls(ratio)
        number._value = value
        return number

    def _to_native(self) -> Value:
        return self._value or Value.of_ratio(self.numerator, self.denominator)

    def __repr__(self) -> str:
        return f"Rational({_brief(self._to_native())!r})"


def _brief(formula: Value) -> str:
    return formula.brief().removeprefix("Formula(").removesuffix(")")


def _operator(expression: str) -> Callable[[Formula, Input], Any]:
    return lambda formula, other: apply(expression, formula=formula, other=other)


class Formula(_Written):
    """An irrational number, a formula or a condition. `==` compares shapes, and `Session.check` values."""

    __add__ = _operator("formula + other")
    __radd__ = _operator("other + formula")
    __sub__ = _operator("formula - other")
    __rsub__ = _operator("other - formula")
    __mul__ = _operator("formula * other")
    __rmul__ = _operator("other * formula")
    __truediv__ = _operator("formula / other")
    __rtruediv__ = _operator("other / formula")
    __pow__ = _operator("formula ^ other")
    __rpow__ = _operator("other ^ formula")
    __lt__ = _operator("formula < other")
    __le__ = _operator("formula <= other")
    __gt__ = _operator("formula > other")
    __ge__ = _operator("formula >= other")
    # NumPy then leaves arithmetic to the methods above.
    __array_ufunc__ = None

    def __neg__(self) -> Any:
        return apply("-formula", formula=self)

    def __abs__(self) -> Any:
        return apply("abs(formula)", formula=self)

    def __float__(self) -> float:
        """The nearest float to a number."""
        kind = self._value.kind()
        return self._value.nearest_float() if kind == "formula" else float(kind)

    def __eq__(self, other: object) -> bool:
        return str(self) == str(other).lower() if isinstance(other, bool) else super().__eq__(other)

    def __hash__(self) -> int:
        text = str(self)
        return hash({"true": True, "false": False}.get(text, text))

    def __bool__(self) -> bool:
        text = str(self)
        if text not in ("true", "false"):
            raise TypeError(f"{self!r} is neither true nor false; `Session.check` decides a claim")
        return text == "true"

    def __repr__(self) -> str:
        return f"Formula({_brief(self._value) if self._value.kind() == 'formula' else str(self)!r})"


class Spline(_Handle):
    """An exact spline in `x`, or a derivative of one."""

    @overload
    def __call__(self, x: int | Fraction | Decimal | str | Formula, /) -> Rational | Formula: ...
    @overload
    def __call__(self, x: float, /) -> float: ...
    @overload
    def __call__(self, x: NDArray[Any], /) -> NDArray[numpy.float64]: ...
    @overload
    def __call__(self, x: Input, /) -> Any: ...

    def __call__(self, x: Input, /) -> Any:
        """The exact value at an exact x. A float, a list with one, or an array gives correctly rounded floats."""
        spline = self._value.spline()
        if _is_float(x):
            return _floats.at_number(spline, x)
        if isinstance(x, list | tuple) and any(map(_is_float, x)):
            return _floats.at_list(spline, x)
        if hasattr(x, "__array__") and not isinstance(x, numbers.Integral):
            return _floats.at_array(spline, x)
        return apply("spline(x)", spline=self, x=x)

    @property
    def degree(self) -> int:
        return self._value.spline().degree()

    @property
    def knots(self) -> List:
        """From left to right, with both ends."""
        return List(apply("knots(S)", S=self))

    def derivative(self, order: int = 1) -> Spline:
        if order < 0:
            raise ValueError(f"the order of a derivative is at least 0, not {order}")
        # Those past the degree are all alike.
        primes = "'" * min(operator.index(order), self.degree + 1)
        return Spline(_engine.apply(f"S{primes}", S=self._value))

    def to_scipy(self) -> PPoly:
        """With its knots and its coefficients about them correctly rounded."""
        return _floats.to_ppoly(self._value.spline())

    def _is_small(self) -> bool:
        pieces, _, _ = self._value.spline().extent()
        return pieces <= _MOST_SHOWN_PIECES

    def _summary(self) -> str:
        pieces, first, last = self._value.spline().extent()
        count = "1 piece" if pieces == 1 else f"{pieces} pieces"
        return f"degree {self.degree}, {count} on [{_as_typed(first)}, {_as_typed(last)}]"

    def __repr__(self) -> str:
        return f"<Spline of {self._summary()}>"


def _as_typed(knot: Value) -> str:
    """As a decimal, if it is the shortest one of a float."""
    ratio = knot.ratio()
    if ratio is not None and ratio[1] > 1:
        digits = Decimal(repr(knot.nearest_float()))
        if digits.is_finite() and digits.as_integer_ratio() == ratio:
            return str(digits)
    return _brief(knot)


def _is_float(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational)


class Curve(_Handle):
    """A spline curve in the plane or in space."""

    @property
    def coordinates(self) -> tuple[Spline, ...]:
        return tuple(self._parts())

    def __call__(self, parameter: Input, /) -> Tuple:
        """What each coordinate gives."""
        return Tuple(coordinate(parameter) for coordinate in self.coordinates)

    def _is_small(self) -> bool:
        return self.coordinates[0]._is_small()

    def __repr__(self) -> str:
        return f"<Curve in {len(self.coordinates)}D of {self.coordinates[0]._summary()}>"


class Function(_Handle):
    """A function that a script has defined."""

    def __call__(self, /, *arguments: Input) -> Any:
        """The exact value."""
        given = Value.of_list(each_to_native(arguments, "arguments"))
        items = ", ".join(f"given[{index}]" for index in range(len(arguments)))
        return wrap(_engine.apply(f"f({items})", f=self._value, given=given))

    def to_sympy(self) -> Any:
        """A `Lambda`."""
        from . import _sympy

        *parameters, body = (part.to_sympy() for part in self._parts())
        return _sympy.function(parameters, body)

    def __repr__(self) -> str:
        parameters = self._value.parts()[:-1]
        return f"<Function of {', '.join(map(_brief, parameters))}>"


class Interval(_Written):
    """A stretch of solutions."""

    @property
    def ends(self) -> Tuple:
        return Tuple(self._parts())

    @property
    def open(self) -> tuple[bool, bool]:
        """Which of the ends do not belong to it."""
        return self._value.open_ends() or (False, False)


class Matrix(_Written):
    @property
    def rows(self) -> List:
        return List(self._parts())


def _all_small(items: Sequence[object]) -> bool:
    return all(item._is_small() for item in items if isinstance(item, Result))


class List(Result, list[Any]):
    """A `list` of results."""

    def _to_native(self) -> Value:
        return Value.of_list(each_to_native(self, "list"))

    def _is_small(self) -> bool:
        return _all_small(self)


class Tuple(Result, tuple[Any, ...]):
    """A `tuple` of results, such as a point."""

    def _to_native(self) -> Value:
        return Value.of_tuple(each_to_native(self, "tuple"))

    def _is_small(self) -> bool:
        return _all_small(self)


class Text(Result, str):
    """Text as such, where a plain `str` stands for a formula."""

    __str__ = str.__str__

    def _to_native(self) -> Value:
        return Value.of_text(self)


_CLASSES: dict[str, type[_Handle]] = {
    "spline": Spline,
    "curve": Curve,
    "function": Function,
    "interval": Interval,
    "matrix": Matrix,
    "infinity": Formula,
    "-infinity": Formula,
}
