"""From the flags of `lipsearch run` to a game that is ready to play."""

from argparse import Namespace
from array import array
from collections.abc import Callable, Iterator
from typing import Any

from attrs import Factory, define, fields_dict

from lipsearch.cli import common
from lipsearch.cli.run_warnings import Takings, settings_warnings
from lipsearch.formats.columns import Axis
from lipsearch.formats.headers import pieces_of
from lipsearch.formats.numbers import show, spell
from lipsearch.formats.tables import Choices, Table, read_table
from lipsearch.game import dataset
from lipsearch.game.assumptions import why_not_lipschitz
from lipsearch.game.dataset import Dataset
from lipsearch.game.functions import Function, images_of
from lipsearch.game.play import Round, Synthetic, make_adversary, stream
from lipsearch.game.yardsticks import yardsticks
from lipsearch.learners.errors import InputError, excerpt
from lipsearch.learners.geometry import Address
from lipsearch.learners.number import ZERO, Number
from lipsearch.learners.plan import plan_of
from lipsearch.learners.ranges import Range
from lipsearch.learners.settings import Settings, known_budget_schedule

_DATA_FLAGS = ("context", "value", "shuffle", *fields_dict(Choices))


@define
class Setup:
    settings: Settings
    length: int
    rounds: Iterator[Round]
    labels: list[str]  # Of the context's axes, and then of the value.
    truth: Function | None
    image_of: Callable[[Address], Range] | None
    why_no_bound: str | None = None
    warnings: list[str] = Factory(list)
    facts: dict[str, Any] = Factory(dict)
    takings: Takings = Factory(Takings)

    def late_warnings(self, loss: Number) -> list[str]:
        """Those that rest on what was played, once the rounds are over."""
        return list(self.takings.warnings(self.settings, loss))


def set_up(options: Namespace) -> Setup:
    if options.adversary not in (None, "none") and options.budget is None:
        raise InputError("--adversary needs --budget, the most lies that it may tell")
    if options.budget and options.adversary is None and not options.known_budget:
        raise InputError("--budget needs --adversary, which says how the lies are spent")
    if options.known_budget and (options.budget is None or options.schedule is not None):
        raise InputError("--known-budget needs --budget, and takes the place of --schedule")
    setup = _synthetic(options) if options.data is None else _from_data(options)
    settings = setup.settings
    if setup.length > settings.horizon and setup.why_no_bound is None:
        setup.why_no_bound = (
            f"there are {setup.length:,} rounds, more than T = {settings.horizon:,}"
        )
    setup.warnings += settings_warnings(settings)
    if settings.is_pricing:
        setup.rounds = setup.takings.counting(setup.rounds)
    unused = ("floor",) if settings.is_pricing else ("grid", "schedule", "ready")
    for name in common.optional_settings(options).keys() & unused:
        setup.warnings.append(f"--{name} has no effect on the learner {settings.learner}")
    return setup


def _settings(options: Namespace, dimension: int, lipschitz: Any, horizon: int) -> Settings:
    optional = common.optional_settings(options)
    if options.known_budget:
        optional["schedule"] = known_budget_schedule(horizon, options.budget)
    lipschitz = lipschitz if options.lipschitz is None else options.lipschitz
    return Settings(options.learner, dimension, lipschitz, horizon, **optional)


def _synthetic(options: Namespace) -> Setup:
    common.refuse_flags(options, _DATA_FLAGS, "needs --data")
    if options.horizon is None:
        raise InputError("give --horizon for a synthetic game, or --data for a table")
    settings = _settings(options, options.dimension or 1, 1, options.horizon)
    game = Synthetic(
        settings,
        options.function or "tent",
        options.contexts or "uniform",
        options.adversary or "none",
        options.budget or 0,
        options.seed,
        options.rounds,
    )
    labels = [*(f"x{axis + 1}" for axis in range(settings.dimension)), "value"]
    images = images_of(game.truth(), plan_of(settings).geometry)
    return Setup(settings, game.length, game.play(), labels, game.truth(), images)


def _from_data(options: Namespace) -> Setup:
    common.refuse_flags(options, ("function", "contexts", "rounds"), "does not go with --data")
    table = _table(options)
    is_pricing = options.learner.startswith("pricing")
    rows, axes, names = table.rows, table.axes, [axis.name for axis in table.axes]
    shift = _shift(rows, is_pricing)
    facts = {
        "total_value": float(sum(rows.values, ZERO)),
        "yardsticks": list(yardsticks(rows, names, is_pricing, axes[0].reading.kind == "number")),
        "context_ranges": [[spell(axis.low), spell(axis.high)] for axis in axes],
        "value_shift": spell(shift),
        "skipped_rows": len(table.skipped_lines),
    }
    if any(axis.reading.kind != "number" for axis in axes):
        facts["context_columns"] = list(map(_described, axes))
    rows = rows.normalised([axis.scaled for axis in axes], shift)
    largest = max(rows.values)
    if largest == 0 and options.lipschitz is None:
        raise InputError("the values are all 0 or all one negative number: give --lipschitz")
    settings = _settings(options, len(names), largest, options.horizon or len(rows))
    why_not = why_not_lipschitz(rows, settings.lipschitz)
    order = array("q", range(len(rows)))
    if options.shuffle:
        stream(options.seed, "shuffle").shuffle(order)
    name, budget = options.adversary or "none", options.budget or 0
    rounds = dataset.play_rows(
        settings, rows, order, make_adversary(name, budget, len(rows), options.seed)
    )
    images = None if why_not else dataset.images_of_rows(rows, plan_of(settings).geometry)
    labels = [*(f"{name}, scaled" for name in names), options.value]
    warnings = [*_scaling_warnings(axes, shift), *table.warnings]
    return Setup(settings, len(rows), rounds, labels, None, images, why_not, warnings, facts)


def _table(options: Namespace) -> Table:
    if not (options.context and options.value and options.value.strip()):
        raise InputError("--data needs --context and --value, the names of its columns")
    for flag in ("context", "category"):
        if not all(all(pieces_of(text) or [""]) for text in getattr(options, flag) or ()):
            raise InputError(f"--{flag} must name its columns, none of them empty")
    choices = Choices(**{name: getattr(options, name) for name in fields_dict(Choices)})
    table = read_table(options.data, options.context, options.value, choices)
    count = len(table.axes)
    if options.dimension not in (None, count):
        raise InputError(f"the dimension is {options.dimension}, but --context has {count}")
    return table


def _described(axis: Axis) -> dict[str, Any]:
    levels = {"levels": axis.reading.levels} if axis.reading.levels else {}
    return {"name": axis.name, "kind": axis.reading.kind, **levels}


def _shift(rows: Dataset, is_pricing: bool) -> Number:
    """What makes the values non-negative. The absolute loss does not notice it."""
    lowest, line = min(zip(rows.values, rows.lines, strict=True))
    if lowest < 0 and is_pricing:
        value = show(lowest)
        raise InputError(f"line {line}: the value {value} is negative, and cannot be a price")
    return max(ZERO, -lowest)


def _scaling_warnings(axes: list[Axis], shift: Number) -> Iterator[str]:
    for name in (excerpt(axis.name) for axis in axes if axis.low == axis.high):
        yield f"the column {name} is constant: it is scaled to 0, and tells nothing"
    if shift:
        yield f"some values are negative, so all are raised by {show(shift)}, in a trace too"
