"""The theorems as formulas. Coq proves them as they are written; spec/bounds.md says how."""

from collections.abc import Callable
from operator import index

from lipsearch.base.number import ZERO, Number
from lipsearch.kernel.paper.plan import finest_depth, roots_of, scale_at
from lipsearch.kernel.paper.scale import Scale
from lipsearch.kernel.settings import Settings

Charge = Callable[[Scale], Number]

CHECK_ROUNDS = 2
UNDOUBTED_ROUNDS = 4  # The most in a safe term, and in any of `absolute` that is not dubious.
RECHECKING_ROUNDS = 5  # The most in any term of the rechecking learner.


def safe_term_loss(scale: Scale) -> Number:
    """The most that a safe term loses in a cell wider than 1/T."""
    return 17 * scale.margin


def safe_round_loss(scale: Scale) -> Number:
    """The most that one safe round loses."""
    return 2 * scale.narrow


def unchecked_cell_loss(scale: Scale) -> Number:
    """The most that the absolute baseline loses in a cell wider than 1/T, if nobody lies."""
    return 13 * scale.margin / 2


def unchecked_round_loss(scale: Scale) -> Number:
    """The most that one round of the absolute baseline loses, if nobody lies."""
    return scale.narrow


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
    excess = scale.ceiling.top - 2 * scale.margin
    return max(0, excess // (scale.narrow - 2 * scale.margin)).bit_length()


def term_rounds(scale: Scale) -> int:
    """The most rounds in any term at this scale."""
    if scale.rechecks:
        return RECHECKING_ROUNDS
    return max(UNDOUBTED_ROUNDS, CHECK_ROUNDS + halvings(scale))


def cells_at(settings: Settings, depth: int) -> int:
    """How many cells of this depth the cube has."""
    return index((roots_of(settings) << depth) ** settings.dimension)


def loss_by_depth(settings: Settings, per_cell: Charge, per_round: Charge) -> Number:
    """Charge by the cell above some depth and by the round from it on, at the best depth."""
    return min(
        sum((cells_at(settings, h) * per_cell(scale_at(settings, h)) for h in range(depth)), ZERO)
        + settings.horizon * per_round(scale_at(settings, depth))
        for depth in range(finest_depth(settings) + 1)
    )


def safe_loss(settings: Settings) -> Number:
    """The most that all safe rounds lose."""
    return loss_by_depth(settings, safe_term_loss, safe_round_loss)


def longest_term(settings: Settings) -> int:
    """The most rounds in a term at any depth. No cell below the finest has a longer one."""
    return max(term_rounds(scale_at(settings, h)) for h in range(finest_depth(settings) + 1))


def corrupted_loss(settings: Settings, corruptions: int) -> Number:
    """A lie corrupts one term, each of whose rounds loses at most the top."""
    return corruptions * longest_term(settings) * scale_at(settings, 0).ceiling.top


def correcting_loss(settings: Settings, corruptions: int) -> Number:
    """A corrupted term has at most 2^d heirs."""
    finest = scale_at(settings, finest_depth(settings))
    heirs = corruptions << settings.dimension
    may_settle = corruptions > 0 and finest.at_floor
    settled = settings.horizon * settled_round_loss(finest) if may_settle else ZERO
    return heirs * correction_loss(finest) + settled


def absolute_bound(settings: Settings, corruptions: int) -> Number:
    """Every round is safe, corrupted or correcting."""
    lies_cost = corrupted_loss(settings, corruptions) + correcting_loss(settings, corruptions)
    return safe_loss(settings) + lies_cost


def pricing_bound(settings: Settings, corruptions: int) -> Number:
    """Searches, checks and costly sales lose at most L each, and the other sales little."""
    scale = scale_at(settings, 0)
    runs = min(cells_at(settings, 0), settings.horizon) + corruptions
    checks = settings.horizon // (scale.schedule + 1)
    dear_rounds = runs * halvings(scale) + checks + corruptions * costly_sales_per_lie(scale)
    return dear_rounds * scale.ceiling.top + settings.horizon * cheap_sale_loss(scale)


def baseline_bound(settings: Settings) -> Number:
    """The most that an unchecked baseline loses if nobody lies."""
    if not settings.is_pricing:
        return loss_by_depth(settings, unchecked_cell_loss, unchecked_round_loss)
    scale = scale_at(settings, 0)
    searches = min(cells_at(settings, 0), settings.horizon) * halvings(scale)
    return searches * scale.ceiling.top + settings.horizon * cheap_sale_loss(scale)


def regret_bound(settings: Settings, corruptions: int) -> Number:
    """The bound of the learner's theorem. It holds unless `why_unproved` objects."""
    if settings.traits.is_baseline:
        return baseline_bound(settings)
    if settings.is_pricing:
        return pricing_bound(settings, corruptions)
    return absolute_bound(settings, corruptions)


def near_tie_loss(settings: Settings, corruptions: int) -> Number:
    """What near ties can add: a search may take one more query, from a longer range."""
    runs = min(cells_at(settings, 0), settings.horizon) + corruptions if settings.is_pricing else 0
    return regret_bound(settings, corruptions) / 2 + runs * settings.lipschitz


def rounding_loss(settings: Settings, tolerance: Number, slips: int) -> Number:
    """What a program's guesses may lose beyond the exact ones."""
    return (slips + 2 * tolerance * settings.horizon) * settings.lipschitz


def conforming_bound(
    settings: Settings, tolerance: Number, lies: int, slips: int, is_bent: bool
) -> Number:
    """The bound for a program that conforms. At the tolerance 0 it is `regret_bound`.

    A slip is a round in which rounding puts the guess on the other side of the value. `is_bent`
    says whether any near tie went the other way.
    """
    ties = near_tie_loss(settings, lies + slips) if is_bent else ZERO
    return regret_bound(settings, lies + slips) + ties + rounding_loss(settings, tolerance, slips)


def why_unproved(settings: Settings, corruptions: int) -> str | None:
    """Why no theorem covers a game with these settings and lies, if none does."""
    if settings.reading == "printed":
        return "the theorems fail for the printed reading"
    if settings.traits.is_baseline and corruptions:
        return "the unchecked baselines have a bound only if nobody lies"
    return None
