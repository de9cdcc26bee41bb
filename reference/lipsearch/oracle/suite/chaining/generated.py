"""The settings of drawn games."""

from lipsearch.base.number import Number
from lipsearch.oracle.suite.chaining.directed import QUANTILES
from lipsearch.oracle.suite.generated import Draw
from lipsearch.shell.settings import Settings


class ChainingDraw(Draw):
    def top(self, settings: Settings) -> Number:
        return settings.lipschitz

    def settings(self, dimension: int, lipschitz: Number, horizon: int) -> Settings:
        quantile = self.one_of(
            (None, None, self.one_of(QUANTILES), Number(1 + self.below(99), 100))
        )
        return self.brief.settings(dimension, lipschitz, horizon, quantile=quantile)
