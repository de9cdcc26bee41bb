"""Model-written edits that make a claim false, or leave it unproved. `verify` must fail on each.

`make mutants` tries them all. Each row is a module, a piece of it, and what replaces that piece.
"""

from pathlib import Path

from helpers import ROOT

PLAN, SETTINGS = "lipsearch.kernel.paper.plan", "lipsearch.shell.settings"
GEOMETRY, STATE = "lipsearch.cells.geometry", "lipsearch.shell.state"
BOUNDS, ATTACKS = "lipsearch.game.bounds", "lipsearch.game.lower_bounds"
GHOST, STATEMENTS = "lipsearch.game.ghost", "lipsearch_proofs.statements"
PATH, ROUND = "lipsearch.kernel.chaining.path", "lipsearch.kernel.chaining.rounds"
CHAINING, INVARIANTS = "lipsearch.kernel.chaining.steps", "lipsearch.cells.invariants"

EDITS = {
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
    "Algorithm 4 has two roots to a side": (PLAN, "== 1 else 1", "== 1 else 2"),
    "the seller's top is L/2": (
        PLAN,
        "Scale(_ceiling(settings),",
        "Scale(repaired(settings.lipschitz / 2),",
    ),
    "rechecking is never on": (PLAN, '== "absolute-rechecking"', '== "rechecking"'),
    "children start from scratch": (PLAN, "if parent is None else parent.range", ""),
    "deep children start from scratch": (PLAN, "if parent is None", "if not parent or low > 20"),
    "the seller never checks": (
        PLAN,
        "Rules(pricing.begin, pricing.choose, pricing.learn)",
        "Rules(unchecked.Cell, unchecked.choose_pricing, unchecked.learn_pricing)",
    ),
    "the first axis stands in for the last": (
        GEOMETRY,
        "self.key(self.deepest, index)",
        "self.key(self.deepest, index[:-1] + index[:1])",
    ),
    "a third axis is ignored": (
        GEOMETRY,
        "self.key(self.deepest, index)",
        "self.key(self.deepest, index[:2] + [0] * len(index[2:]))",
    ),
    "a float goes to the next cell": (GEOMETRY, "append(floor(place))", "append(round(place))"),
    "a whole-number signal is reversed": (STATE, "return signal == 1", "return signal == 0"),
    "any other signal is reversed": (STATE, "return bool(signal)", "return signal == 0"),
    "late rounds are forgotten": (
        STATE,
        "state.cells.set(key, entry)",
        "state.cells if state.rounds > 250 else state.cells.set(key, entry)",
    ),
    "a round raises": (STATE, "plan.scales[depth], move", "plan.scales[depth + 1], move"),
    "the default grid is too coarse": (
        SETTINGS,
        "= default_grid(horizon, dimension)",
        "= default_grid(horizon, 3 + dimension)",
    ),
    "a ready of 2 is accepted": (SETTINGS, '"ready", 2)', '"ready", 1)'),
    "the known budget is ignored": (SETTINGS, "// max(budget, 1))", "// 1)"),
    "the absolute bound ignores lies": (BOUNDS, "(settings) + lies_cost", "(settings)"),
    "the pricing bound is 0": (BOUNDS, "return dear_rounds * scale.ceiling.top +", "return 0 *"),
    "the pricing bound is doubled": (BOUNDS, "return dear_rounds *", "return 2 * dear_rounds *"),
    "a safe term is charged too much": (BOUNDS, "17 * scale.margin", "18 * scale.margin"),
    "`bound` forgets a lie": (
        BOUNDS,
        "return regret_bound(settings, corruptions)",
        "return regret_bound(settings, max(0, corruptions - 1))",
    ),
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
    "the baseline offers max Y": (
        "lipsearch.kernel.paper.unchecked",
        "EXPLOIT, cell.range.low",
        "EXPLOIT, cell.range.high",
    ),
    "a stale signal is taken": (
        STATE,
        "self.cells.get(guess.key, guess.cell) != guess.cell",
        "not isinstance(self.cells.get(guess.key, guess.cell), type(guess.cell))",
    ),
    "observe inverts the signal": (STATE, "guess, as_signal(signal))", "guess, not signal)"),
    "a cell learns from a guess in a table's units": (
        STATE,
        "self.state.observe(self, signal)",
        "Query.answer(self, signal)",
    ),
    "the float 1 is past the last interval": (PATH, "0.0 <= x < 1.0", "0.0 <= x <= 1.0"),
    "cubes share keys with intervals if d > 7": (
        PATH,
        "* families + dimension for",
        "* families + min(dimension, 7) for",
    ),
    "a path stops growing after a million rounds": (
        PATH,
        "(1 << rounds.bit_length()) - 1",
        "(1 << min(rounds.bit_length(), 20)) - 1",
    ),
    "a late signal has no lag": (ROUND, "0 if cell is before else lag_of(cell, before)", "0"),
    "an open guess forgets its ticks": (ROUND, "position, layout.ticks,", "position, 2**21,"),
    "the weight wraps at 32 bits": (CHAINING, "isqrt(cell.weight)", "isqrt(cell.weight % 2**32)"),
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
    "a lemma assumes what nothing proves": (
        f"{STATEMENTS}.lemmas.absolute_losses",
        "@lemma(CORRUPTED, given=[cell_is_well_formed",
        "@lemma(CORRUPTED, given=[lambda now: now.term.is_safe, cell_is_well_formed",
    ),
    "a test is dropped": (f"{STATEMENTS}.tested.plans", "@tested\ndef plans", "def plans"),
}


def path_of(module):
    folder = "proofs_checks" if module.startswith("lipsearch_proofs") else "reference"
    return Path(ROOT, folder, *module.split(".")).with_suffix(".py")


def edited(name):
    """The module, and its source after the edit."""
    module, old, new = EDITS[name]
    source = path_of(module).read_text()
    assert source.count(old) == 1, f"the edit '{name}' no longer fits {module}"
    return module, source.replace(old, new)
