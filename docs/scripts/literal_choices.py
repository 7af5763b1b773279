"""Keeps a docstring's {"xbar-r", "i-mr"} as text on the site. Griffe would read subtractions."""

import re
from typing import Any

import griffe


class LiteralChoices(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring:
            obj.docstring.value = re.sub(r' : \{(".*")\}', r" : one of \1", obj.docstring.value)
