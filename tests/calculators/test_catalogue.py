"""What must hold for every calculator, so that a new one is tested by being declared."""

import inspect
import json
from typing import get_type_hints

import jsonschema
import pytest
from django.conf import settings

from apps.calculators.calculator import Calculation
from apps.calculators.catalogue import CALCULATORS
from apps.calculators.display import REPORTS
from apps.calculators.inputs import Column, Number, NumberOrColumn, object_schema
from apps.common.results import as_json, result_schema
from apps.methods.errors import MethodError

every_calculator = pytest.mark.parametrize("calculator", CALCULATORS.values(), ids=CALCULATORS)
AWKWARD = [0, -1, 0.5, 1e-300, 1e15]


def as_json_schema(schema):
    """OpenAPI's `nullable`, in the words of JSON Schema."""
    if not isinstance(schema, dict):
        return schema
    converted = {key: as_json_schema(value) for key, value in schema.items()}
    return converted | {"type": [schema["type"], "null"]} if schema.get("nullable") is True else converted


def awkward_inputs(calculator):
    example = calculator.examples[-1].input
    for name, declared in calculator.inputs.items():
        if isinstance(declared, Number | NumberOrColumn):
            yield from (example | {name: value} for value in AWKWARD)
        elif isinstance(declared, Column) and name in example:
            cells = example[name]
            yield from (example | {name: [value] * len(cells)} for value in [*AWKWARD, None])
            yield from (example | {name: other} for other in ([], cells[:1], [None, *cells[1:]], [*cells[1:], 1e15]))
    for rows in range(3):
        yield {name: value[:rows] if isinstance(value, list) else value for name, value in example.items()}


@every_calculator
def test_the_examples_and_their_results_keep_to_the_schema(calculator):
    results = as_json_schema(result_schema(get_type_hints(calculator.load())["return"]))
    for example in calculator.examples:
        jsonschema.validate(example.input, as_json_schema(object_schema(calculator.inputs)))
        jsonschema.validate(json.loads(json.dumps(calculator.answer(example.input), allow_nan=False)), results)


@every_calculator
def test_the_declared_defaults_are_the_methods_own(calculator):
    for name, parameter in inspect.signature(calculator.load()).parameters.items():
        if name in calculator.inputs and parameter.default is not parameter.empty:
            assert calculator.inputs[name].default == parameter.default, name


@every_calculator
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_awkward_numbers_are_refused_or_reported(calculator):
    refused = 0
    for given in awkward_inputs(calculator):
        try:
            values = calculator.clean(given)
            result = calculator.run(values, web=True)
        except MethodError:
            refused += 1
            continue
        json.dumps(as_json(result), allow_nan=False)
        assert REPORTS[calculator.name](Calculation(values, result, [])).sentence
    assert refused


def test_the_manual_lists_each_methods_input(english):
    manual = (settings.RESOURCES / "docs" / "calculators.md").read_text(encoding="utf-8")
    for name, calculator in CALCULATORS.items():
        fields = (field if declared.required else f"[{field}]" for field, declared in calculator.inputs.items())
        assert f"| `{name}` | {calculator.title} | {', '.join(fields)} |" in manual
