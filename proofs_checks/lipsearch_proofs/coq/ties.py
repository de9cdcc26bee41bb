"""Holds what Game.v models against the Python, exactly, on generated settings and games.

A comparison is a description, and a closed Coq term that must evaluate to `true`.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from random import Random
from typing import Any

import lipsearch
from lipsearch import InputError, Settings
from lipsearch.base.number import ZERO, Number
from lipsearch.files.messages import settings_fields
from lipsearch.game import bounds, lower_bounds
from lipsearch.cells.logic import either
from lipsearch.cells.logic import every
from lipsearch.game.losses import is_too_high, loss_of
from lipsearch.kernel.paper import absolute, pricing, unchecked
from lipsearch.kernel.paper.plan import RULES, Rules, plan_of
from lipsearch.cells.geometry import Context
from lipsearch_proofs.coq.definitions import Translator

Comparison = tuple[str, str]
_CEILINGS = (Number(1), Number(7, 3), Number(1, 10), Number(500))


def comparisons(translator: Translator) -> Iterator[Comparison]:
    random = Random(0)
    for learner, dimension in product(RULES, (1, 2, 3)):
        for horizon in (
            random.randint(1, 12),
            random.randint(100, 3000),
            2 ** random.randint(9, 40),
        ):
            settings = _some_settings(learner, dimension, horizon, random)
            yield from _plan(translator, settings, random.randint(1, 50))
            yield _game(translator, settings, random)
    yield from _defaults(translator)
    yield from _refusals(translator)
    for horizon in (1, 2, 7, 30, 64):
        for learner in ("pricing", "absolute"):
            settings = Settings(learner, 1, random.choice(_CEILINGS), horizon)
            yield from _attacks(translator, settings, random)
    yield from _rules(translator)
    yield from _built_ins(translator)


def _rules(coq: Translator) -> Iterator[Comparison]:
    """Each learner runs the very functions that `rules_of` names, and not ones that act alike."""
    checked = Rules(absolute.begin, absolute.choose, absolute.learn)
    modelled = {
        "absolute": checked,
        "absolute-rechecking": checked,
        "pricing": Rules(pricing.begin, pricing.choose, pricing.learn),
        "absolute-unchecked": Rules(
            unchecked.Cell, unchecked.choose_absolute, unchecked.learn_absolute
        ),
        "pricing-unchecked": Rules(
            unchecked.Cell, unchecked.choose_pricing, unchecked.learn_pricing
        ),
    }
    for learner, rules in modelled.items():
        is_same = plan_of(Settings(learner, 1, 1, 9)).rules == rules
        yield f"the functions that {learner} runs", coq.literal(is_same)


def _built_ins(coq: Translator) -> Iterator[Comparison]:
    """`every`, `either` and `whole_number` are ours, yet operators.py gives them their meaning."""
    rows = [row for size in range(1, 9) for row in product((False, True), repeat=size)]
    is_right = all((every(*row), either(*row)) == (all(row), any(row)) for row in rows)
    yield "`every` and `either`", coq.literal(is_right)
    for horizon, budget in product((1, 50, 2**53 + 1, 10**18), (0, 7)):
        schedule = lipsearch.known_budget_schedule(horizon, budget)
        test = f"Z.eqb (known_budget_schedule {horizon} {budget}) {schedule}"
        yield f"the schedule for T = {horizon} and C = {budget}", test


def _some_settings(learner: str, dimension: int, horizon: int, random: Random) -> Settings:
    options: list[dict[str, Any]] = [{}, {"floor": False}]
    if learner.startswith("pricing"):
        tuned = {"grid": random.randint(1, 60), "schedule": random.randint(1, 5)}
        options = [{}, tuned | {"ready": "2.5"}, tuned | {"ready": 4}]
    return Settings(learner, dimension, random.choice(_CEILINGS), horizon, **random.choice(options))


def _plan(coq: Translator, settings: Settings, lies: int) -> Iterator[Comparison]:
    plan, s, name = plan_of(settings), coq.literal(settings), settings_fields(settings)
    depths = sorted({*range(min(plan.geometry.deepest, 12)), min(plan.geometry.deepest, 70)})
    tests = [
        f"scales_alike (scale_at {s} {depth}) {coq.literal(plan.scales[depth])}"
        f" && Z.eqb (cuts {s} {depth}) {plan.geometry.cuts(depth)}"
        for depth in depths
    ]
    yield f"the plan of {name}", " && ".join([f"is_valid {s}", *tests])
    for told in (0,) if bounds.is_baseline(settings) else (0, lies):
        stated = lipsearch.bound(settings, told)
        stated = bounds.regret_bound(settings, told) if bounds.is_baseline(settings) else stated
        yield f"the bound of {name}", f"equal (regret_bound {s} {told}) {coq.literal(stated)}"


def _game(coq: Translator, settings: Settings, random: Random) -> Comparison:
    """Through the public State, at contexts that are close, on boundaries, or apart on one axis."""
    geometry = plan_of(settings).geometry
    points = [tuple(Number(random.getrandbits(12), 4096) for _ in range(settings.dimension))]
    while len(points) < 7:
        point, axis = list(random.choice(points)), random.randrange(settings.dimension)
        cuts = geometry.cuts(min(geometry.deepest, random.randint(0, 4)))
        near = point[axis] * Number(255, 256)
        point[axis] = random.choice(
            (near, 1 - near, Number(random.randint(0, cuts), cuts), Number(1))
        )
        points.append(tuple(point))
    values = {x: settings.lipschitz * Number(random.choice((0, 5, 11, 16)), 16) for x in points}
    state, seen, lost, told, point_now = lipsearch.start(settings), [], ZERO, 0, points[0]
    for round_ in range(120):
        point_now = random.choice(points) if random.random() < 0.3 else point_now
        is_float = round_ % 2 and all(Number(float(x)) == x for x in point_now)
        query = state.ask([float(x) for x in point_now] if is_float else point_now)
        is_lie = random.random() < 0.08
        signal = is_too_high(query.guess, values[point_now]) != is_lie
        state = query.answer(int(signal) if round_ % 3 else signal)
        lost, told = lost + loss_of(settings)(query.guess, values[point_now]), told + is_lie
        address = geometry.address(query.key)
        asked = f"Build_Round {coq.literal(list(point_now))} {coq.literal(is_lie)} false"
        seen.append(f"({asked}, {coq.literal((query.guess, address.depth, list(address.index)))})")
    table = coq.literal([(list(x), value) for x, value in values.items()])
    arguments = f"{coq.literal(settings)} {table} [{'; '.join(seen)}] {coq.literal(lost)} {told}"
    return f"a game of {settings_fields(settings)}", f"plays_alike {arguments}"


def _defaults(coq: Translator) -> Iterator[Comparison]:
    """Around exact powers, where a root in floating point would go wrong."""
    for dimension, side, step in product((1, 2, 3, 5), (2, 3, 10, 31, 999), (-1, 0, 1)):
        horizon = side ** (dimension + 1) + step
        s = coq.literal(Settings("pricing", dimension, "7/3", horizon))
        given = f"Z.eqb (d {s}) {dimension} && Z.eqb (T {s}) {horizon} && equal (L {s}) (7 # 3)"
        test = f"has_default_grid {s} && has_default_schedule {s} && {given}"
        yield f"the defaults for d = {dimension} and T = {horizon}", test


def _refusals(coq: Translator) -> Iterator[Comparison]:
    """Settings accepts a value at the edge exactly if `is_valid` does."""
    edges: dict[str, Sequence[Any]] = {
        "lipschitz": (Number(-1), ZERO, Number(1, 10**9)),
        "ready": (Number(1), Number(3, 2), Number(2), Number(2001, 1000)),
    }
    edges |= dict.fromkeys(("dimension", "horizon", "grid", "schedule"), (-1, 0, 1))
    plain = Settings("pricing", 2, 1, 1000)
    for field, value in ((name, edge) for name in edges for edge in edges[name]):
        try:
            is_accepted = bool(Settings(**settings_fields(plain) | {field: value}))
        except InputError:
            is_accepted = False
        test = f"is_valid {coq.literal(plain, **{field: value})}"
        yield f"whether {field} may be {value}", test if is_accepted else f"negb ({test})"


class _Scripted:
    """The learner `scripted` of Comparing.v."""

    def __init__(self, guesses: list[Number]) -> None:
        self._guesses, self._place = guesses, 0

    def start(self, settings: Settings) -> None:
        self._place = 0

    def guess(self, context: Context) -> Number:
        return self._guesses[self._place % len(self._guesses)]

    def observe(self, signal: bool) -> None:
        self._place += 1 + signal


def _attacks(coq: Translator, settings: Settings, random: Random) -> Iterator[Comparison]:
    """`lipsearch attack` plays the very games of the lower bounds."""
    guesses = [settings.lipschitz * Number(random.randint(-1, 5), 4) for _ in range(11)]
    player, s, budget = (
        _Scripted(guesses),
        coq.literal(settings),
        random.randint(1, settings.horizon),
    )
    duel = f"duel (loss_of {s}) (scripted {coq.literal(guesses)}) (repeat [] {settings.horizon})"

    def scores(game: lower_bounds.Environment, adversary: str) -> str:
        found = (game.loss, game.corruptions, list(map(bool, game.signals)))
        return f"scores ({duel} {adversary}) {' '.join(map(coq.literal, found))}"

    attack = lower_bounds.coin_flips(player, settings, 0, budget)
    coins = coq.literal(list(map(bool, attack.low.signals[:budget])))
    values = (f"(coin_flip_value (L {s}) (Settings_is_pricing {s}))", f"(L {s})")
    for game, value in zip((attack.low, attack.high), values, strict=True):
        yield "the attack coin-flips", scores(game, f"{value} (flipping {coins} {value}) {budget}")
    if not settings.is_pricing:
        return
    unknown = lower_bounds.unknown_budget(player, settings, 0)
    known, odds = (
        lower_bounds.known_budget(player, settings, 0, budget),
        f"(known_budget_odds (T {s}) {budget})",
    )
    for name, attack, lies in (
        ("unknown-budget", unknown, f"(Qfloor (2 * {coq.literal(unknown.low.loss)} / L {s}))"),
        ("known-budget", known, f"(fst {odds})"),
    ):
        yield f"the attack {name}", scores(attack.low, f"(L {s} / 2) honest 0")
        yield f"the attack {name}", scores(attack.high, f"(L {s}) (masking (L {s})) {lies}")
    chance, least = coq.literal(known.chance_of_high), coq.literal(known.lower_bound)
    test = f"equal (snd {odds}) {chance} && equal (known_budget_regret {s} {budget}) {least}"
    yield "the odds of the attack known-budget", test
