"""The checker takes a program that rounds as the spec allows and no other, and the bounds hold."""

from fractions import Fraction
from itertools import product
from random import Random
from typing import Any

from attrs import evolve

from lipsearch import Settings, start
from lipsearch.base.number import ZERO, Number
from lipsearch.checker import Logged, Proposal, check_chaining, check_paper
from lipsearch.formats.traces import Record
from lipsearch.game import bounds
from lipsearch.game.losses import loss_of
from lipsearch.oracle.judge.last_word import last_word
from lipsearch_proofs.lemma import require, tested
from lipsearch_proofs.referee import Steep
from lipsearch_proofs.statements.spec.settings import PAPER, STAIRCASES, WITH_CELLS
from lipsearch_proofs.statements.tested.plans import spec_cuts
from lipsearch_proofs.statements.tested.rates import RATES
from lipsearch_proofs.statements.tested.subjects import LEARNERS_OF
from lipsearch_proofs.statements.tested.sums import default_settings, stated_sum

_TINY, _SLOPE = Number(1, 10**40), Number(5)


@tested
def the_checker_refuses_other_play(claim: str) -> None:
    """Each liberty at its limit, and then a hair beyond it."""
    for learner, tolerance in product(LEARNERS_OF[claim], (ZERO, Number(1, 1000), Number(1, 10))):
        settings = Settings(learner, 1, 3, 64, grid=8)
        check: Any = check_paper if learner in WITH_CELLS else check_chaining
        state, slack = start(settings), 3 * tolerance
        edge = ZERO if spec_cuts(settings, 0) == 1 else Number(1, 2)  # Of a root cell.
        for _ in range(2):
            guess = state.ask(edge).guess
            logged, usual = Logged([edge], guess, False), Proposal([edge], False, ZERO)
            room_above = ZERO if learner in WITH_CELLS and guess == 0 else slack
            for beyond in (ZERO, _TINY):
                tries = [
                    (evolve(logged, guess=guess + room_above + beyond), usual),
                    (evolve(logged, guess=guess - slack - beyond), usual),
                    (evolve(logged, context=[edge - tolerance - beyond]), usual),
                ]
                if learner in WITH_CELLS:
                    scale = state.kernel.plan.scales[0]
                    widest = min(slack, (scale.narrow - 2 * scale.margin) / 4)
                    widest = beyond + (ZERO if learner in STAIRCASES else widest)  # No near ties.
                    tries += [(logged, evolve(usual, bend=sign * widest)) for sign in (-1, 1)]
                for one in tries:
                    is_taken = check(tolerance, state.kernel, *one) is not None
                    require(is_taken == (not beyond), "the limit is the spec's", (settings, one))
            state = state.ask(edge).answer(0)


@tested
def conforming_games_keep_the_bound(claim: str) -> None:
    """The program errs by the whole tolerance, and the values are often its exact guesses."""
    for learner, dimension, share in product(LEARNERS_OF[claim], (1, 2), (0, 1, 2)):
        settings, tolerance = Settings(learner, dimension, 3, 300, ready=3), Number(1, 100)
        state, random, records = start(settings), Random(share), []
        for _ in range(settings.horizon):
            context = tuple(Number(random.randint(0, 16), 16) for _ in range(dimension))
            query, value = state.ask(context), Number(3 * share, 2)
            guess = query.guess + (3 * tolerance * random.choice((-1, 1)) if query.guess else 0)
            records.append(Record(context, guess, guess > value, value))
            state = query.answer(guess > value)
        ruling = last_word(settings, tolerance, lambda _, x: Proposal(x, False, ZERO), records)
        account = ruling.account
        require(account is not None and account.lies == 0, "the game is accepted", settings)
        assert account
        is_kept = account.loss <= account.bound if account.bound else settings.traits.is_baseline
        require(is_kept, "the loss is within the bound", account)
        for lies, slips, is_bent in (
            product((0, 7), (0, 2), (False, True)) if learner in PAPER else ()
        ):
            own = Fraction(bounds.regret_bound(settings, lies + slips))
            runs = min(settings.grid**dimension, 300) + lies + slips if settings.is_pricing else 0
            extra = is_bent * (own / 2 + 3 * runs) + 3 * (slips + Fraction(2 * 300, 100))
            found = bounds.conforming_bound(settings, tolerance, lies, slips, is_bent)
            require(found == own + extra, "the extra loss is the spec's", settings)


@tested
def conforming_staircases_keep_the_bound(claim: str) -> None:
    """On a steep f, with lies. The program errs by the whole tolerance, which makes slips."""
    tolerance, all_slips = Number(1, 100), 0
    for rate, dimension in product(
        (one for one in RATES.values() if one.learner in STAIRCASES), (1, 2)
    ):
        settings = default_settings(rate, dimension, 300, 0)
        truth, loss_of_guess = Steep(settings, steepness=_SLOPE).truth(), loss_of(settings)
        state, random, loss, lies, slips = start(settings), Random(dimension), ZERO, 0, 0
        for _ in range(settings.horizon):
            context = tuple(Number(random.randint(0, 4), 16) for _ in range(dimension))
            query, value, is_lie = state.ask(context), truth(context), random.random() < 0.01
            error = settings.lipschitz * tolerance * random.choice((-1, 1)) if query.guess else ZERO
            logged = Logged(context, query.guess + error, (query.guess + error > value) != is_lie)
            checked = check_paper(tolerance, state.kernel, logged, Proposal(context, False, ZERO))
            state = query.answer(logged.too_high)
            require(checked is not None and checked.state == state.kernel, "it is accepted", state)
            loss, lies = loss + loss_of_guess(logged.guess, value), lies + is_lie
            slips += (logged.guess > value) != (query.guess > value)
        extra = (slips + 2 * tolerance * settings.horizon) * settings.lipschitz
        require(bounds.rounding_loss(settings, tolerance, slips) == extra, "it is stated", settings)
        most = stated_sum(settings, lies + slips, _SLOPE) + extra
        require(loss <= most, "the loss is within the bound", settings)
        all_slips += slips
    require(all_slips > 0, "the games had slips", claim)
