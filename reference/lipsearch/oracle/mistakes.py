"""Known mistakes. They explain failures, and each test vector tells one from the reference."""

from attrs import evolve, frozen

from lipsearch.learners.number import ZERO, Number
from lipsearch.learners.ranges import CHECK_MAX, CHECK_MIN, EXPLOIT, SEARCH
from lipsearch.learners.settings import LEARNERS
from lipsearch.oracle import distortions as bend
from lipsearch.oracle.distortions import Distortion

CHECKING = ("absolute", "absolute-rechecking")
BISECTING = (*CHECKING, "absolute-unchecked")
SELLERS = ("pricing", "pricing-unchecked")


@frozen
class Mistake:
    id: str
    learners: tuple[str, ...]
    note: str
    distort: Distortion


_TIE_AT_TOP = bend.ceiling(lambda _: {"top_is_sure": False})
_CAP_AT_ONE = bend.capped(lambda _: Number(1))

_CATALOGUE: tuple[tuple[str, tuple[str, ...], str, Distortion], ...] = (
    (
        "tie-at-top",
        (*CHECKING, "pricing"),
        "matches the printed reading: erratum tie-at-top (an upper check at the top cannot fail)",
        _TIE_AT_TOP,
    ),
    (
        "cap-at-one",
        LEARNERS,
        "matches the printed reading: erratum cap-at-one (ranges end at the top, not at 1)",
        _CAP_AT_ONE,
    ),
    (
        "no-floor",
        BISECTING,
        "matches the printed reading: erratum endless-bisection (cells split below the floor)",
        bend.no_floor,
    ),
    (
        "cap-at-l",
        BISECTING,
        "ranges are cut off at L, though for d > 1 the top is 8L (M3, A8)",
        bend.capped(lambda settings: settings.lipschitz),
    ),
    (
        "top-is-l",
        BISECTING,
        "for d > 1 the top is taken to be L and not 8L (A0, A6)",
        bend.ceiling(lambda s: dict.fromkeys(("top", "query_cap", "check_cap"), s.lipschitz)),
    ),
    (
        "signal-reversed",
        LEARNERS,
        "the signal is read backwards: 1 means that the guess was too high",
        bend.learning(lambda call: call(too_high=not call.too_high)),
    ),
    (
        "query-without-margin",
        LEARNERS,
        "a MidpointQuery cuts at the guess, without the margin δ (M2, M3)",
        bend.learning(lambda call: bend.with_margin(call, call.move is SEARCH, ZERO)),
    ),
    (
        "margin-without-l",
        LEARNERS,
        "the margin δ is len(I), without the factor L",
        bend.scaling(lambda scale, settings: {"margin": scale.margin / settings.lipschitz}),
    ),
    (
        "margin-doubled",
        LEARNERS,
        "the margin δ is twice too large, as if taken from the parent",
        bend.scaling(lambda scale, _: {"margin": 2 * scale.margin}),
    ),
    (
        "threshold-without-l",
        LEARNERS,
        "the length below which Y is narrow or ready lacks the factor L",
        bend.scaling(lambda scale, settings: {"narrow": scale.narrow / settings.lipschitz}),
    ),
    (
        "threshold-not-strict",
        LEARNERS,
        "a Y exactly as long as the threshold counts as narrow or ready",
        bend.scaling(lambda scale, _: {"narrow": scale.narrow * (1 + Number(1, 2**200))}),
    ),
    (
        "narrow-ignores-horizon",
        BISECTING,
        "`narrow` is 4δ, without the maximum with 4L/T",
        bend.scaling(lambda scale, _: {"narrow": 4 * scale.margin}),
    ),
    ("floor-too-deep", BISECTING, "the floor is one level too deep", bend.floor_moved(1)),
    ("floor-too-shallow", BISECTING, "the floor is one level too shallow", bend.floor_moved(-1)),
    (
        "floor-always-on",
        BISECTING,
        "the setting `floor` is ignored",
        bend.setting(lambda _: {"floor": None}),
    ),
    (
        "children-start-afresh",
        BISECTING,
        "children start from [0, top] and not from their parent's Y (A10, U2)",
        bend.learning(bend.children_start_afresh),
    ),
    (
        "shrinks-at-floor",
        ("absolute-unchecked",),
        "a narrow cell at the floor goes on changing Y (U3)",
        bend.learning(lambda call: call(move=SEARCH)),
    ),
    (
        "no-widening",
        CHECKING,
        "after a passed check Y is S, not widened by δ (A8)",
        bend.learning(lambda call: bend.with_margin(call, call.move is not SEARCH, ZERO)),
    ),
    (
        "ignores-lower-check",
        (*CHECKING, "pricing"),
        "signal 1 at the lower end goes unnoticed (A3, P4)",
        bend.learning(lambda c: c(too_high=False) if c.move in (CHECK_MIN, EXPLOIT) else c()),
    ),
    (
        "ignores-upper-check",
        (*CHECKING, "pricing"),
        "signal 0 at the upper end goes unnoticed (A4, P5)",
        bend.learning(lambda call: call(too_high=True) if call.move is CHECK_MAX else call()),
    ),
    (
        "forgets-first-check",
        CHECKING,
        "the second check overwrites the dubious mark of the first (A3, A4)",
        bend.learning(bend.forgets_first_check),
    ),
    (
        "resets-at-once",
        CHECKING,
        "a failed first check resets Y without the second check (A6)",
        bend.learning(bend.resets_at_once),
    ),
    (
        "children-skip-checks",
        CHECKING,
        "children search without checking S (A1)",
        bend.skips_checks,
    ),
    (
        "settled-searches-on",
        CHECKING,
        "a settled cell that passes its checks widens S and searches (A7)",
        bend.learning(lambda call: call(cell=evolve(call.cell, is_settled=False))),
    ),
    (
        "settled-never-doubts",
        CHECKING,
        "a settled cell ignores failed checks (A6)",
        bend.learning(bend.settled_never_doubts),
    ),
    (
        "never-rechecks",
        ("absolute-rechecking",),
        "plays as `absolute`, without the rechecking rule (R1)",
        bend.scaling(lambda *_: {"rechecks": False}),
    ),
    (
        "rechecks-unasked",
        ("absolute",),
        "plays as `absolute-rechecking`",
        bend.scaling(lambda *_: {"rechecks": True}),
    ),
    (
        "checks-early",
        ("pricing",),
        "checks after τ₀ − 1 offers, as the paper's prose has it: erratum check-period (P3)",
        bend.scaling(lambda scale, _: {"schedule": scale.schedule - 1}),
    ),
    (
        "checks-late",
        ("pricing",),
        "checks after τ₀ + 1 offers (P3)",
        bend.scaling(lambda scale, _: {"schedule": scale.schedule + 1}),
    ),
    (
        "count-survives-surprise",
        ("pricing",),
        "a surprise does not set c to 0 (P4)",
        bend.learning(bend.count_survives_surprise),
    ),
    (
        "count-survives-check",
        ("pricing",),
        "a check does not set c to 0 (P3)",
        bend.learning(bend.count_survives_check),
    ),
    (
        "counts-searches",
        ("pricing",),
        "searching adds to c (P1)",
        bend.learning(bend.counts_searches),
    ),
    (
        "sells-at-midpoint",
        SELLERS,
        "a ready cell offers its midpoint (P2, V2)",
        bend.sells_at_midpoint,
    ),
    (
        "baseline-checks",
        ("pricing-unchecked",),
        "plays as `pricing`, with checks and resets",
        bend.setting(lambda _: {"learner": "pricing"}),
    ),
    (
        "ready-ignored",
        SELLERS,
        "the setting `ready` is ignored",
        bend.setting(lambda _: {"ready": 10}),
    ),
    (
        "schedule-ignored",
        ("pricing",),
        "the setting `schedule` is ignored",
        bend.setting(lambda _: {"schedule": None}),
    ),
    (
        "grid-too-coarse",
        SELLERS,
        "the grid is one cell short, as if T^(1/(d+1)) were rounded down; if meant, pass `grid`",
        bend.setting(lambda settings: {"grid": max(1, settings.grid - 1)}),
    ),
    (
        "grid-too-fine",
        SELLERS,
        "the grid has one cell too many along each axis; if meant, pass `grid`",
        bend.setting(lambda settings: {"grid": settings.grid + 1}),
    ),
)
MISTAKES = tuple(Mistake(*entry) for entry in _CATALOGUE)
AS_PRINTED = Mistake(
    "printed-reading",
    LEARNERS,
    "matches the printed reading: errata tie-at-top and cap-at-one, and no floor",
    bend.then(bend.no_floor, bend.then(_TIE_AT_TOP, _CAP_AT_ONE)),
)


def mistakes_of(learner: str) -> list[Mistake]:
    return [mistake for mistake in MISTAKES if learner in mistake.learners]
