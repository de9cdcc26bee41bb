"""Runs a prover over lemmas, and turns its findings into the status of claims."""

import importlib
import os
import time
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import Any

from attrs import evolve, frozen

from lipsearch.game.runtime import in_parallel
from lipsearch_proofs.errata import Erratum
from lipsearch_proofs.lemma import REGISTRY, Lemma
from lipsearch_proofs.provers.finding import PROVED, REFUTED, TESTED, UNKNOWN, Finding
from lipsearch_proofs.statements.claims import Claim
from lipsearch_proofs.witnesses import witness

_PROVERS = {"crosshair": "by_crosshair", "cvc5": "by_cvc5", "hypothesis": "by_sampling"}
_WORST_FIRST = (REFUTED, UNKNOWN, TESTED, PROVED)


@frozen
class Result:
    """One lemma's finding, the time it took, and whether a real game meets its precondition."""

    name: str
    finding: Finding
    seconds: float
    has_witness: bool

    @property
    def status(self) -> str:
        """What this result lets a claim say. A neighbour that stands puts the prover in doubt."""
        if REGISTRY[self.name].is_neighbour:
            return PROVED if self.finding.status == REFUTED else UNKNOWN
        return self.finding.status if self.has_witness or self.is_refuted else UNKNOWN

    @property
    def is_refuted(self) -> bool:
        return self.finding.status == REFUTED


def lemmas_for(claims: Iterable[Claim], solver: str) -> list[Lemma]:
    """Sampling may well miss a neighbour's counterexample, so it is not asked for one."""
    needed = dict.fromkeys(lemma for claim in claims for lemma in claim.lemmas)
    return [lemma for lemma in needed if not (lemma.is_neighbour and solver == "hypothesis")]


def examine(name: str, solver: str, seconds: float) -> Result:
    prover = importlib.import_module(f"lipsearch_proofs.provers.{_PROVERS[solver]}")
    began = time.monotonic()
    finding: Finding = prover.decide(REGISTRY[name], seconds)
    took = time.monotonic() - began
    try:
        has_witness = witness(REGISTRY[name]) is not None
    except Exception as error:  # A broken transition must give a status, not a traceback.
        has_witness = False
        finding = evolve(finding, detail=finding.detail or f"a witness game raised {error!r}")
    return Result(name, finding, took, has_witness)


def examine_all(lemmas: list[Lemma], solver: str, seconds: float) -> Iterator[Result]:
    """Results as they come in, from all cores."""
    work = partial(examine, solver=solver, seconds=seconds)
    return in_parallel(work, [lemma.name for lemma in lemmas], min(os.cpu_count() or 1, 8))


def claim_report(claim: Claim, results: Mapping[str, Result]) -> dict[str, Any]:
    """A claim is as weak as the weakest lemma that it needs."""
    needed = [results[lemma.name] for lemma in claim.lemmas if lemma.name in results]
    own = [result for result in needed if REGISTRY[result.name].claim == claim.id]
    return {
        "id": claim.id,
        "status": min((result.status for result in needed), key=_WORST_FIRST.index),
        "meaning": claim.meaning,
        "on_paper": claim.on_paper,
        "rests_on": list(claim.rests_on),
        "seconds": round(sum(result.seconds for result in own), 2),
        "lemmas": [_lemma_report(result) for result in own],
    }


def _lemma_report(result: Result) -> dict[str, Any]:
    return {
        "name": result.name,
        "is_false_neighbour": REGISTRY[result.name].is_neighbour,
        "status": result.finding.status,
        "paths": result.finding.paths,
        "has_witness": result.has_witness,
    }


def erratum_report(erratum: Erratum) -> dict[str, Any]:
    printed_fails, printed = erratum.sight("printed")
    repaired_fails, repaired = erratum.sight("repaired")
    return {
        "id": erratum.id,
        "status": "reproduced" if printed_fails and not repaired_fails else "missing",
        "meaning": erratum.meaning,
        "printed": printed,
        "repaired": repaired,
        "replay": erratum.command("printed"),
        "replay_repaired": erratum.command("repaired"),
    }
