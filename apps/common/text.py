from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeAlias

from django.utils.functional import Promise
from django.utils.translation import gettext, gettext_noop

# Text that may be translated only when it is shown.
if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

    Text: TypeAlias = StrOrPromise
else:
    Text = str | Promise

# Marks a message that is stored as it is and translated when it is shown.
N_ = gettext_noop


def comma_list(words: Iterable[object], most: int | None = None) -> str:
    """With the comma of the reader's language. An ellipsis stands for those after the first `most`."""
    texts = [str(word) for word in words]
    if most is not None and len(texts) > most:
        texts[most:] = ["…"]
    return gettext(", ").join(texts)
