"""Model-written edits that make a claim false, or leave it unproved. `verify` must fail on each.

`make mutants` tries them all. Each row is a module, a piece of it, and what replaces that piece.
"""

from pathlib import Path

from helpers import ROOT

PLAN, PARTITION = "lipsearch.kernel.paper.plan", "lipsearch.kernel.paper.partition"
CUBE, LEARNERS = "lipsearch.kernel.cube", "lipsearch.kernel.learners"
PATH, ROUND = "lipsearch.kernel.chaining.path", "lipsearch.kernel.chaining.rounds"
CHAINING, DEFAULTS = "lipsearch.kernel.chaining.steps", "lipsearch.kernel.settings"
STATE, SETTINGS = "lipsearch.shell.state", "lipsearch.shell.settings"
CONTEXTS, NUMBER = "lipsearch.shell.contexts", "lipsearch.base.number"
PROVENANCE, INVARIANTS = "lipsearch.cells.provenance", "lipsearch.cells.invariants"
BOUNDS, ATTACKS = "lipsearch.game.bounds", "lipsearch.game.lower_bounds"
STAIR, SELLER = "lipsearch.kernel.paper.staircase", "lipsearch.kernel.paper.staircase_pricing"
STAIR_BOUNDS, THEOREMS = "lipsearch.game.staircase_bounds", "lipsearch.game.theorems"
LIMITS, OFFERS = "lipsearch.kernel.limits", "lipsearch.shell.offers"
GHOST, STATEMENTS = "lipsearch.game.ghost", "lipsearch_proofs.statements"

