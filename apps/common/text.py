from typing import TYPE_CHECKING, TypeAlias

from django.utils.functional import Promise

# Text that may be translated only when it is shown.
if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

    Text: TypeAlias = StrOrPromise
else:
    Text = str | Promise
