"""The protocol of the `calc` command: one JSON request a line, one JSON answer a line."""

import json
import logging

from django.utils.translation import gettext as _

from apps.calculators.catalogue import CALCULATORS
from apps.calculators.inputs import Json
from apps.common.errors import error_text
from apps.methods.errors import N_, MethodError

logger = logging.getLogger(__name__)


def answer_line(line: bytes) -> str:
    try:
        return _dump({"result": _result(line)})
    except MethodError as error:
        return _dump(_refusal(error))
    except Exception:  # a fault in one method must not cost the lines after it
        logger.exception("A calculation failed")
        return _dump({"error": _("The calculation failed unexpectedly. The details are on standard error.")})


def _result(line: bytes) -> Json:
    try:
        request = json.loads(line.decode("utf-8-sig"))
    except (ValueError, RecursionError) as error:
        raise MethodError(N_("The line is not JSON in UTF-8: %(cause)s"), cause=error) from error
    if not isinstance(request, dict) or not isinstance(request.get("input"), dict):
        raise MethodError(N_('A line has the form {"method": "smr", "input": {"observed": 12, "expected": 7.5}}.'))
    name = request.get("method")
    if not isinstance(name, str) or name not in CALCULATORS:
        raise MethodError(N_("Choose one of: %(choices)s."), field="method", choices=", ".join(CALCULATORS))
    return CALCULATORS[name].answer(request["input"])


def _refusal(error: MethodError) -> Json:
    if error.field is None:
        return {"error": error_text(error)}
    if error.index is None:
        return {"error": f"{error.field}: {error_text(error)}", "field": error.field}
    return {"error": f"{error.field}[{error.index}]: {error_text(error)}", "field": error.field, "index": error.index}


def _dump(answer: Json) -> str:
    return json.dumps(answer, ensure_ascii=False, allow_nan=False)
