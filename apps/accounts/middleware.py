from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import resolve_url
from django.utils import timezone, translation
from django_htmx.http import HttpResponseClientRefresh

RENEWALS = 12  # in one time-out: renewing at every click would make each page wait for the database's write lock


class IdleTimeoutMiddleware:
    """A session lasts SESSION_COOKIE_AGE from the last page opened. A progress bar that polls is no sign of life."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        partial = "HX-Request" in request.headers
        if request.user.is_authenticated and not (partial and request.method == "GET"):
            now = timezone.now().timestamp()
            if now - request.session.get("renewed", 0) > settings.SESSION_COOKIE_AGE / RENEWALS:
                request.session["renewed"] = now
        response = self.get_response(request)
        if partial and response.get("Location", "").startswith(resolve_url(settings.LOGIN_URL)):
            return HttpResponseClientRefresh()  # or the login page would appear inside the progress bar
        return response


class LanguageMiddleware:
    """Japanese unless the user chose otherwise. The browser's own language counts only for the API."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        language = getattr(request.user, "language", None) or request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME)
        if language is None and request.path.startswith("/api/v1/"):
            language = translation.get_language_from_request(request)
        with translation.override(language if language in dict(settings.LANGUAGES) else settings.LANGUAGE_CODE):
            return self.get_response(request)
