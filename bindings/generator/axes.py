"""Spells the axes of the table as extents in a language."""

import re
from abc import ABC, abstractmethod

from model import POINT_AXES, Api, Argument, Call


class Extents(ABC):
    """Each language has the helpers that are named here, with the same arguments."""

    def __init__(self, api: Api, call: Call) -> None:
        self.call = call
        self.sizes = api.sizes[call.owner] if call.subject else {}

    @abstractmethod
    def size(self, name: str, getter: Call, result: Argument) -> str:
        """One of the handle's sizes."""

    @abstractmethod
    def helper(self, name: str, *arguments: str) -> str:
        """A call of a hand-written helper."""

    def _name(self, name: str) -> str:
        if name in self.sizes and all(argument.name != name for argument in self.call.arguments):
            return self.size(name, *self.sizes[name])
        return name

    def axis(self, axis: str) -> str:
        if not self.call.subject and axis in ("N+1", *POINT_AXES):
            return self.helper("width", "N", *([] if axis == "N+1" else [axis]))
        if axis == "layout":
            return self.helper("layout_axes", self._name("cells"), self._name("k"), axis)
        if axis == "gradient":
            sizes = self._name("layers"), self._name("phase_terms")
            return self.helper("gradient_axes", *sizes, "which")
        if axis in POINT_AXES:
            basis = [] if axis == "state" else [axis]
            return self.helper("point_axes", self._name("N"), self._name("bands"), *basis)
        spaced = re.sub(r"[-+*/]", r" \g<0> ", axis)
        return re.sub(r"[A-Za-z_]\w*", lambda match: self._name(match[0]), spaced)

    def of(self, array: Argument, without: str = "") -> list[str]:
        """In C's order."""
        return [self.axis(axis) for axis in array.axes if axis != without]
