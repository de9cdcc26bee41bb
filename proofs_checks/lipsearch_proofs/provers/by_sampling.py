"""Test a lemma with Hypothesis, on reachable cases with a few fields disturbed."""

from typing import Any

import attrs
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from lipsearch.base.number import Number
from lipsearch_proofs.lemma import Lemma
from lipsearch_proofs.provers.finding import REFUTED, TESTED, UNKNOWN, Finding
from lipsearch_proofs.witnesses import reachable

EXAMPLES = 150
Path = tuple[str, ...]


def _leaves(value: Any) -> list[Path]:
    if not attrs.has(type(value)):
        return [()]
    names = [field.name for field in attrs.fields(type(value))]
    return [(name, *rest) for name in names for rest in _leaves(getattr(value, name))]


def _disturbed(value: Any, path: Path, amount: int) -> Any:
    if path:
        part = _disturbed(getattr(value, path[0]), path[1:], amount)
        return attrs.evolve(value, **{path[0]: part})
    if isinstance(value, bool):
        return not value
    return value + amount if isinstance(value, int) else value * Number(16 + amount, 16)


def decide(lemma: Lemma, seconds: float) -> Finding:
    """The best that sampling can say is `tested`."""
    starts = list(filter(lemma.applies, reachable()[lemma.case_type]))
    if not starts:
        return Finding(UNKNOWN, "no case meets the precondition")
    changes = st.tuples(st.sampled_from(_leaves(starts[0])), st.integers(-8, 8))
    tried: list[Any] = []

    @settings(
        max_examples=EXAMPLES,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(st.integers(0, len(starts) - 1), st.lists(changes, max_size=6))
    def sample(start: int, changes: list[tuple[Path, int]]) -> None:
        case = starts[start]
        for path, amount in changes:
            changed = _disturbed(case, path, amount)
            case = changed if lemma.applies(changed) else case
        tried.append(case)

    sample()
    for case in tried + starts:
        if not lemma.statement(case):
            return Finding(REFUTED, f"false for {case}")
    return Finding(TESTED, f"{len(tried) + len(starts)} cases")
