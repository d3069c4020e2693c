import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeAlias

from django.utils.functional import Promise
from django.utils.translation import gettext as _

from apps.methods.errors import N_ as N_

# Text that may be translated only when it is shown.
if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

    Text: TypeAlias = StrOrPromise
else:
    Text = str | Promise


def comma_list(words: Iterable[object], most: int | None = None, *, areas: bool = False) -> str:
    """With the comma of the reader's language. Those after the first `most` are counted, unless there is just one.

    Japanese counts `areas` with a word of their own.
    """
    texts = [str(word) for word in words]
    if most is None or len(texts) <= most + 1:
        return _(", ").join(texts)
    message = _("%(names)s and %(count)s more areas") if areas else _("%(names)s and %(count)s more")
    return message % {"names": comma_list(texts[:most]), "count": f"{len(texts) - most:,}"}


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
