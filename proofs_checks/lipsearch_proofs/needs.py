"""Everything that must be checked before a claim may be said to hold."""

from collections.abc import Iterator

from attrs import frozen

import lipsearch_proofs.statements.lemmas
import lipsearch_proofs.statements.tested  # noqa: F401
from lipsearch_proofs.lemma import CONDITIONS, INVARIANTS, REGISTRY
from lipsearch_proofs.statements.claims import CLAIMS, Claim
from lipsearch_proofs.statements.induction import OBLIGATIONS


@frozen
class Need:
    """A lemma or a test. If nothing states it, it is needed all the same, and so it fails."""

    claim: str
    name: str
    is_test: bool = False

    @property
    def is_neighbour(self) -> bool:
        return self.name in REGISTRY and REGISTRY[self.name].is_neighbour


def needs_of(claim: Claim) -> list[Need]:
    """What it rests on, what it names, and the proof of every invariant that those assume."""
    found = dict.fromkeys(need for other in claim.rests_on for need in needs_of(CLAIMS[other]))
    found |= dict.fromkeys(Need(claim.id, name, is_test=True) for name in claim.tests)
    names = [*claim.lemmas, *(name for name, one in REGISTRY.items() if one.claim == claim.id)]
    for name in names:
        if name in OBLIGATIONS:
            names += OBLIGATIONS[name]
            continue
        need = Need(REGISTRY[name].claim if name in REGISTRY else claim.id, name)
        if need not in found:
            found[need] = None
            names += _assumed_by(need)
    return list(found)


def _assumed_by(need: Need) -> Iterator[str]:
    """A false neighbour establishes nothing, so it may assume what it likes."""
    if need.name in REGISTRY and not need.is_neighbour:
        for part in REGISTRY[need.name].assumptions:
            if part not in CONDITIONS:
                name = part.__name__
                is_declared = name in INVARIANTS and INVARIANTS[name].holds is part
                yield name if is_declared else f"{name}, assumed by {need.name}"
