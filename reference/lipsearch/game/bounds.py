"""The theorems as formulas. The proofs import these constants; spec/bounds.md has the sums."""

from lipsearch.learners.errors import InputError
from lipsearch.learners.number import ZERO, Number, whole_number
from lipsearch.learners.plan import Plan, plan_of
from lipsearch.learners.scale import Scale
from lipsearch.learners.settings import MAX_HORIZON, Settings

CHECK_ROUNDS = 2
UNDOUBTED_ROUNDS = 4  # The most in a term that is not dubious, unless it follows a recheck.
RECHECKING_ROUNDS = 5  # The most in any term of the rechecking learner.


def safe_term_loss(scale: Scale) -> Number:
    """The most that a safe term loses in a cell wider than 1/T."""
    return 17 * scale.margin


def safe_round_loss(scale: Scale) -> Number:
    """The most that one safe round loses."""
    return 2 * scale.narrow


def search_loss(length: Number, scale: Scale) -> Number:
    """The most that an honest search loses from a range this long that holds the image."""
    return 4 * length if scale.rechecks else 3 * length / 2


def correction_loss(scale: Scale) -> Number:
    """The most that an heir of a corrupted term loses until it is safe or lied to."""
    return CHECK_ROUNDS * scale.ceiling.top + search_loss(scale.ceiling.top, scale)


def settled_round_loss(scale: Scale) -> Number:
    """What a round in a settled correcting cell may lose on top of `correction_loss`."""
    return 5 * scale.narrow / 4


def cheap_sale_loss(scale: Scale) -> Number:
    """The most that a pricing round loses unless lies are to blame."""
    return scale.narrow + scale.margin


def costly_sales_per_lie(scale: Scale) -> int:
    """How many pricing rounds one lie can push above `cheap_sale_loss`."""
    return scale.schedule + 1


def halvings(scale: Scale) -> int:
    """How many MidpointQueries make [0, top] narrow. Each halves len(Y) − 2δ."""
    ratio = (scale.ceiling.top - 2 * scale.margin) / (scale.narrow - 2 * scale.margin)
    return max(0, ratio.numerator // ratio.denominator).bit_length()


def term_rounds(scale: Scale) -> int:
    """The most rounds in any term at this scale."""
    if scale.rechecks:
        return RECHECKING_ROUNDS
    return max(UNDOUBTED_ROUNDS, CHECK_ROUNDS + halvings(scale))


def safe_loss(plan: Plan) -> Number:
    """Charge safe terms by the cell above some depth and by the round from it on."""
    settings, above, totals = plan.settings, ZERO, []
    for depth, scale in enumerate(plan.scales):
        totals.append(above + settings.horizon * safe_round_loss(scale))
        if plan.geometry.cuts(depth) >= settings.horizon:
            break
        above += plan.geometry.cuts(depth) ** settings.dimension * safe_term_loss(scale)
    return min(totals)


def corrupted_loss(plan: Plan, corruptions: int) -> Number:
    """A lie corrupts one term, each of whose rounds loses at most the top."""
    return corruptions * max(map(term_rounds, plan.scales)) * plan.scales[0].ceiling.top


def correcting_loss(plan: Plan, corruptions: int) -> Number:
    """A corrupted term has at most 2^d heirs."""
    settings, last = plan.settings, plan.scales[-1]
    heirs = corruptions << settings.dimension
    settled = settings.horizon * settled_round_loss(last) if heirs and last.at_floor else ZERO
    return heirs * correction_loss(last) + settled


def pricing_bound(plan: Plan, corruptions: int) -> Number:
    """Searches, checks and costly sales lose at most L each, and the other sales little."""
    settings, scale = plan.settings, plan.scales[0]
    runs = min(settings.grid**settings.dimension, settings.horizon) + corruptions
    checks = settings.horizon // (scale.schedule + 1)
    dear_rounds = runs * halvings(scale) + checks + corruptions * costly_sales_per_lie(scale)
    return dear_rounds * scale.ceiling.top + settings.horizon * cheap_sale_loss(scale)


def why_unproved(settings: Settings) -> str | None:
    """Why no theorem covers these settings, if none does."""
    if settings.reading == "printed":
        return "the theorems fail for the printed reading"
    if settings.learner.endswith("unchecked"):
        return "no bound is proved for the unchecked baselines"
    return None


def bound(settings: Settings, corruptions: int) -> Number | None:
    """The most that the learner loses in T rounds on an L-Lipschitz f into [0, L].

    None for the printed reading and the unchecked baselines, which no theorem here covers.
    """
    if not isinstance(settings, Settings):
        raise InputError("bound takes a Settings and a number of corruptions")
    corruptions = whole_number(corruptions, "corruptions", 0, MAX_HORIZON)
    if why_unproved(settings):
        return None
    plan = plan_of(settings)
    if settings.is_pricing:
        return pricing_bound(plan, corruptions)
    return safe_loss(plan) + corrupted_loss(plan, corruptions) + correcting_loss(plan, corruptions)