OF_THE_KERNEL = {
    "the margin lags from depth 3 to the floor": (
        PLAN,
        "lipschitz / (roots << depth)",
        "lipschitz / (roots << (2 if depth > 2 and roots << depth < settings.horizon else depth))",
    ),
    "the margin lags only very deep": (PLAN, "(roots << depth)", "(roots << min(depth, 45))"),
    "the seller has a quarter of its grid": (
        PLAN,
        "return settings.grid",
        "return settings.grid // 4 or 1",
    ),
    "Algorithm 4 has two roots to a side": (PLAN, "is_staircase else 1", "is_staircase else 2"),
    "the seller's top is L/2": (
        PLAN,
        "Scale(_ceiling(settings),",
        "Scale(repaired(settings.lipschitz / 2),",
    ),
    "rechecking is never on": (LEARNERS, "rechecks=True", "rechecks=False"),
    "children start from scratch": (PARTITION, " if inherited is None else inherited", ""),
    "deep children start from scratch": (PARTITION, "if inherited is None", "if not 0 < low < 21"),
    "the seller never checks": (
        LEARNERS,
        "Rules(pricing.begin, pricing.choose, pricing.learn,",
        "Rules(unchecked.Cell, unchecked.choose_pricing, unchecked.learn_pricing,",
    ),
    "absolute runs the unchecked rules for d > 3": (
        LEARNERS,
        "partial(partition.start, rules)",
        "lambda s: partition.start("
        "ABSOLUTE_UNCHECKED if name == 'absolute' and s.dimension > 3 else rules, s)",
    ),
    "the first axis stands in for the last": (CUBE, "in point:", "in [*point[:-1], point[0]]:"),
    "a third axis is ignored": (
        CUBE,
        "in point:",
        "in [*point[:2], *[(0, 1)] * len(point[2:])]:",
    ),
    "a place is rounded": (
        CUBE,
        "numerator * cuts // denominator",
        "int(numerator / denominator * cuts)",
    ),
    "1 is past the last cell": (CUBE, "numerator < denominator", "numerator <= denominator"),
    "late rounds are forgotten": (
        PARTITION,
        "state.cells.set(query.key, entry)",
        "state.cells if state.rounds > 250 else state.cells.set(query.key, entry)",
    ),
    "at most 10,000 cells are stored": (
        PARTITION,
        "state.cells.set(query.key, entry)",
        "state.cells.set(query.key, entry) "
        "if len(state.cells) < 10_000 or query.key in state.cells else state.cells",
    ),
    "a round raises": (PARTITION, "cell, plan.scales[depth],", "cell, plan.scales[depth + 1],"),
    "a stale signal is taken": (PARTITION, " and entry == query.cell", ""),
    "the default grid is too coarse": (
        DEFAULTS,
        "= default_grid(horizon, dimension)",
        "= default_grid(horizon, 3 + dimension)",
    ),
    "the known budget is ignored": (DEFAULTS, "// max(budget, 1))", "// 1)"),
    "the baseline offers max Y": (
        "lipsearch.kernel.paper.unchecked",
        "EXPLOIT, range_.low",
        "EXPLOIT, range_.high",
    ),
    "cubes share keys with intervals if d > 7": (
        PATH,
        "* families + dimension",
        "* families + min(dimension, 7)",
    ),
    "a path stops growing after a million rounds": (
        CHAINING,
        "return (rounds.bit_length() + 1) // 2 + 1",
        "return (min(rounds.bit_length(), 20) + 1) // 2 + 1",
    ),
    "a late signal has no lag": (ROUND, "lag_of(cell, counted)", "0"),
    "a lag is at most 1,000": (ROUND, "lag_of(cell, counted)", "min(lag_of(cell, counted), 1000)"),
    "an open guess forgets its ticks": (
        ROUND,
        "ticks_after(query.rounds)",
        "ticks_after(state.rounds)",
    ),
    "the weight wraps at 32 bits": (CHAINING, "isqrt(cell.weight)", "isqrt(cell.weight % 2**32)"),
    "a stair's steps grow past L": (STAIR, " if length < scale.ceiling.top else length", ""),
    "a stair goes on below 0": (STAIR, "point > ZERO if too_high", "True if too_high"),
    "with no ceiling a stair stops at 100·L": (
        STAIR,
        "scale.ceiling.top_is_sure and point > scale.ceiling.top",
        "point > scale.ceiling.top * (1 if scale.ceiling.top_is_sure else 100)",
    ),
    "the ceiling is always on": (PLAN, "top_is_sure=settings.ceiling", "top_is_sure=True"),
    "a refusal restarts the seller's period": (SELLER, "EXPLOIT, cell.count)", "EXPLOIT, 0)"),
    "the seller rises from below 0": (SELLER, "(guess, guess + ", "(point, point + "),
    "any sale settles": (LIMITS, "(offer > guess and not too_high)", "not too_high"),
}
_ANSWERED = "return State(state._settings, state._learner, kernel, state._carried)"
_HAS_ROOM = "kernel if len(kernel.cells) <= 10**6 else evolve(kernel, cells=state.cells)"
OF_THE_SHELL = {
    "a state keeps at most a million cells": (
        STATE,
        _ANSWERED,
        _ANSWERED.replace("kernel", _HAS_ROOM),
    ),
    "answer forgets the columns": (STATE, "kernel, state._carried)", "kernel, NOTHING)"),
    "a whole-number signal is reversed": (STATE, "return signal == 1", "return signal == 0"),
    "any other signal is reversed": (STATE, "return bool(signal)", "return signal == 0"),
    "observe inverts the signal": (STATE, "kernel, as_signal(signal))", "kernel, not signal)"),
    "the count of dropped signals stops": (
        STATE,
        "self.dropped + 1",
        "min(self.dropped + 1, 2**31)",
    ),
    "a dropped signal is no round": (STATE, "else after.carrying(", "else self.carrying("),
    "a query expires": (
        STATE,
        "if then.rounds > self.rounds:",
        "if not 0 <= self.rounds - then.rounds <= 10**5:",
    ),
    "a copy refuses its own query": (STATE, "then.settings != self", "then.settings is not self"),
    "a copy's cells are taken for another game's": (STATE, " and then.cells != self.cells", ""),
    "the shift is a float": (STATE, "self._guess - shift", "self._guess - Number(float(shift))"),
    "a row is rounded to floats": (
        STATE,
        "self.ask(context).",
        "self.ask([*map(float, context)]).",
    ),
    "a guess is shortened": (
        STATE,
        "        return self._guess\n",
        "        return self._guess.limit_denominator(10**60)\n",
    ),
    "a copy loses what it carries": (
        STATE,
        "kernel, carried)\n\n\ndef as",
        "kernel, NOTHING)\n\n\ndef as",
    ),
    "a copy's rounds wrap at 32 bits": (STATE, "rounds=rounds)", "rounds=rounds % 2**32)"),
    "the cache of start compares L as a float": (
        SETTINGS,
        "[f for f in fields",
        "[f.evolve(eq_key=float) if f.name == 'lipschitz' else f for f in fields",
    ),
    "the cache of start goes by hashes": (
        STATE,
        "    return _start(settings)\n",
        "    return vars(start).setdefault(hash(settings), _start(settings))\n",
    ),
    "a pickle forgets the quantile": (
        SETTINGS,
        "asdict(self, recurse=False)",
        "asdict(self, recurse=False) | {'quantile': None}",
    ),
    "a floor that is off is the default": (
        SETTINGS,
        "None if floor is None else bool(floor)",
        "floor or None",
    ),
    "a ready of 2 is accepted": (SETTINGS, '"ready", 2)', '"ready", 1)'),
    "a quantile is coarser": (
        SETTINGS,
        "limit_denominator(MAX_QUANTILE_DENOMINATOR)",
        "limit_denominator(MAX_QUANTILE_DENOMINATOR if given < 0.01 or given > 0.99 else 10**5)",
    ),
    "NumPy's numbers take the way of floats": (
        CONTEXTS,
        "type(x) is float and 0.0",
        "(type(x) is float or hasattr(x, 'dtype')) and 0.0",
    ),
    "NumPy's floats become Python's": (
        CONTEXTS,
        "int(value) if is_boolean else value",
        "float(value) if is_boolean or hasattr(value, 'dtype') else value",
    ),
    "a tiny float is 0": (
        CONTEXTS,
        "scaled := x * 2.0**59",
        "scaled := x * (x > 1e-300) * 2.0**59",
    ),
    "only 64 axes count": (
        CONTEXTS,
        "return point",
        "return point[:64] + [(0, 1)] * len(point[64:])",
    ),
    "a data frame gives its labels": (
        CONTEXTS,
        "if len(shape) == 2:",
        "if len(shape) == 2 and not hasattr(context, 'to_numpy'):",
    ),
    "an iterator is read backwards": (
        CONTEXTS,
        "else list(context)",
        "else list(context)[:: 1 if hasattr(context, '__len__') else -1]",
    ),
    "a Decimal is rounded to its context": (
        NUMBER,
        "str(value).strip()",
        "str(+value if isinstance(value, Decimal) else value).strip()",
    ),
    "a float means what it prints": (NUMBER, "str | Decimal)", "str | Decimal | float)"),
    "a whole number goes through a float": (
        NUMBER,
        "return number.numerator",
        "return int(float(number))",
    ),
    "a text loses its sign": (NUMBER, 'match["sign"] + ', ""),
    "a late query of a new cell is refused": (
        PROVENANCE,
        "geometry.cuts(query.depth)",
        "geometry.cuts(min(query.depth, 8))",
    ),
    "a late signal ignores its limits": (STATE, "self.take(query.offer,", "self.take(None,"),
    "a row's limits are not shifted": (OFFERS, "exact(value, what) + shift", "exact(value, what)"),
    "a limit goes through a float": (
        OFFERS,
        "exact(value, what) + shift",
        "Number(float(exact(value, what))) + shift",
    ),
    "a limit of 0 is left out": (OFFERS, "least is None and most is None", "not (least or most)"),
    "a missing max is 1": (OFFERS, "Number(_MOST + 1)", "Number(1)"),
    "a pickle forgets the ceiling": (
        SETTINGS,
        "asdict(self, recurse=False)",
        "asdict(self, recurse=False) | {'ceiling': True}",
    ),
    "a vast guess is capped": (OFFERS, "= NO_TOP if", "= max(low, Number(10**999)) if"),
    "a small float quantile is rounded": (
        SETTINGS,
        "given.limit_denominator(",
        "(round(given, 6) if type(value) is float and value < 0.01 else given).limit_denominator(",
    ),
    "one long text is read as 0": (
        NUMBER,
        "    match = _TEXT",
        "    text = '0' if len(text) == 2345 else text\n    match = _TEXT",
    ),
    "a late query may not be the last one": (PROVENANCE, "counts)) >= 0", "counts)) > 0"),
}
OF_THE_CLAIMS = {
    "the absolute bound ignores lies": (BOUNDS, "(settings) + lies_cost", "(settings)"),
    "the pricing bound is 0": (BOUNDS, "return dear_rounds * scale.ceiling.top +", "return 0 *"),
    "the pricing bound is doubled": (BOUNDS, "return dear_rounds *", "return 2 * dear_rounds *"),
    "a safe term is charged too much": (BOUNDS, "17 * scale.margin", "18 * scale.margin"),
    "`bound` forgets a lie": (
        THEOREMS,
        "return regret_bound(settings, corruptions)",
        "return regret_bound(settings, max(0, corruptions - 1))",
    ),
    "`bound` ignores the slope": (THEOREMS, "max(slope, ONE)", "ONE"),
    "lies lift no guess": (STAIR_BOUNDS, "slope + 2 * corruptions", "slope"),
    "surprises are not counted": (GHOST, "self.surprises + 1", "self.surprises"),
    "each lie counts twice": (GHOST, "self.lies + 1", "self.lies + 2"),
    "no term is ever correcting": (GHOST, "self.is_suspect & negate", "False & negate"),
    "the absolute loss is halved": (
        "lipsearch.game.losses",
        "return guess - value if guess > value else value - guess",
        "return max(guess - value, value - guess) / 2",
    ),
    "the known-budget adversary overspends": (
        ATTACKS,
        "Number(budget, max(lies, 2 * budget, 1))",
        "Number(1, 2)",
    ),
    "the adversaries have no budget": (ATTACKS, "lies < budget and liar", "liar"),
    "a seller may count before it is ready": (
        INVARIANTS,
        "        implies(cell.range.length >= scale.narrow, cell.count == 0),\n",
        "",
    ),
    "a range may be a point": (INVARIANTS, "range_.low < range_.high", "range_.low <= range_.high"),
    "an invariant is assumed but not declared": (
        f"{STATEMENTS}.invariants",
        '@invariant("correcting-repairs", given=SOUND)\n',
        "",
    ),
    "a lemma is dropped": (
        f"{STATEMENTS}.lemmas.pricing_losses",
        "@lemma(RUN, given=PRICING)\n",
        "",
    ),
    "a lone lemma is dropped": (f"{STATEMENTS}.lemmas.lower_bounds", "@lemma(COINS)\n", ""),
    "a lemma assumes what nothing proves": (
        f"{STATEMENTS}.lemmas.absolute_losses",
        "@lemma(CORRUPTED, given=[cell_is_well_formed",
        "@lemma(CORRUPTED, given=[lambda now: now.term.is_safe, cell_is_well_formed",
    ),
    "a test is dropped": (f"{STATEMENTS}.tested.plans", "@tested\ndef plans", "def plans"),
}
EDITS = OF_THE_KERNEL | OF_THE_SHELL | OF_THE_CLAIMS


def path_of(module):
    folder = "proofs_checks" if module.startswith("lipsearch_proofs") else "reference"
    return Path(ROOT, folder, *module.split(".")).with_suffix(".py")


def edited(name):
    """The module, and its source after the edit."""
    module, old, new = EDITS[name]
    source = path_of(module).read_text()
    assert source.count(old) == 1, f"the edit '{name}' no longer fits {module}"
    return module, source.replace(old, new)
