"""All that a game does differently for the paper's learners and for the chaining ones."""

from collections.abc import Callable, Mapping
from random import Random

from attrs import frozen

from lipsearch.base.errors import InputError
from lipsearch.game import adversaries, contexts
from lipsearch.game.adversaries import Adversary
from lipsearch.game.functions import Function
from lipsearch.game.judges import ChainingJudge, Judge
from lipsearch.kernel.paper.plan import plan_of
from lipsearch.shell.settings import Settings


@frozen
class Family:
    adversaries: Mapping[str, type[Adversary]]
    make_picker: Callable[[str, Settings, Function, Random], contexts.Picker]
    judge: type[Judge]

    def adversary(self, name: str) -> type[Adversary]:
        if name not in self.adversaries:
            raise InputError(
                f"the adversary {name} lies about checks, and a chaining learner makes none: "
                f"choose one of {', '.join(self.adversaries)}"
            )
        return self.adversaries[name]


def _paper_picker(name: str, settings: Settings, f: Function, random: Random) -> contexts.Picker:
    return contexts.make_picker(name, plan_of(settings), f, random)


PAPER = Family(adversaries.BY_NAME, _paper_picker, Judge)
CHAINING = Family(adversaries.WITHOUT_CHECKS, contexts.make_chaining_picker, ChainingJudge)


def family_of(settings: Settings) -> Family:
    return CHAINING if settings.is_chaining else PAPER


def unused_by(settings: Settings) -> tuple[str, ...]:
    """The optional settings that have no effect on a learner."""
    if settings.is_chaining:
        return "floor", "grid", "schedule", "ready"
    return (
        ("floor", "quantile") if settings.is_pricing else ("grid", "schedule", "ready", "quantile")
    )
