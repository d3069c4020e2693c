"""The one error that a method raises for input it cannot work on."""


def N_(message: str) -> str:  # noqa: N802
    """Mark a message that is kept in English and translated when it is shown."""
    return message


class MethodError(ValueError):
    """Bad input. `field` and `index` say where, so that a form can mark the cell."""

    def __init__(self, template: str, *, field: str | None = None, index: int | None = None, **params: object) -> None:
        super().__init__(template % params)
        self.template = template
        self.field = field
        self.index = index
        self.params = params
