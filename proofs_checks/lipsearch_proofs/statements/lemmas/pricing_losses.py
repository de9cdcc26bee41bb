"""pricing-run-loss and regret-pricing, as one inequality per round. These count rounds."""

from lipsearch.cells.logic import every
from lipsearch.game import bounds
from lipsearch.kernel.paper.ranges import CHECK_MAX, EXPLOIT, SEARCH, whole
from lipsearch_proofs.lemma import false_neighbour, lemma
from lipsearch_proofs.statements.cases import PricingRoot, PricingRound
from lipsearch_proofs.statements.invariants import (
    PRICING,
    halves_excess,
)
from lipsearch_proofs.statements.potentials import costly_sales_ahead

RUN, REGRET = "pricing-run-loss", "regret-pricing"


def is_costly(case: PricingRound) -> bool:
    """A pricing round that loses more than the ready width and a margin."""
    return case.choice[0] is EXPLOIT and case.loss > bounds.cheap_sale_loss(case.now.scale)


@lemma(RUN)
def runs_start_with_no_debt(case: PricingRoot) -> bool:
    return (costly_sales_ahead(case.now) == 0) & (case.now.cell.count == 0)


@lemma(RUN, given=PRICING)
def lies_pay_for_costly_sales(case: PricingRound) -> bool:
    """A run leaves no debt to the next."""
    spent = 1 if is_costly(case) else 0
    earned = bounds.costly_sales_per_lie(case.now.scale) if case.is_lie else 0
    left = costly_sales_ahead(case.next)
    is_cleared = left == 0 if case.is_surprise else left >= 0
    return is_cleared & (spent + left <= costly_sales_ahead(case.now) + earned)


@false_neighbour(RUN, given=PRICING)
def only_lying_rounds_are_costly(case: PricingRound) -> bool:
    return case.is_lie or case.is_surprise or not is_costly(case)


@lemma(REGRET, given=PRICING)
def checks_are_rare(case: PricingRound) -> bool:
    """A check takes τ₀ + 1 rounds to earn, and no round loses more than the top."""
    now = case.now
    spent = now.scale.schedule + 1 if case.choice[0] is CHECK_MAX else 0
    is_earned = spent + case.next.cell.count <= now.cell.count + 1
    return is_earned & (case.loss <= now.scale.ceiling.top)


@lemma(REGRET, given=PRICING)
def each_run_searches_once(case: PricingRound) -> bool:
    """Searching halves len(Y) − 2δ. After that Y stands until a surprise makes it [0, top]."""
    before, after, scale = case.now.cell.range, case.next.cell.range, case.now.scale
    if case.choice[0] is SEARCH:
        return every(not case.is_surprise, halves_excess(before, after, scale))
    return after == (whole(scale) if case.is_surprise else before)


@false_neighbour(REGRET, given=PRICING)
def checks_come_every_schedule_rounds(case: PricingRound) -> bool:
    """Erratum check-period."""
    return case.next.cell.count < case.now.scale.schedule
