from typing import Any

from rest_framework.serializers import BaseSerializer


def validated(serializer: BaseSerializer) -> Any:
    """What the serializer was given, checked. Bad input ends the request with status 400."""
    serializer.is_valid(raise_exception=True)
    return serializer.validated_data
