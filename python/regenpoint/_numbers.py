"""Numbers on their way to the engine and back."""

import json
import keyword
import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar

from ._errors import bad_argument

Number: TypeAlias = int | float | Fraction | Decimal | str
Numbers: TypeAlias = Number | Iterable[Number]
Value: TypeAlias = Fraction | float
T = TypeVar("T")


class Approximate(float):
    """A value that is not known to be rational. `digits` of its significant digits are right."""

    __module__ = "regenpoint"
    digits: int


def written(number: object) -> str:
    """A float counts as the decimal that it prints as, so 0.1 is one tenth."""
    text = str(number)
    if text.lower().lstrip("+-") in ("nan", "inf", "infinity"):
        raise bad_argument(f"{text} is not a value for a parameter", "give a finite number")
    return text


def listed(numbers: Numbers) -> str:
    """A string is passed on, so that it can be a range such as "0..1:11"."""
    if isinstance(numbers, str) or not isinstance(numbers, Iterable):
        return written(numbers)
    texts = [written(number) for number in numbers]
    if not texts:
        raise bad_argument("a list of values is empty", "give at least one value")
    return ", ".join(texts)


def named(mapping: Mapping[str, T] | None, keywords: Mapping[str, T]) -> dict[str, T]:
    """`lambda_` stands for `lambda`, which Python does not allow as a keyword argument."""
    plain = {
        name[:-1] if name.endswith("_") and keyword.iskeyword(name[:-1]) else name: value
        for name, value in keywords.items()
    }
    return {**(mapping or {}), **plain}


def parsed(text: str) -> Any:
    """The command's JSON, with each value as a Fraction, an Approximate or infinity."""
    return json.loads(text, object_hook=_with_value)


def _with_value(fields: dict[str, Any]) -> object:
    exact, approx = fields.get("exact", 0), fields.get("approx", "")
    if not (isinstance(exact, str | None) and isinstance(approx, float | None)):
        return fields
    value: Value
    if exact is None:
        value = Approximate(math.nan if approx is None else approx)
        value.digits = fields.get("digits", 0)
    elif exact == "inf":
        value = math.inf
    else:
        # Decimal reads integers of any length, which int refuses.
        top, _, bottom = exact.partition("/")
        value = Fraction(int(Decimal(top)), int(Decimal(bottom or 1)))
    others = {name: field for name, field in fields.items() if name not in ("exact", "approx", "digits")}
    return {"value": value, **others} if others else value
