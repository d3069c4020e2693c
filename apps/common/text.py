from typing import TYPE_CHECKING, TypeAlias

from django.utils.functional import Promise

# Text that may be translated only when it is shown.
if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

    Text: TypeAlias = StrOrPromise
else:
    Text = str | Promise


def N_(message: str) -> str:  # noqa: N802
    """Mark a message that is stored as it is and translated when it is shown."""
    return message
