"""`Settings` and the plan build what the spec says, which is what the lemmas assume."""

from collections.abc import Iterator
from itertools import count, product
from typing import Any

from attrs import asdict

from lipsearch import Settings, known_budget_schedule, start
from lipsearch.base.number import ZERO, Number
from lipsearch.kernel.paper.plan import scale_at
from lipsearch.kernel.paper.ranges import Range
from lipsearch.kernel.paper.scale import Ceiling, Scale
from lipsearch_proofs.lemma import require, require_refusal, tested
from lipsearch_proofs.statements.cases import AbsoluteRoot, is_child_scale, is_pricing_scale
from lipsearch_proofs.statements.tested.rates import least_root

ABSOLUTE = ("absolute", "absolute-rechecking", "absolute-unchecked")
SELLERS = ("pricing", "pricing-unchecked")
_HUGE = (10**15 + 1, (10**9 - 1) ** 2, 10**18)  # Where a root worked out in floats goes wrong.
HORIZONS = (*range(1, 11), 16, 17, 27, 63, 64, 65, 1000, 4097, 10**6, *_HUGE)
DEPTH_LIMIT = 1000
_CHOSEN: tuple[dict[str, Any], ...] = (
    {"grid": 1, "schedule": 1, "ready": Number(2001, 1000)},
    {"grid": 3, "ready": Number(5, 2)},
    {"grid": 100, "schedule": 7, "ready": 300},
)


def as_read(name: str) -> str:
    """A name from a file or a flag is equal to the one in the code, and is not that object."""
    return "".join(list(name))


def examples(learner: str) -> Iterator[Settings]:
    """Settings at the defaults and off them, with T on both sides of powers."""
    for horizon, dimension in product(HORIZONS, (1, 2, 3, 7)):
        if dimension < 3 or horizon < 10**15:
            lipschitz, reading = Number(horizon % 7 + 1, 3), as_read("repaired")
            yield Settings(as_read(learner), dimension, lipschitz, horizon, reading=reading)
    for dimension, horizon in ((1, 1), (1, 100), (2, 64), (100, 9)):
        for options in _CHOSEN if learner in SELLERS else ({"floor": False}, {"floor": True}):
            yield Settings(learner, dimension, 5, horizon, **options)


def spec_cuts(settings: Settings, depth: int) -> int:
    """1/len(I), by the table in spec/algorithms.md."""
    if settings.learner in SELLERS:
        return settings.grid
    cuts: int = (8 if settings.dimension == 1 else 1) * 2**depth
    return cuts


def spec_scale(settings: Settings, depth: int) -> Scale:
    """The scale, by the same table."""
    lipschitz, horizon, cuts = settings.lipschitz, settings.horizon, spec_cuts(settings, depth)
    is_seller, margin = settings.learner in SELLERS, lipschitz / cuts
    top = lipschitz if is_seller or settings.dimension == 1 else 8 * lipschitz
    return Scale(
        Ceiling(top, query_cap=top, check_cap=top, top_is_sure=True),
        margin,
        narrow=settings.ready * margin if is_seller else max(4 * margin, 4 * lipschitz / horizon),
        at_floor=not is_seller and settings.floor and cuts >= horizon,
        rechecks=settings.learner == "absolute-rechecking",
        schedule=settings.schedule if is_seller else 1,
    )


_FLOORS: tuple[dict[str, Any], ...] = (
    {"floor": False},
    {"floor": True, "reading": as_read("repaired")},
    {"reading": as_read("repaired")},
    {"reading": as_read("printed")},
)


@tested
def settings_follow_the_spec(claim: str) -> None:
    """The table in spec/game.md: the defaults, that a given value is kept, and the refusals."""
    for learner, dimension, horizon in product(ABSOLUTE + SELLERS, (1, 2, 3, 7, 100), HORIZONS):
        given = {"learner": learner, "dimension": dimension, "lipschitz": 0.5, "horizon": horizon}
        for options in ({}, *_FLOORS, *_CHOSEN):
            grid = options.get("grid", least_root(horizon, dimension + 1))
            defaults = {"reading": "repaired", "floor": True, "grid": grid, "schedule": grid}
            defaults["floor"] = options.get("reading") != "printed"
            expected = given | defaults | {"ready": 10, "quantile": 0.5} | options
            settings = Settings(learner, dimension, 0.5, horizon, **options)
            require(asdict(settings) == expected, f"the settings are {expected}", settings)
            require(settings.is_pricing == (learner in SELLERS), "the loss is its own", settings)
    for horizon, budget in product(HORIZONS, (0, 1, 2, 3, 4, 9, 1000, 10**18)):
        schedule = least_root(-(-horizon // max(budget, 1)), 2)
        is_right = known_budget_schedule(horizon, budget) == schedule
        require(is_right, f"the schedule is {schedule}", f"T = {horizon} and C = {budget}")
    legal = {"learner": "pricing", "dimension": 1, "lipschitz": 1, "horizon": 9}
    outside = {"dimension": 0, "lipschitz": 0, "horizon": 0, "grid": 0, "schedule": 0, "ready": 2}
    for (field, edge), step in product(outside.items(), map(Number, (0, 0.5, 1, 3))):
        require_refusal(Settings, **legal | {field: edge - step})
    require_refusal(Settings, **legal, reading=as_read("printed"), floor=True)
    require_refusal(known_budget_schedule, 0, 1)
    require_refusal(known_budget_schedule, 1, -1)


@tested
def plans_follow_the_spec(claim: str) -> None:
    """Each depth has the spec's side and scale, and that scale is legal for the lemmas."""
    for settings in (one for learner in ABSOLUTE + SELLERS for one in examples(learner)):
        plan = start(settings).plan
        require(plan.settings == settings, "the plan is of these settings", settings)
        for depth in count():
            scale, where = plan.scales[depth], (depth, settings)
            is_right = scale == scale_at(settings, depth) == spec_scale(settings, depth)
            require(is_right, "the depth has the spec's scale", where)
            is_right = plan.geometry.cuts(depth) == spec_cuts(settings, depth)
            require(is_right, "the depth has the spec's cells", where)
            if settings.learner in SELLERS:
                is_legal = is_pricing_scale(scale)
            elif depth == 0:
                is_legal = AbsoluteRoot(scale, Range(ZERO, ZERO)).is_legal
            else:
                is_legal = is_child_scale(scale, plan.scales[depth - 1])
            require(is_legal, "the lemmas cover the scale of the depth", where)
            if settings.learner in SELLERS or scale.at_floor or depth == DEPTH_LIMIT:
                break
        require(plan.geometry.deepest == depth, f"the deepest cells are at {depth}", settings)
    for dimension, top, check_cap in ((1, 3, 3), (2, 24, 1)):
        settings = Settings("absolute", dimension, 3, 9, reading=as_read("printed"))
        ceiling = Ceiling(Number(top), Number(1), Number(check_cap), top_is_sure=False)
        require(scale_at(settings, 0).ceiling == ceiling, "the ceiling is as printed", settings)
