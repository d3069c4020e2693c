"""`POST calc/METHOD/`: one route for each method, so that each has its own schema."""

from typing import Any, get_type_hints

from django.urls import path
from drf_spectacular.openapi import AutoSchema
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.calculators.calculator import Calculator
from apps.calculators.catalogue import CALCULATORS
from apps.calculators.inputs import object_schema
from apps.common.results import result_schema


class CalculatorSchema(AutoSchema):
    """Built when it is asked for: the type of a result is known only once its method has been imported."""

    view: Any

    def get_operation_id(self) -> str:
        return f"calc_{self.view.method_name.replace('-', '_')}"

    def get_summary(self) -> str:
        return str(self.view.calculator.title)

    def get_description(self) -> str:  # type: ignore[override]
        return f"{self.view.calculator.purpose}\n\n{self.view.calculator.explanation}"

    def get_request_serializer(self) -> Any:
        calculator = self.view.calculator
        return {"application/json": object_schema(calculator.inputs) | {"example": calculator.examples[0].input}}

    def get_response_serializers(self) -> Any:
        result = result_schema(get_type_hints(self.view.calculator.load())["return"])
        return {200: {"type": "object", "properties": {"result": result}, "required": ["result"]}}


class CalculatorView(APIView):
    method_name = ""
    renderer_classes = [JSONRenderer]
    schema = CalculatorSchema()
    stores_nothing = True

    @property
    def calculator(self) -> Calculator:
        return CALCULATORS[self.method_name]

    def post(self, request: Request) -> Response:
        return Response({"result": self.calculator.answer(request.data, web=True)})


urlpatterns = [
    path(f"calc/{name}/", CalculatorView.as_view(method_name=name), name=f"calc-{name}") for name in CALCULATORS
]
