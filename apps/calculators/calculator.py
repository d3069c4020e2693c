"""One declaration of a method serves its page, the API and the `calc` command."""

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.module_loading import import_string

from apps.calculators.inputs import Input, Json, clean_object
from apps.common.bounded import LimitError, run_bounded
from apps.common.results import as_json
from apps.common.text import Text
from apps.methods.errors import N_, MethodError

CHILD_SECONDS = 10
CHILD_MEGABYTES = 400

# However many users calculate, they share one child. The other cores and children stay free for pages and uploads.
_child = threading.Lock()


@dataclass(frozen=True)
class Example:
    """A filled-in page. `rows` names the rows of its table, and the inputs in `without` are left off the page.

    `needs` are the optional columns that this form of input cannot do without.
    """

    title: Text
    input: Json
    rows: Sequence[Text] = ()
    without: Sequence[str] = ()
    needs: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class Calculator:
    """`function` is a dotted path, so that numpy and the rest load only when a method runs.

    It takes the inputs as keywords and returns a dataclass. `web_function` replaces it in a web request, for a
    method that could otherwise keep the server busy for long. Input for which `is_heavy` is true runs in a child
    process in a web request, with limits on its time and memory.
    """

    name: str
    title: Text
    purpose: Text
    function: str
    inputs: Mapping[str, Input]
    examples: Sequence[Example]
    explanation: Text
    formulas: Sequence[str]
    row_label: Text = ""
    folded: Sequence[str] = ()  # inputs that few people change
    web_function: str = ""
    is_heavy: Callable[[Json], bool] | None = None

    def load(self, *, web: bool = False) -> Callable[..., Any]:
        return import_string(self.web_function if web and self.web_function else self.function)

    def clean(self, given: Any) -> Json:
        return clean_object(self.inputs, given)

    def run(self, values: Json, *, web: bool = False) -> Any:
        """The method's result for values that have been cleaned."""
        function = self.load(web=web)
        if not (web and self.is_heavy and self.is_heavy(values)):
            return _call(function, values)
        if not _child.acquire(timeout=CHILD_SECONDS):
            raise MethodError(N_("Other large calculations are running. Try again in a minute."))
        try:
            return run_bounded(_call, function, values, seconds=CHILD_SECONDS, megabytes=CHILD_MEGABYTES)
        except LimitError as error:
            message = N_("This input is too large for a page or the API. Use less, or the calc command.")
            raise MethodError(message) from error
        finally:
            _child.release()

    def answer(self, given: Any, *, web: bool = False) -> Json:
        return as_json(self.run(self.clean(given), web=web))


def _call(function: Callable[..., Any], values: Json) -> Any:
    try:
        return function(**values)
    except ArithmeticError as error:
        raise MethodError(N_("These numbers are too extreme to compute with.")) from error


@dataclass(frozen=True)
class Calculation:
    """A method's checked input and its result, with the names that were typed for the rows."""

    values: Json
    result: Any
    row_names: list[str]

    @property
    def confidence(self) -> float:
        return self.values.get("confidence", 0.95)
