"""All that a game does differently for the paper's learners, the staircases and chaining."""

from collections.abc import Callable, Mapping
from random import Random

from attrs import evolve, frozen

from lipsearch.base.errors import InputError
from lipsearch.game import adversaries, contexts, moves
from lipsearch.game.adversaries import Adversary
from lipsearch.game.functions import Function
from lipsearch.game.judges import ChainingJudge, Judge, StaircaseJudge
from lipsearch.kernel.settings import Family, Traits
from lipsearch.shell.settings import Settings
from lipsearch.shell.state import Query, State


@frozen
class FamilyInPlay:
    adversaries: Mapping[str, type[Adversary]]
    make_picker: Callable[[str, Settings, Function, Random], contexts.Picker]
    judge: type[Judge]
    raises_alarm: Callable[[Query, bool, State], bool]
    absolute_settings: tuple[str, ...]  # The optional settings that its absolute learners use,
    pricing_settings: tuple[str, ...]  # and those that its sellers use.

    def adversary(self, name: str) -> type[Adversary]:
        if name not in self.adversaries:
            raise InputError(
                f"the adversary {name} lies about checks, and a chaining learner makes none: "
                f"choose one of {', '.join(self.adversaries)}"
            )
        return self.adversaries[name]


PAPER = FamilyInPlay(
    adversaries.BY_NAME,
    contexts.make_paper_picker,
    Judge,
    moves.raises_alarm,
    absolute_settings=("floor",),
    pricing_settings=("grid", "schedule", "ready"),
)
STAIRCASE = evolve(
    PAPER, judge=StaircaseJudge, absolute_settings=(), pricing_settings=("grid", "schedule")
)
CHAINING = FamilyInPlay(
    adversaries.WITHOUT_CHECKS,
    contexts.make_chaining_picker,
    ChainingJudge,
    raises_alarm=lambda *_: False,
    absolute_settings=("quantile",),
    pricing_settings=("quantile",),
)
_FAMILIES = {Family.PAPER: PAPER, Family.CHAINING: CHAINING}
_OPTIONAL = ("floor", "grid", "schedule", "ready", "quantile")


def family_of(settings: Settings) -> FamilyInPlay:
    return STAIRCASE if settings.traits.is_staircase else _FAMILIES[settings.traits.family]


def needs_no_slope(traits: Traits) -> bool:
    """Whether L is only a ceiling to the learner."""
    return traits.is_staircase or traits.family is Family.CHAINING


def unused_by(settings: Settings) -> tuple[str, ...]:
    """The optional settings that have no effect on a learner."""
    family = family_of(settings)
    used = family.pricing_settings if settings.is_pricing else family.absolute_settings
    return tuple(name for name in _OPTIONAL if name not in used)
