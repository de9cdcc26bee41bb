"""The settings of drawn games."""

from typing import Any

from lipsearch.base.number import Number
from lipsearch.oracle.suite.generated import Draw
from lipsearch.oracle.suite.paper.script import highest_value
from lipsearch.shell.settings import Settings


class PaperDraw(Draw):
    def top(self, settings: Settings) -> Number:
        return highest_value(self.brief, settings)

    def settings(self, dimension: int, lipschitz: Number, horizon: int) -> Settings:
        brief = self.brief
        optional: dict[str, Any] = {}
        if brief.is_pricing:
            optional["grid"] = self.one_of((None, 2 + self.below(60), 8 + self.up_to(12)))
            optional["schedule"] = self.one_of((None, 1 + self.below(3), self.up_to(4)))
            optional["ready"] = self.one_of((10, 10, 3, 4, Number(21 + self.below(200), 10)))
            if optional["grid"] is None:
                horizon = min((8 + self.below(30)) ** (dimension + 1), 2**24) - self.below(30)
        elif self.below(8) == 0:
            optional |= brief.switched_off
        return brief.settings(dimension, lipschitz, horizon, **optional)
