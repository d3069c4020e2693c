"""A method's result, which is a dataclass, as JSON and as an OpenAPI schema."""

import math
from dataclasses import fields, is_dataclass
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

_PLAIN: dict[object, dict[str, Any]] = {
    bool: {"type": "boolean"},
    int: {"type": "integer"},
    float: {"type": "number", "nullable": True},
    str: {"type": "string"},
}


def as_json(value: Any) -> Any:
    """JSON has no infinity and no NaN, so they become null."""
    if is_dataclass(value):
        return {part.name: as_json(getattr(value, part.name)) for part in fields(value)}
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def result_schema(annotation: Any) -> dict[str, Any]:
    """The schema of what `as_json` makes of a value of this type."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if is_dataclass(annotation):
        hints = get_type_hints(annotation)
        properties = {part.name: result_schema(hints[part.name]) for part in fields(annotation)}
        return {"type": "object", "properties": properties, "required": list(properties)}
    if origin in (Union, UnionType):
        (present,) = (argument for argument in arguments if argument is not NoneType)
        return result_schema(present) | {"nullable": True}
    if origin in (list, tuple):
        return {"type": "array", "items": result_schema(arguments[0])}
    return dict(_PLAIN[str if origin is Literal else annotation])
