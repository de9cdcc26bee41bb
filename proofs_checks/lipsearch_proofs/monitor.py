"""Checks the lemmas against a game while it is played."""

from collections import Counter, defaultdict
from collections.abc import Callable
from functools import cache, partial

import lipsearch_proofs.statements.lemmas  # noqa: F401
from lipsearch.game.functions import images_of
from lipsearch.game.play import Round, Synthetic
from lipsearch.kernel.settings import Family
from lipsearch.shell.settings import Settings
from lipsearch_proofs.chaining_follower import ChainingFollower
from lipsearch_proofs.followers import Follower, Images, cell_follower
from lipsearch_proofs.lemma import CONDITIONS, REGISTRY, Case, Lemma, Predicate, Violation
from lipsearch_proofs.statements.induction import OBLIGATIONS

_FOLLOWERS: dict[Family, Callable[[Settings, Images], Follower]] = {
    Family.PAPER: cell_follower,
    Family.CHAINING: lambda settings, _: ChainingFollower(settings),
}
WHATEVER_THE_VALUES = {  # Whole claims, and single lemmas.
    *("well-formed", "range-shrinks", "bisects-fast"),
    *(*OBLIGATIONS["stair_is_well_formed"], "stair_guesses_stay_low", "stair_terms_end_in_time"),
    *OBLIGATIONS["seller_is_well_formed"],
    *("the_seller_rises_rarely", "the_sellers_other_rounds_are_few"),
}


class Monitor:
    """If `images` gives None, the values are not Lipschitz: only `WHATEVER_THE_VALUES` apply."""

    def __init__(self, settings: Settings, images: Images) -> None:
        self.follower = _FOLLOWERS[settings.traits.family](settings, images)
        is_covered = self.follower.is_covered
        self._must_be_legal = is_covered and settings.reading == "repaired"
        self._lemmas = _lemmas_by_case(is_lipschitz=is_covered)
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
        applies = is_lipschitz or WHATEVER_THE_VALUES & {lemma.claim, lemma.name}
        if applies and not lemma.is_neighbour:
            conditions = [part for part in lemma.assumptions if part in CONDITIONS]
            table[lemma.case_type].append((lemma, conditions))
    return table


def monitor_for(game: Synthetic) -> Monitor:
    return Monitor(game.settings, partial(images_of, game.truth()))
