"""How bad input travels from where it is found to the person who can mend it."""

from typing import Protocol, runtime_checkable

from django.utils.translation import gettext


class InputError(ValueError):
    """A refusal with its cause, already in the user's language. The API answers it with status 400."""

    def __init__(self, message: object, *, field: str | None = None) -> None:
        super().__init__(str(message))
        self.field = field


@runtime_checkable
class Translatable(Protocol):
    """The shape of a method's error, which cannot translate itself because the methods know no Django."""

    template: str
    params: dict[str, object]
    field: str | None


def error_text(error: Exception) -> str:
    return gettext(error.template) % error.params if isinstance(error, Translatable) else str(error)
