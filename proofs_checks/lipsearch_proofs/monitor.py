"""Checks the lemmas against a game while it is played."""

from collections import Counter, defaultdict
from functools import cache

import lipsearch_proofs.statements.lemmas  # noqa: F401
from lipsearch.game.functions import images_of
from lipsearch.game.play import Round, Synthetic
from lipsearch.learners.plan import Plan, plan_of
from lipsearch_proofs.followers import FOLLOWERS, ImageOf
from lipsearch_proofs.lemma import CONDITIONS, REGISTRY, Case, Lemma, Predicate, Violation

WHATEVER_THE_VALUES = ("well-formed", "range-shrinks", "bisects-fast")


class Monitor:
    """Without `image_of` the values are not Lipschitz, and only `WHATEVER_THE_VALUES` apply."""

    def __init__(self, plan: Plan, image_of: ImageOf | None) -> None:
        self.follower = FOLLOWERS[plan.settings.learner](plan, image_of)
        self._must_be_legal = image_of is not None and plan.settings.reading == "repaired"
        self._lemmas = _lemmas_by_case(is_lipschitz=image_of is not None)
        self.checks: Counter[str] = Counter()
        self.loss_by_kind = self.follower.loss_by_kind

    def check(self, round_: Round) -> None:
        """Raise Violation if a lemma fails. Give it every round, in order."""
        try:
            for case in self.follower.cases_of(round_):
                self._check(case)
        except Violation as violation:
            raise Violation(f"round {round_.state.rounds}: {violation}") from None

    def _check(self, case: Case) -> None:
        if self._must_be_legal and not case.is_legal:
            raise Violation("the game has left the cases that the proofs cover")
        for lemma, conditions in self._lemmas[type(case)]:
            if all(condition(case) for condition in conditions):
                self.checks[lemma.claim] += 1
                if not lemma.statement(case):
                    raise Violation(f"{lemma.claim} fails (lemma {lemma.name})")


@cache
def _lemmas_by_case(is_lipschitz: bool) -> dict[type, list[tuple[Lemma, list[Predicate]]]]:
    """A lemma is passed over for its conditions alone: the invariants must hold in any game."""
    table = defaultdict(list)
    for lemma in REGISTRY.values():
        if not lemma.is_neighbour and (is_lipschitz or lemma.claim in WHATEVER_THE_VALUES):
            conditions = [part for part in lemma.assumptions if part in CONDITIONS]
            table[lemma.case_type].append((lemma, conditions))
    return table


def monitor_for(game: Synthetic) -> Monitor:
    plan = plan_of(game.settings)
    return Monitor(plan, images_of(game.truth(), plan.geometry))
