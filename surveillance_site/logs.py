"""Log lines without personal data, which an exception's text or a page's address may quote."""

import logging
import traceback
from typing import Any


class DiscreetFormatter(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:  # noqa: N802
        if request := getattr(record, "request", None):  # Django's own message holds the address as it was typed
            route = getattr(getattr(request, "resolver_match", None), "route", "…")
            record.message = f"{getattr(record, 'status_code', '')} {getattr(request, 'method', '')} /{route}"
        return super().formatMessage(record)

    def formatException(self, ei: Any) -> str:  # noqa: N802
        """Where it happened and its type, without its text."""
        kind, _error, frames = ei
        return "".join(["Traceback:\n", *traceback.format_tb(frames), getattr(kind, "__qualname__", "")])

    def format(self, record: logging.LogRecord) -> str:
        record.exc_text = None  # another formatter may have left the whole text there
        return super().format(record)
