"""Does `verify` notice a wrong learner? It gets Cosmic Ray's mutants, and the wrong edits.

The lemmas go to cvc5, for speed, and the test suite gets what `verify` lets through. A mutant that
survives both must be listed as equivalent. Name modules as arguments to try only those.
"""

import ast
import multiprocessing
import sys
from collections import Counter, defaultdict
from functools import partial

from cosmic_ray import plugins
from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code

from benchmarks import trials
from benchmarks.equivalent_mutants import why_equivalent
from wrong_edits import EDITS, edited, path_of

PARTS = {
    "transitions": [
        f"kernel.paper.{name}" for name in ("ranges", "absolute", "pricing", "unchecked")
    ],
    "staircases": ["kernel.paper.staircase", "kernel.paper.staircase_pricing"],
    "limits": ["kernel.limits"],
    "checker": ["checker"],
    "partition": ["kernel.cube", "kernel.paper.partition", "shell.contexts", "shell.state"],
    "plan": ["kernel.paper.plan", "kernel.paper.scale"],
    "settings": ["kernel.settings", "kernel.learners"],
    "ghost state, losses": ["game.ghost", "game.losses"],
    "bounds": ["game.bounds", "game.staircase_bounds", "game.theorems"],
    "lower bounds": ["game.lower_bounds"],
}
# The rest of the shell reads and limits input. It has wrong edits, as the chaining steps have.
ONLY = {
    "lipsearch.shell.state": ("ask", "answer", "take"),
    "lipsearch.shell.contexts": ("as_point",),
}
OPERATORS = [
    kind()
    for kind in map(plugins.get_operator, sorted(plugins.operator_names()))
    if not kind.arguments()
]
EQUIVALENT = "equivalent, each for a listed reason"
FATES = (trials.BY_LEMMA, trials.BY_TEST, trials.UNPROVED, trials.UNLOADED, trials.BY_SUITE)


def behaviour(source):
    """The code without its annotations, whose mutants say nothing about the learner."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        for name in ("annotation", "returns"):
            if getattr(node, name, None):
                setattr(node, name, ast.Constant(None))
    return ast.dump(tree)


def lines_of(node):
    """Counted from 0, with its decorators."""
    first = min(one.lineno for one in (node, *getattr(node, "decorator_list", ())))
    return range(first - 1, node.end_lineno)


def statements(module):
    """Each statement at the top of a module, as its lines and those of them to mutate."""
    for top in ast.parse(path_of(module).read_text()).body:
        chosen = set(lines_of(top))
        if module in ONLY:
            functions = [node for node in ast.walk(top) if isinstance(node, ast.FunctionDef)]
            chosen = {n for one in functions if one.name in ONLY[module] for n in lines_of(one)}
        if chosen and not isinstance(top, ast.ImportFrom):
            yield lines_of(top), chosen


def mutants(module, span, chosen):
    """Each mutant of one statement, as the module's source and the line that changed."""
    lines = path_of(module).read_text().splitlines(keepends=True)
    piece = "".join(lines[span.start : span.stop])
    nodes, seen = list(ast_nodes(get_ast(piece))), {behaviour(piece)}
    for operator in OPERATORS:
        for occurrence in range(sum(1 for n in nodes for _ in operator.mutation_positions(n))):
            code = mutate_code(piece, operator, occurrence)
            try:
                new = behaviour(code)
            except SyntaxError:
                continue
            pairs = zip(span, piece.splitlines(), code.splitlines(), strict=False)
            number, _, now = next((one for one in pairs if one[1] != one[2]), (None, "", ""))
            if new not in seen and number in chosen:
                seen.add(new)
                line = (
                    f"a decorator is gone at {now}" if code.count("@") < piece.count("@") else now
                )
                source = "".join([*lines[: span.start], code, *lines[span.stop :]])
                yield source, " ".join(line.split())


def fates_in(costs, place):
    """A check that kills one mutant of a statement is likely to kill the next."""
    part, module, span, chosen = place
    fates, favourites = [], []
    for source, line in mutants(module, span, chosen):
        if why_equivalent(line):
            fates.append(EQUIVALENT)
            continue
        fate, killer = trials.trial(module, source, costs, favourites)
        favourites = [killer, *favourites] if killer else favourites
        fates.append(fate)
        if fate in (trials.BY_SUITE, trials.SURVIVED):
            print(f"{fate}: {module}: {line}", flush=True)
    return part, fates


def is_caught(costs, name):
    """By `verify` itself, under both solvers."""
    fate, killer = trials.trial(*edited(name), costs)
    again, _ = trials.trial(*edited(name), costs, [killer], "crosshair") if killer else (fate, None)
    print(f"{name}: {killer and killer[1]}: {fate}; under CrossHair, {again}", flush=True)
    return killer is not None and again in (trials.BY_LEMMA, trials.BY_TEST, trials.UNPROVED)


def table(counts):
    totals = sum(counts.values(), Counter())
    columns = [counts[part] for part in PARTS if part in counts] + [totals]
    yield ["fate", *(part for part in PARTS if part in counts), "all"]
    yield ["---"] * (len(columns) + 1)
    for fate in (*FATES, EQUIVALENT, trials.SURVIVED):
        yield [fate, *(column[fate] for column in columns)]
    yield ["mutants", *(column.total() for column in columns)]


def main(wanted, costs):
    places = [
        (part, f"lipsearch.{module}", *lines)
        for part, modules in PARTS.items()
        for module in modules
        if module in wanted or not wanted
        for lines in statements(f"lipsearch.{module}")
    ]
    counts = defaultdict(Counter)
    with multiprocessing.get_context("fork").Pool() as pool:
        caught = [] if wanted else pool.map(partial(is_caught, costs), EDITS, 1)
        for part, fates in pool.imap_unordered(partial(fates_in, costs), places):
            counts[part].update(fates)
    print(f"\n`verify` fails on {sum(caught)} of {len(caught)} wrong edits.\n" if caught else "")
    print(*(f"| {' | '.join(map(str, row))} |" for row in table(counts)), sep="\n")
    return not all(caught) or any(fates[trials.SURVIVED] for fates in counts.values())


if __name__ == "__main__":
    if trials.in_fork(trials.suite_fails, otherwise=True):
        sys.exit("the test suite fails with no mutation")
    sys.exit(main(sys.argv[1:], trials.survey()))
