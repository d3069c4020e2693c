from django.forms import DateInput
from django.forms.renderers import TemplatesSetting

# The browser's own picker, which reads only ISO dates.
DATE_PICKER = DateInput({"type": "date"}, "%Y-%m-%d")


class FormRenderer(TemplatesSetting):
    form_template_name = "common/form.html"
    field_template_name = "common/field.html"
