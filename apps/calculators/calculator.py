"""One declaration of a method serves its page, the API and the `calc` command."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from typing import TYPE_CHECKING, Any

from django.utils.module_loading import import_string

from apps.calculators.inputs import Input, Json, clean_object
from apps.methods.errors import N_, MethodError

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


@dataclass(frozen=True)
class Example:
    """A filled-in page. `rows` names the rows of its table, and the inputs in `without` are left off the page."""

    title: "StrOrPromise"
    input: Json
    rows: Sequence["StrOrPromise"] = ()
    without: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class Calculator:
    """`function` is a dotted path, so that numpy and the rest load only when a method runs.

    It takes the inputs as keywords and returns a dataclass. `web_function` replaces it in a web request, for a
    method that could otherwise keep the server busy for long.
    """

    name: str
    title: "StrOrPromise"
    purpose: "StrOrPromise"
    function: str
    inputs: Mapping[str, Input]
    examples: Sequence[Example]
    explanation: "StrOrPromise"
    formulas: Sequence[str] = ()
    row_label: "StrOrPromise" = ""
    web_function: str = ""

    def load(self, *, web: bool = False) -> Callable[..., Any]:
        return import_string(self.web_function if web and self.web_function else self.function)

    def clean(self, given: Any) -> Json:
        return clean_object(self.inputs, given)

    def run(self, values: Json, *, web: bool = False) -> Any:
        """The method's result for values that have been cleaned."""
        try:
            return self.load(web=web)(**values)
        except ArithmeticError as error:
            raise MethodError(N_("These numbers are too extreme to compute with.")) from error

    def answer(self, given: Any, *, web: bool = False) -> Json:
        return as_json(self.run(self.clean(given), web=web))


def as_json(value: Any) -> Any:
    """A result in plain values. JSON has no infinity and no NaN, so they become null."""
    if is_dataclass(value):
        return {part.name: as_json(getattr(value, part.name)) for part in fields(value)}
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
