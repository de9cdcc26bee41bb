"""How far above real losses the bounds are, and how close a search for the worst game gets."""

from concurrent.futures import ProcessPoolExecutor
from itertools import product

from lipsearch import Settings, bound
from lipsearch.game.play import Synthetic, score
from worst_case import exhaustive, targeted


def row(learner_and_dimension):
    learner, dimension = learner_and_dimension
    settings = Settings(learner, dimension, 1, 10**5)
    loss, most = float(score(Synthetic(settings).play()).loss), float(bound(settings, 0))
    tuning = {"grid": 4, "schedule": 1, "ready": 3}
    small = (Settings(learner, dimension, 1, horizon, **tuning) for horizon in range(1, 8))
    worst = [max(exhaustive(chosen, budget=2) for chosen in small)]
    worst += [targeted(learner, dimension, 4000, 400, lies) for lies in (False, True)]
    ratios = " | ".join(f"{ratio:.2f}" for ratio in worst)
    return f"| {learner} | {dimension} | {loss:,.0f} | {most:,.0f} | {most / loss:.1f} | {ratios} |"


if __name__ == "__main__":
    print("| learner | d | loss | bound | bound / loss | exhaustive | targeted, C = 0 | C > 0 |")
    print("|---|---|---|---|---|---|---|---|")
    with ProcessPoolExecutor() as pool:
        cases = product(("absolute", "absolute-rechecking", "pricing"), (1, 2))
        print(*pool.map(row, cases), sep="\n")
