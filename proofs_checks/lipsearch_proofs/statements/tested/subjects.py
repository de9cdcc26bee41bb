"""The learners that a test plays, by the claim that asks for it."""

from lipsearch_proofs.statements.spec.settings import CHAINING, PAPER, STAIRCASES

NO_CEILING = "regret-staircase-no-ceiling"
LEARNERS_OF = {
    "well-formed": PAPER,
    "regret-chaining-number": CHAINING,
    "regret-staircase": ("absolute-staircase",),
    NO_CEILING: ("absolute-staircase",),
    "regret-staircase-pricing": ("pricing-staircase",),
    "conforming-play": PAPER,
    "conforming-chaining": CHAINING,
    "conforming-staircase": STAIRCASES,
}
