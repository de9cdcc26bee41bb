"""What the games that were really played have covered."""

from typing import Any

from attrs import Factory, define

from lipsearch.files.numbers import approximate
from lipsearch.oracle.judge.verdicts import Judge
from lipsearch.shell.settings import Settings


@define
class Coverage:
    games: int = 0
    rounds: int = 0
    steps: set[str] = Factory(set)
    _settings: set[Settings] = Factory(set)
    _longest_game: int = 0
    _most_cells: int = 0

    def add(self, settings: Settings, judge: Judge) -> None:
        self.games, self.rounds = self.games + 1, self.rounds + judge.rounds
        self.steps |= judge.steps
        if judge.passed:
            self._settings.add(settings)
        self._longest_game = max(self._longest_game, judge.passed)
        self._most_cells = max(self._most_cells, judge.cells)

    def fields(self) -> dict[str, Any]:
        """The least and greatest of each setting, and the largest game."""
        if not self._settings:
            return {}
        values: dict[str, list[float]] = {
            "dimension": [each.dimension for each in self._settings],
            "lipschitz": [approximate(each.lipschitz) for each in self._settings],
            "horizon": [each.horizon for each in self._settings],
        }
        spans = {name: [min(seen), max(seen)] for name, seen in values.items()}
        return spans | {"longest_game": self._longest_game, "most_cells": self._most_cells}
