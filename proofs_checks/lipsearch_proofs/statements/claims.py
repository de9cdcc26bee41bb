"""The claims: what each means, what it rests on, and which step of it is argued on paper."""

from attrs import frozen

import lipsearch_proofs.statements.lemmas  # noqa: F401
from lipsearch_proofs.lemma import REGISTRY, Lemma


@frozen
class Claim:
    id: str
    meaning: str
    rests_on: tuple[str, ...] = ("well-formed",)
    on_paper: str | None = None  # Beyond the induction over rounds, which every claim needs.

    @property
    def own_lemmas(self) -> list[Lemma]:
        return [lemma for lemma in REGISTRY.values() if lemma.claim == self.id]

    @property
    def lemmas(self) -> list[Lemma]:
        """Its own lemmas and those of all that it rests on. It holds only if they all do."""
        inherited = [lemma for other in self.rests_on for lemma in CLAIMS[other].lemmas]
        return list(dict.fromkeys(inherited + self.own_lemmas))


_ABSOLUTE_LOSSES = ("corrupted-loss", "correcting-loss", "safe-loss")
_ADD_UP = "add up the three kinds of loss"

CLAIMS = {
    claim.id: claim
    for claim in (
        Claim("well-formed", "ranges are never empty and stay within [0, top]", ()),
        Claim("range-shrinks", "a query leaves 1/2 to 3/4 of a range, lie or no lie"),
        Claim(
            "range-keeps-image", "an honest query never cuts f out of a range", ("range-shrinks",)
        ),
        Claim(
            "bisects-fast",
            "a cell splits or settles in 4 rounds, or 2 + log2(top·T/L) if dubious",
            ("range-shrinks",),
            "count the halvings",
        ),
        Claim(
            "correcting-repairs",
            "a cell that hears no lie hands on a range that holds f",
            ("range-keeps-image",),
        ),
        Claim("safe-never-dubious", "a safe cell is never marked dubious", ("correcting-repairs",)),
        Claim(
            "safe-bisects-fast",
            "a safe cell splits or settles within 4 rounds",
            ("safe-never-dubious",),
        ),
        Claim("surprises-at-most-c", "the seller is surprised at most once per lie"),
        Claim(
            "corrupted-loss",
            "corrupted cells lose O(L log T) per lie",
            ("bisects-fast",),
            "multiply terms, rounds and loss per round",
        ),
        Claim(
            "correcting-loss",
            "correcting cells lose O(2^d L) per lie",
            ("correcting-repairs",),
            "sum over the heirs of corrupted terms",
        ),
        Claim(
            "safe-loss",
            "a safe cell loses at most 17 margins",
            ("safe-bisects-fast",),
            "sum over cells and depths",
        ),
        Claim(
            "pricing-run-loss",
            "a lie makes at most τ₀ + 1 sales costly",
            ("surprises-at-most-c",),
            "multiply rounds and loss per round",
        ),
        Claim(
            "regret-absolute-1d", "Algorithm 1 loses L·O((C + 1) log T)", _ABSOLUTE_LOSSES, _ADD_UP
        ),
        Claim(
            "regret-absolute-nd",
            "Algorithm 4 loses L·O_d(C log T + T^((d−1)/d))",
            _ABSOLUTE_LOSSES,
            _ADD_UP,
        ),
        Claim(
            "regret-pricing",
            "Algorithm 3 loses L·Õ(T^(d/(d+1)) + C·T^(1/(d+1)))",
            ("pricing-run-loss", "range-shrinks"),
            "count the halvings; sum over cells and runs",
        ),
        Claim(
            "regret-pricing-known-budget",
            "knowing C, the seller loses L·Õ(T^(d/(d+1)) + √(TC))",
            ("regret-pricing",),
            "put τ₀ = ⌈√(T/C)⌉ into regret-pricing",
        ),
        Claim(
            "rechecking-matches-absolute",
            "with no lies, rechecking changes no guess",
            ("safe-bisects-fast",),
        ),
        Claim(
            "regret-rechecking",
            "rechecking loses L·O(C + log T) for d = 1; L·O_d(C + T^((d−1)/d)) above",
            (*_ABSOLUTE_LOSSES, "rechecking-matches-absolute"),
            _ADD_UP,
        ),
        Claim(
            "lower-bound-unknown-budget",
            "any seller with regret R at C = 0 loses TL/2 − R to 2R/L lies",
            (),
            "count the high prices",
        ),
        Claim(
            "lower-bound-known-budget",
            "any seller expects to lose L·√(CT)/8",
            ("lower-bound-unknown-budget",),
            "count the high prices; take the expectation",
        ),
        Claim(
            "lower-bound-coin-flips",
            "any learner expects to lose CL/2, or CL/4 in pricing",
            (),
            "sum over the first C rounds",
        ),
    )
}
