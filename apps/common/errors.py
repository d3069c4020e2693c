"""How bad input travels from where it is found to the person who can mend it."""

from collections.abc import Mapping, Sequence

from django.utils.translation import gettext

from apps.methods.errors import MethodError


class InputError(ValueError):
    """A refusal with its cause, already in the user's language. The API answers it with status 400."""

    def __init__(self, message: object, *, field: str | None = None, details: Sequence[Mapping[str, object]] = ()):
        super().__init__(str(message))
        self.field = field
        self.details = details  # each with a message, and a field, index or row that says where


class ChangedMeanwhileError(InputError):
    """A form or a call would undo what a colleague has saved since its sender last looked."""


def error_text(error: Exception) -> str:
    """A method cannot translate its own error, because the methods know no Django."""
    return gettext(error.template) % error.params if isinstance(error, MethodError) else str(error)


def error_body(code: str, message: str, details: Sequence[Mapping[str, object]] = ()) -> dict[str, object]:
    """The API's one error form."""
    return {"error": {"code": code, "message": message, "details": list(details)}}
