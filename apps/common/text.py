from typing import TYPE_CHECKING, TypeAlias

from django.utils.functional import Promise
from django.utils.translation import gettext_noop

# Text that may be translated only when it is shown.
if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

    Text: TypeAlias = StrOrPromise
else:
    Text = str | Promise

# Marks a message that is stored as it is and translated when it is shown.
N_ = gettext_noop
