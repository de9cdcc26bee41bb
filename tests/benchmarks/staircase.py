"""The staircases beside the other learners, at their defaults, with L = 1 and T = 10^5."""

from functools import cache

from lipsearch.game.names import ADVERSARIES, CONTEXTS
from lipsearch.game.runtime import relax_collector
from lipsearch.lab.jobs import Job, perform

HORIZON, BUDGET = 10**5, 100
ABSOLUTE = ("absolute-staircase", "absolute")
SELLERS = ("pricing-staircase", "pricing")
FUNCTIONS = ("tent", "random", "constant", "zigzag", "jump")


@cache
def played(job):
    result = perform(job)
    assert not result.breaks_bound, job
    return result


def result_of(learner, **game):
    return played(Job("staircase", learner, HORIZON, HORIZON, **game))


def loss(learner, **game):
    return f"{result_of(learner, **game).loss:,.1f}"


def loss_and_bound(learner, **game):
    bound = result_of(learner, **game).bound
    return loss(learner, **game) + ("" if bound is None else f" ({bound:,.0f})")


def loss_and_lies(learner, **game):
    lies = result_of(learner, **game).corruptions
    return loss(learner, **game) + ("" if lies == game["budget"] else f" ({lies} told)")


def table(title, learners, cell, games):
    print(f"\n| {title} | {' | '.join(learners)} |\n{'|---' * (len(learners) + 1)}|")
    for label, game in games.items():
        print(f"| {label} | {' | '.join(cell(name, **game) for name in learners)} |", flush=True)


def main():
    shapes = {f"{f}, d = {d}": {"function": f, "dimension": d} for f in FUNCTIONS for d in (1, 2)}
    table("loss (bound)", (*ABSOLUTE, "absolute-chaining", *SELLERS), loss_and_bound, shapes)
    table("contexts", (*ABSOLUTE, *SELLERS), loss, {name: {"contexts": name} for name in CONTEXTS})
    for function, contexts in (("tent", "uniform"), ("top", "repeated")):
        game = {"function": function, "contexts": contexts}
        lies = {a: game | {"adversary": a, "budget": BUDGET * (a != "none")} for a in ADVERSARIES}
        table(f"{function}, {contexts}", (*ABSOLUTE, *SELLERS), loss_and_lies, lies)


if __name__ == "__main__":
    relax_collector()
    main()
