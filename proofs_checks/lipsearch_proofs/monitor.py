"""Checks the lemmas against a game while it is played, and holds the game's ghost state."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator

from lipsearch.game.bounds import term_rounds
from lipsearch.game.functions import images_of
from lipsearch.game.ghost import Runs, Term
from lipsearch.game.play import Round, Synthetic
from lipsearch.learners import absolute, pricing
from lipsearch.learners.errors import LipsearchError
from lipsearch.learners.geometry import Address
from lipsearch.learners.number import Number
from lipsearch.learners.plan import Entry, Plan, plan_of
from lipsearch.learners.ranges import SEARCH, Range, Split
from lipsearch_proofs.lemma import Case, Lemma
from lipsearch_proofs.statements import cases
from lipsearch_proofs.statements.claims import CLAIMS
from lipsearch_proofs.statements.invariants import meets_all_invariants, meets_pricing_invariants

ImageOf = Callable[[Address], Range]
WHATEVER_THE_VALUES = ("well-formed", "range-shrinks", "bisects-fast")


class Violation(LipsearchError):
    """A lemma was false of a round that was really played."""


class Monitor:
    """Without `image_of` the values are not Lipschitz, and only `WHATEVER_THE_VALUES` apply."""

    def __init__(self, plan: Plan, image_of: ImageOf | None) -> None:
        self._plan, self._image_of = plan, image_of
        self._terms: dict[int, Term] = {}
        self._runs: dict[int, Runs] = {}
        self._lemmas: dict[type, list[Lemma]] = defaultdict(list)
        for claim in CLAIMS if image_of else WHATEVER_THE_VALUES:
            for lemma in CLAIMS[claim].own_lemmas:
                if not lemma.is_neighbour:
                    self._lemmas[lemma.case_type].append(lemma)
        self.checks: Counter[str] = Counter()
        self.loss_by_kind: dict[str, Number] = defaultdict(Number)

    def check(self, round_: Round) -> None:
        """Raise Violation if a lemma fails. Give it every round, in order."""
        must_be_legal = self._image_of is not None and self._plan.settings.reading == "repaired"
        for case in self.cases_of(round_):
            if must_be_legal and not _is_as_proved(case):
                raise _violation(round_, "the game has left the cases that the proofs cover")
            for lemma in self._lemmas[type(case)]:
                if lemma.given(case):
                    self.checks[lemma.claim] += 1
                    if not lemma.statement(case):
                        raise _violation(round_, f"{lemma.claim} fails (lemma {lemma.name})")

    def cases_of(self, round_: Round) -> Iterator[Case]:
        """The round as cases for the lemmas. This moves the ghost state on."""
        query, value, is_lie = round_.query, round_.value, round_.is_lie
        cell, scale, image = query.cell, query.scale, self._image(round_, query.depth)
        outcome: Entry
        yield cases.AnyGuess(self._plan.settings.lipschitz, query.guess)
        if query.move is SEARCH:
            yield cases.MidpointQuery(cell.range, scale, image, value, is_lie)
        if isinstance(cell, absolute.Cell):
            case = cases.AbsoluteRound(self._standing(round_, cell, image), value, is_lie, False)
            yield from self._absolute_cases(round_, case)
            outcome = case.outcome
        elif isinstance(cell, pricing.Cell):
            runs = self._runs.get(query.key, Runs())
            priced = cases.PricingRound(cases.CellWithRuns(cell, scale, runs, image), value, is_lie)
            if query.key not in self._runs:
                yield cases.PricingRoot(scale, image)
            yield priced
            self._runs[query.key], outcome = priced.next.runs, priced.next.cell
        else:
            is_pricing = self._plan.settings.is_pricing
            baseline = cases.BaselineRound(cell, scale, image, value, is_lie, is_pricing)
            yield baseline
            outcome = baseline.outcome
        if outcome != round_.state.cells[query.key]:
            raise _violation(round_, "the stored cell is not the result of the proved transition")

    def _standing(self, round_: Round, cell: absolute.Cell, image: Range) -> cases.CellWithTerm:
        key = round_.query.key
        parent = key >> self._plan.geometry.dimension
        term = self._terms.get(key) or self._terms.get(parent) or Term()
        return cases.CellWithTerm(cell, round_.query.scale, term, image)

    def _absolute_cases(self, round_: Round, case: cases.AbsoluteRound) -> Iterator[Case]:
        query, settings, now = round_.query, self._plan.settings, case.now
        if query.key not in self._terms:
            finest = 4 * settings.lipschitz / settings.horizon
            top, margin = now.scale.ceiling.top, now.scale.margin
            yield cases.ScaleArguments(top, margin, finest, settings.floor, now.scale.rechecks)
            if query.depth == 0:
                yield cases.AbsoluteRoot(now.scale, now.image)
        yield now
        yield case
        if isinstance(case.outcome, Split) and query.depth < self._plan.geometry.deepest:
            depth = query.depth + 1
            yield cases.Handover(case, self._plan.scales[depth], self._image(round_, depth))
        if now.term.rounds >= term_rounds(now.scale):
            raise _violation(round_, "bisects-fast fails: a term has outlasted its count")
        self._terms[query.key] = case.next_term
        is_corrupted = now.term.is_corrupted or round_.is_lie
        kind = "corrupted" if is_corrupted else "safe" if now.term.is_safe else "correcting"
        self.loss_by_kind[kind] += round_.loss

    def _image(self, round_: Round, depth: int) -> Range:
        if self._image_of is None:
            return Range(round_.value, round_.value)
        return self._image_of(self._plan.geometry.address_at(round_.context, depth))


def monitor_for(game: Synthetic) -> Monitor:
    plan = plan_of(game.settings)
    return Monitor(plan, images_of(game.truth(), plan.geometry))


def _is_as_proved(case: Case) -> bool:
    """Without this a broken invariant would only make the lemmas pass over the case."""
    if isinstance(case, cases.CellWithTerm):
        return case.is_legal and meets_all_invariants(case)
    if isinstance(case, cases.PricingRound):
        return case.is_legal and meets_pricing_invariants(case.now)
    return case.is_legal


def _violation(round_: Round, what: str) -> Violation:
    return Violation(f"round {round_.state.rounds}: {what}")
