from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from django.forms import BaseForm, BoundField, DateInput, Select
from django.forms.renderers import TemplatesSetting
from django.forms.utils import flatatt
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext_lazy as _

from apps.common.text import Text

# The browser's own picker, which reads only ISO dates.
DATE_PICKER = DateInput({"type": "date"}, "%Y-%m-%d")


class FormRenderer(TemplatesSetting):
    form_template_name = "common/form.html"
    field_template_name = "common/field.html"


class LongSelect(Select):
    """Django draws each option through two templates, which for a few hundred takes longer than the statistics."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        chosen = "" if value is None else str(value)

        def options(choices: Any) -> str:
            return "".join(
                f'<optgroup label="{escape(key)}">{options(text)}</optgroup>'
                if isinstance(text, list)
                else f'<option value="{escape(key)}"{" selected" * (str(key) == chosen)}>{escape(text)}</option>'
                for key, text in choices
            )

        tag = flatatt({"name": name, **self.build_attrs(self.attrs, attrs)})
        return mark_safe(f"<select{tag}>{options(self.choices)}</select>")


class Fold(NamedTuple):
    title: Text
    fields: list[BoundField]
    is_open: bool


class FoldingForm(BaseForm):
    """Shows the settings that most people need, and folds away those named in `folded`.

    A fold opens by itself when it holds an error or a value other than the default, so nothing unusual is hidden.
    """

    template_name = "common/folding_form.html"
    folded: Sequence[str] = ()
    fold_title: Text = _("Further settings")

    def fold_groups(self) -> list[tuple[Text, Sequence[str]]]:
        """Each fold's title and the names of its fields."""
        return [(self.fold_title, self.folded)]

    def shown_fields(self, names: Iterable[str]) -> list[BoundField]:
        return [self[name] for name in names if name in self.fields]

    def main_fields(self) -> list[BoundField]:
        folded = {name for _title, names in self.fold_groups() for name in names}
        return [field for field in self.visible_fields() if field.name not in folded]

    def folds(self) -> list[Fold]:
        folds = []
        for title, names in self.fold_groups():
            if fields := self.shown_fields(names):
                is_open = any(field.errors or not self.is_at_default(field.name) for field in fields)
                folds.append(Fold(title, fields, is_open))
        return folds

    def default_of(self, name: str) -> Any:
        """The default of the field or its model. A value that was saved is no default."""
        initial = self.fields[name].initial
        if initial is None and hasattr(self, "instance") and hasattr(self.instance, name):
            return getattr(type(self.instance)(), name)
        return initial() if callable(initial) else initial

    def is_at_default(self, name: str) -> bool:
        field = self.fields[name]
        return field.to_python(self[name].value()) == field.to_python(field.prepare_value(self.default_of(name)))
