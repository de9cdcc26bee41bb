"""What a wrong L costs the paper's learner and the staircase: a table, and the README's picture.

f is the same tent in every game, and only the L that the learner is told changes.
"""

import sys
from pathlib import Path

from matplotlib.ticker import StrMethodFormatter

from lipsearch import Settings
from lipsearch.base.number import Number
from lipsearch.game.play import Synthetic, score
from lipsearch.game.runtime import relax_collector
from lipsearch.lab.drawing import COLOURS, panels, render

HORIZON = 10**5
FACTORS = [Number(1, n) for n in (100, 30, 10, 3)] + [Number(n) for n in (1, 3, 10, 30, 100)]
LEARNERS = {
    "absolute, the paper's": ("absolute", True),
    "absolute-staircase, with no ceiling": ("absolute-staircase", False),
}


def loss(learner, has_ceiling, told):
    settings = Settings(learner, 1, told, HORIZON, ceiling=has_ceiling)
    return float(score(Synthetic(settings, true_lipschitz=Number(1)).play()).loss)


def draw(losses):
    figure, (axes,) = panels(1, height=3.8)
    places = list(map(float, FACTORS))
    for (label, curve), colour in zip(losses.items(), COLOURS[1::-1], strict=True):
        axes.loglog(places, curve, "o-", color=colour, label=label)
    axes.set_xticks(places, list(map(str, FACTORS)))
    axes.set_xticks([], minor=True)
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.set(xlabel="the L that the learner is told ÷ the true L", ylabel="total loss ÷ the true L")
    axes.set_title(f"A tent, d = 1, {HORIZON:,} rounds, no lies", fontsize=10)
    axes.set_ylim(bottom=10)
    axes.grid(alpha=0.2)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return render(figure, "png")


if __name__ == "__main__":
    relax_collector()
    losses = {label: [loss(*who, told) for told in FACTORS] for label, who in LEARNERS.items()}
    print(f"| L told ÷ true L | {' | '.join(map(str, FACTORS))} |\n{'|---' * (len(FACTORS) + 1)}|")
    for label, curve in losses.items():
        print(f"| {label} | {' | '.join(f'{x:,.0f}' for x in curve)} |")
    Path(sys.argv[1]).write_bytes(draw(losses))
