"""What the OpenAPI description says of every operation alike."""

from typing import Any

ERROR = {
    "type": "object",
    "required": ["error"],
    "properties": {
        "error": {
            "type": "object",
            "required": ["code", "message", "details"],
            "properties": {
                "code": {"type": "string"},
                "message": {"type": "string"},
                "details": {"type": "array", "items": {"type": "object", "additionalProperties": True}},
            },
        }
    },
}
REFUSALS = {
    "400": "The input is refused; `details` says where.",
    "401": "The token is missing, expired or revoked.",
    "403": "The role, the scope or a read-only token does not allow this.",
    "404": "It does not exist, or is outside the scope.",
    "415": "The body's content type is not accepted.",
    "429": "Too many requests; see Retry-After.",
}


def add_shared_responses(result: dict[str, Any], **hook: Any) -> dict[str, Any]:
    result["components"].setdefault("schemas", {})["Error"] = ERROR
    refusal = {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}}
    for operations in result["paths"].values():
        for operation in operations.values():
            responses = operation["responses"]
            for response in responses.values():
                if "text/csv" in response.get("content", {}):
                    response["content"]["text/csv"] = {"schema": {"type": "string"}}
            for status, description in REFUSALS.items():
                responses.setdefault(status, {"description": description, "content": refusal})
    return result
