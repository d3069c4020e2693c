"""Every refusal of the API, in one form."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.core.exceptions import SuspiciousOperation
from django.utils.translation import gettext as _
from rest_framework import exceptions, views
from rest_framework.renderers import JSONRenderer
from rest_framework.response import Response

from apps.common.errors import InputError, error_body, error_text
from apps.methods.errors import MethodError

MOST_DETAILS = 200
CODES = {400: "invalid", 401: "not_authenticated", 403: "permission_denied", 404: "not_found"}


def _details(detail: Any, path: tuple[str, ...] = ()) -> Iterator[dict[str, object]]:
    if isinstance(detail, Mapping):
        for key, item in detail.items():
            yield from _details(item, path if key == "non_field_errors" else (*path, str(key)))
    elif isinstance(detail, list):
        for index, item in enumerate(detail):
            yield from _details(item, path if isinstance(item, str) else (*path, str(index)))
    else:
        yield {"field": ".".join(path) or None, "message": str(detail)}


def _refusal(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, InputError | MethodError):
        message = error_text(error)
        place = {"field": error.field, "index": getattr(error, "index", None), "message": message}
        return Response(error_body("invalid", message, (getattr(error, "details", ()) or [place])[:MOST_DETAILS]), 400)
    if isinstance(error, SuspiciousOperation | RecursionError):
        return Response(error_body("invalid", _("The request is too large or too deeply nested.")), 400)
    response = views.exception_handler(error, context)
    if response is None:
        return None
    code = CODES.get(response.status_code) or getattr(error, "default_code", "error")
    if isinstance(error, exceptions.ValidationError):
        details = list(_details(error.detail))[:MOST_DETAILS]
        message = " ".join(f"{d['field']}: {d['message']}" if d["field"] else str(d["message"]) for d in details[:3])
        response.data = error_body(code, message, details)
    else:
        response.data = error_body(code, str(response.data["detail"]))
    return response


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    # Also when CSV was asked for: an error must not be mistaken for data.
    context["request"].accepted_renderer = JSONRenderer()
    context["request"].accepted_media_type = JSONRenderer.media_type
    return _refusal(error, context)
