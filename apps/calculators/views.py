from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_safe

from apps.calculators.catalogue import CALCULATORS, SECTIONS
from apps.calculators.display import REPORTS
from apps.calculators.display.workbook import workbook_tables
from apps.calculators.forms import CalculatorForm
from apps.common.exports import tables_response


@require_safe
def calculator_list(request: HttpRequest) -> HttpResponse:
    return render(request, "calculators/list.html", {"sections": SECTIONS})


@require_http_methods(["GET", "HEAD", "POST"])
def calculate(request: HttpRequest, name: str) -> HttpResponse:
    if name not in CALCULATORS:
        raise Http404
    calculator = CALCULATORS[name]
    examples = {str(number): example for number, example in enumerate(calculator.examples, 1)}
    example = examples.get(request.GET.get("example", ""), calculator.examples[0])
    form = CalculatorForm(calculator, example, request.POST if request.method == "POST" else None)
    calculation = form.calculate()
    report = REPORTS[name](calculation) if calculation else None
    if report and "download" in request.POST:
        return tables_response(request, workbook_tables(form, report), "xlsx")
    context = {"calculator": calculator, "example": example, "form": form, "report": report}
    return render(request, "calculators/calculator.html", context | {"api_url": reverse(f"api:calc-{name}")})
