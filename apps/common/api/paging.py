from typing import Any

from django.utils.translation import gettext as _
from rest_framework.pagination import CursorPagination
from rest_framework.request import Request
from rest_framework.response import Response

from apps.common.errors import InputError

MOST_CSV_ROWS = 200_000


class StablePaging(CursorPagination):
    """By cursor, so that rows added meanwhile repeat or skip nothing. A view may set `ordering`.

    CSV has no place for a link to the next page, so it is whole or refused.
    """

    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 5000
    whole = False

    def get_ordering(self, request: Request, queryset: Any, view: Any) -> tuple[str, ...]:
        ordering = getattr(view, "ordering", "pk")
        return (ordering,) if isinstance(ordering, str) else tuple(ordering)

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any] | None:
        self.whole = request.accepted_renderer.format == "csv"
        if not self.whole:
            try:
                return super().paginate_queryset(queryset, request, view)
            except (ValueError, OverflowError) as error:
                raise InputError(self.invalid_cursor_message, field="cursor") from error
        if queryset.count() > MOST_CSV_ROWS:
            message = _("A CSV answer holds at most %(limit)d rows. Narrow the filters, or page through the JSON.")
            raise InputError(message % {"limit": MOST_CSV_ROWS})
        return list(queryset.order_by(*self.get_ordering(request, queryset, view)))

    def get_paginated_response(self, data: Any) -> Response:
        return Response(data) if self.whole else super().get_paginated_response(data)
