"""The routes that the product has, and what access.txt says of them."""

from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from django.urls import get_resolver, reverse

METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")


class Route(NamedTuple):
    name: str
    samples: list[str]
    access: dict[str, str]

    @property
    def is_api(self):
        return self.name.startswith("api:")

    def url(self, samples):
        return reverse(self.name, args=[getattr(samples, name) for name in self.samples])


def views(patterns=None, namespace=""):
    found = {}
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if hasattr(pattern, "url_patterns"):
            found |= views(pattern.url_patterns, namespace + (f"{pattern.namespace}:" if pattern.namespace else ""))
        else:
            found[f"{namespace}{pattern.name}"] = pattern.callback
    return found


def api_methods(view):
    handlers = getattr(view, "actions", None) or dir(view.cls)
    return {method for method in METHODS if method.lower() in handlers and method.lower() in view.cls.http_method_names}


def _read_table():
    names = list(views())
    for line in Path(__file__).with_name("access.txt").read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            pattern, samples, *access = line.split()
            rights = dict(zip(access[::2], access[1::2], strict=True))
            for name in [name for name in names if fnmatchcase(name, pattern)] or [pattern]:
                yield Route(name, [] if samples == "-" else samples.split(","), rights)


ROUTES = list(_read_table())
READABLE = [route for route in ROUTES if route.access.get("GET") not in (None, "nobody", "self")]
