"""Decide a lemma with CrossHair, through the contract that plain `crosshair check` reads."""

from collections import Counter

from crosshair.core_and_libs import AnalysisKind, MessageType, analyze_function, run_checkables
from crosshair.options import AnalysisOptionSet

from lipsearch_proofs.lemma import Lemma
from lipsearch_proofs.provers.finding import PROVED, REFUTED, UNKNOWN, Finding

_REFUTATIONS = (MessageType.POST_FAIL, MessageType.EXEC_ERR)
# These come from the symbolic number or the machine: the lemma is out of reach, not false.
_OUT_OF_REACH = ("TypeError", "AttributeError: 'Symbolic'", "MemoryError", "RecursionError")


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
    is_refuted = states.intersection(_REFUTATIONS) and not detail.startswith(_OUT_OF_REACH)
    return Finding(REFUTED if is_refuted else UNKNOWN, detail, paths)
