"""The staircases, one round at a time. What is not linear is sampled here; Coq proves it."""

from lipsearch.base.number import ZERO, Number
from lipsearch.cells.logic import either, every, implies, negate
from lipsearch.kernel.paper.ranges import CHECK_MAX
from lipsearch_proofs.lemma import false_neighbour, lemma, sampled
from lipsearch_proofs.statements.conditions import signal_is_honest, term_is_safe
from lipsearch_proofs.statements.staircase_cases import (
    SellerRoot,
    SellerRound,
    StairRoot,
    StairRound,
)
from lipsearch_proofs.statements.staircase_invariants import (
    STAIRS,
    is_good,
    reach,
    seller_is_well_formed,
    stair_is_well_formed,
)
from lipsearch_proofs.statements.staircase_potentials import (
    base,
    bits,
    costly_sales_ahead,
    few,
    other_rounds_ahead,
    rounds_ahead,
    safe_loss_ahead,
)

ABSOLUTE, NO_CEILING = "regret-staircase", "regret-staircase-no-ceiling"
PRICING = "regret-staircase-pricing"


@lemma(ABSOLUTE)
def the_first_stair_is_safe(case: StairRoot) -> bool:
    now = case.now
    return every(now.term.is_safe, now.stair.is_open, base(now) <= now.scale.ceiling.top)


@lemma(ABSOLUTE, given=[stair_is_well_formed])
def stair_guesses_stay_low(case: StairRound) -> bool:
    """So a round loses at most L, or with no ceiling 2L more than the highest base or value."""
    guess, ceiling = case.choice[1], case.now.scale.ceiling
    is_near_base = (guess == 0) | (guess <= base(case.now) + 2 * ceiling.top)
    return every(guess >= 0, is_near_base, implies(ceiling.top_is_sure, guess <= ceiling.top))


@lemma(ABSOLUTE, given=[*STAIRS, term_is_safe])
def safe_stair_rounds_lose_little(case: StairRound) -> bool:
    return case.loss <= reach(case.now) + case.now.spread


@false_neighbour(ABSOLUTE, given=[*STAIRS, term_is_safe])
def safe_stair_rounds_lose_at_most_the_reach(case: StairRound) -> bool:
    return case.loss <= reach(case.now)


@sampled(ABSOLUTE, given=[*STAIRS, term_is_safe, signal_is_honest])
def safe_stair_rounds_are_paid_for(case: StairRound) -> bool:
    left = ZERO if case.ends_term else safe_loss_ahead(case.next)
    return left >= 0 and case.loss + left <= safe_loss_ahead(case.now)


@sampled(ABSOLUTE, given=[stair_is_well_formed])
def stair_terms_end_in_time(case: StairRound) -> bool:
    """In at most 2·depth + 11 + h rounds, if no base is above h·L."""
    now, top = case.now, case.now.scale.ceiling.top
    after = None if case.ends_term else case.next
    height, depth = max(top, base(now), base(after or now)), bits(top, now.scale) - 3
    left = ZERO if after is None else rounds_ahead(after, height)
    return 1 <= left + 1 <= rounds_ahead(now, height) <= 2 * depth + 11 + height / top


def _lifts_by_at_most(case: StairRound, by_a_lie: Number) -> bool:
    """An heir's base is at most the min Y that it begins with, if that Y is one step long."""
    before, range_ = base(case.now), case.outcome.range
    is_short = implies(case.ends_term, range_.length <= case.now.scale.narrow)
    is_lifted = case.is_lie & (range_.low <= before + by_a_lie)
    is_low = either(range_.low <= before, range_.low <= case.now.image.high, is_lifted)
    return is_short & is_low


@lemma(NO_CEILING, given=[stair_is_well_formed])
def only_lies_lift_a_stair_above_f(case: StairRound) -> bool:
    """And by at most 2L each."""
    return _lifts_by_at_most(case, 2 * case.now.scale.ceiling.top)


@false_neighbour(NO_CEILING, given=[stair_is_well_formed])
def no_lie_lifts_a_stair(case: StairRound) -> bool:
    return _lifts_by_at_most(case, ZERO)


@lemma(PRICING)
def the_seller_begins_good(case: SellerRoot) -> bool:
    return is_good(case.now) & (case.now.count == 0)


def _is_costly(case: SellerRound, spreads: int = 2) -> bool:
    return case.is_sale and case.loss > spreads * case.now.spread + 2 * case.now.scale.narrow


@lemma(PRICING, given=[seller_is_well_formed])
def lies_pay_for_the_sellers_costly_sales(case: SellerRound) -> bool:
    """Honest rounds keep a cell good, and an honest sale at the end of a period makes it so."""
    before = costly_sales_ahead(case.now) - (1 if _is_costly(case) else 0)
    left = costly_sales_ahead(case.next)
    is_paid = (left <= before) | (case.is_lie & (left <= before + case.now.scale.schedule + 1))
    return is_paid & (left >= 0)


@false_neighbour(PRICING, given=[seller_is_well_formed, signal_is_honest])
def good_sales_lose_one_spread(case: SellerRound) -> bool:
    return implies(is_good(case.now), negate(_is_costly(case, spreads=1)))


def _ends_period(case: SellerRound) -> bool:
    return case.is_sale and case.outcome.move is CHECK_MAX


@lemma(PRICING, given=[seller_is_well_formed])
def the_seller_rises_rarely(case: SellerRound) -> bool:
    """A period takes τ₀ sales, and no price leaves [0, L]."""
    now, price = case.now, case.choice[1]
    spent = now.scale.schedule if _ends_period(case) else 0
    is_counted = spent + case.next.count == now.count + (1 if case.is_sale else 0)
    return every(is_counted, price >= 0, price <= now.scale.ceiling.top)


@sampled(PRICING, given=[seller_is_well_formed])
def the_sellers_other_rounds_are_few(case: SellerRound) -> bool:
    """At most 2Λ before its first period ends, and 3Λ in each later one."""
    now, left = case.now, other_rounds_ahead(case.next)
    earned = 3 * few(now.scale) if _ends_period(case) else 0
    at_first = other_rounds_ahead(SellerRoot(now.scale, now.image, now.spread).now)
    is_paid = left + (not case.is_sale) <= other_rounds_ahead(now) + earned
    return is_paid and left >= 0 and at_first <= 2 * few(now.scale)
