import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeAlias

from django.utils.functional import Promise
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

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
    return _(", ").join(texts)


def labelled(name: object, text: object) -> str:
    return _("%(name)s: %(text)s") % {"name": name, "text": text}


def with_details(name: object, details: object) -> str:
    return _("%(name)s (%(details)s)") % {"name": name, "details": details}


def range_text(limits: Iterable[object]) -> str:
    return _(" – ").join(map(str, limits))


def span_of(first: str, last: str) -> str:
    """From one period's label to another's, naming a shared year once."""
    if first == last:
        return first
    if year := re.match("[0-9]{4}[年 ]", first):
        last = last.removeprefix(year[0])
    return _("%(first)s to %(last)s") % {"first": first, "last": last}


def join_sentences(*sentences: str) -> str:
    """Japanese sentences take no space between them."""
    return " ".join(filter(None, sentences)).replace("。 ", "。")
