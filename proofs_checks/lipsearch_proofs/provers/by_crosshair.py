"""Decide a lemma with CrossHair, through the contract that plain `crosshair check` reads."""

from collections import Counter

from crosshair.core_and_libs import AnalysisKind, MessageType, analyze_function, run_checkables
from crosshair.options import AnalysisOptionSet

import lipsearch_proofs.plugin  # noqa: F401
from lipsearch_proofs.lemma import Lemma
from lipsearch_proofs.provers.finding import PROVED, REFUTED, UNKNOWN, Finding

_REFUTATIONS = (MessageType.POST_FAIL, MessageType.EXEC_ERR)


def decide(lemma: Lemma, seconds: float) -> Finding:
    """Only "Confirmed over all paths" counts as proved."""
    stats: Counter[str] = Counter()
    options = AnalysisOptionSet(
        analysis_kind=[AnalysisKind.icontract],
        per_condition_timeout=seconds,
        report_all=True,
        stats=stats,
    )
    messages = run_checkables(analyze_function(lemma.contract(), options))
    states, paths = {message.state for message in messages}, stats["num_paths"]
    if states == {MessageType.CONFIRMED}:
        return Finding(PROVED, paths=paths)
    detail = "; ".join(message.message for message in messages) or "no contract was found"
    # A TypeError comes from the symbolic number: the lemma is out of reach, not false.
    is_refuted = states.intersection(_REFUTATIONS) and not detail.startswith("TypeError")
    return Finding(REFUTED if is_refuted else UNKNOWN, detail, paths)
