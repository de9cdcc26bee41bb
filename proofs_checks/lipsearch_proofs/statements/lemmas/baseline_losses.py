"""The regret of the two unchecked baselines with no lies, as one inequality per round."""

from lipsearch.base.number import ZERO
from lipsearch.game import bounds
from lipsearch.kernel.paper.ranges import SEARCH
from lipsearch_proofs.lemma import Predicate, false_neighbour, lemma
from lipsearch_proofs.statements.cases import BaselineRound
from lipsearch_proofs.statements.conditions import (
    cell_is_wide,
    loss_is_absolute,
    loss_is_pricing,
    nobody_has_lied,
)
from lipsearch_proofs.statements.invariants import (
    SOUND_BASELINE,
    baseline_is_tight,
    honest_baseline_holds_image,
)
from lipsearch_proofs.statements.potentials import unchecked_potential

ABSOLUTE, SELLER = "regret-absolute-unchecked", "regret-pricing-unchecked"
HONEST: list[Predicate] = [*SOUND_BASELINE, honest_baseline_holds_image, nobody_has_lied]
HONEST_ABSOLUTE = [*HONEST, baseline_is_tight, loss_is_absolute]


@lemma(ABSOLUTE, given=[*HONEST_ABSOLUTE, cell_is_wide])
def unchecked_rounds_are_paid_for(case: BaselineRound) -> bool:
    """However a wide cell came about, it has at most 6.5δ to lose until it splits."""
    potential = unchecked_potential(case.now)
    left = ZERO if case.next is None else unchecked_potential(case.next)
    is_bounded = (potential >= 0) & (potential <= bounds.unchecked_cell_loss(case.now.scale))
    return is_bounded & (case.loss + left <= potential)


@lemma(ABSOLUTE, given=HONEST_ABSOLUTE)
def unchecked_rounds_lose_little(case: BaselineRound) -> bool:
    """At any depth, the floor included."""
    return case.loss <= bounds.unchecked_round_loss(case.now.scale)


@false_neighbour(ABSOLUTE, given=[*SOUND_BASELINE, baseline_is_tight, loss_is_absolute])
def unchecked_rounds_lose_little_after_lies(case: BaselineRound) -> bool:
    return case.loss <= bounds.unchecked_round_loss(case.now.scale)


@lemma(SELLER, given=[*HONEST, loss_is_pricing])
def unchecked_sales_are_cheap(case: BaselineRound) -> bool:
    """Only a search loses more than `cheap_sale_loss`, and then at most the top."""
    scale = case.now.scale
    most = scale.ceiling.top if case.choice[0] is SEARCH else bounds.cheap_sale_loss(scale)
    return case.loss <= most


@false_neighbour(SELLER, given=[*SOUND_BASELINE, loss_is_pricing])
def unchecked_sales_are_cheap_after_lies(case: BaselineRound) -> bool:
    return case.choice[0] is SEARCH or case.loss <= bounds.cheap_sale_loss(case.now.scale)
