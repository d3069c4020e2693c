"""Error pages, in the user's language and with a next step."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from apps.common.errors import error_body
from apps.common.middleware import refusal


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = _("The request is too large or malformed, or this server is not set up for the address you used.")
    return refusal(request, 400, "invalid", message)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = str(exception) or _("Your role or scope does not allow this.")
    return refusal(request, 403, "permission_denied", message)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    return refusal(request, 403, "permission_denied", _("The form has expired. Go back, reload it and try again."))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refusal(request, 404, "not_found", _("There is nothing at this address, or it is outside your scope."))


def server_error(request: HttpRequest) -> HttpResponse:
    message = _("Something went wrong on the server. Try again, and tell your administrator if it happens again.")
    if request.path.startswith("/api/v1/"):
        return JsonResponse(error_body("server_error", message), status=500)
    # Without the request, so that the page needs no database.
    return HttpResponse(render_to_string("common/refusal.html", {"status": 500, "message": message}), status=500)
