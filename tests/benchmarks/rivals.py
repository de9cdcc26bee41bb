"""Learners behind one interface, and a game for them. Values and guesses are shares of L."""

from collections import deque
from random import Random

import lipsearch


class Ours:
    """Any learner of ours, through the public interface."""

    def __init__(self, name, dimension, rounds, **tuning):
        self.state = lipsearch.start(lipsearch.Settings(name, dimension, 1, rounds, **tuning))

    def guess(self, context):
        query = self.state.ask(context)
        return float(query.guess), query

    def observe(self, query, too_high):
        is_in_order = query.state is self.state
        self.state = query.answer(too_high) if is_in_order else self.state.observe(query, too_high)


class Wabbit:
    """Vowpal Wabbit on the signal alone: the label is 0 after "too high", and L otherwise.

    Its quantile loss uses only the side of the guess on which the label lies, so nothing is lost.
    Tuned, it has the learning rate `rate`, and 16 bins for each column.
    """

    def __init__(self, quantile, is_tuned, rate=0.05):
        from vowpalwabbit import Workspace

        flags = f"--quiet --loss_function quantile --quantile_tau {quantile}"
        self._model, self._is_tuned = Workspace(flags + f" -l {rate}" * is_tuned), is_tuned

    def guess(self, context):
        features = "|" + "".join([f" x{axis}:{x}" for axis, x in enumerate(context)])
        if self._is_tuned:
            features += "".join(f" b{a}_{min(int(16 * x), 15)}" for a, x in enumerate(context))
        return self._model.predict(features), features

    def observe(self, features, too_high):
        self._model.learn(f"{0 if too_high else 1} {features}")


def play(learner, contexts, values, flipped=0, delay=0):
    """The guesses. A signal is false with the chance `flipped`, and is `delay` rounds late."""
    random, waiting, guesses = Random("flips"), deque(), []
    for context, value in zip(contexts, values, strict=True):
        guess, token = learner.guess(context)
        guesses.append(guess)
        waiting.append((token, (guess > value) != (random.random() < flipped)))
        if len(waiting) > delay:
            learner.observe(*waiting.popleft())
    return guesses


def boosted(contexts, values, quantile):
    """Gradient boosting that sees the true values: each fifth is predicted from the rest."""
    from sklearn.ensemble import HistGradientBoostingRegressor
    from sklearn.model_selection import cross_val_predict
    from threadpoolctl import threadpool_limits

    model = HistGradientBoostingRegressor(loss="quantile", quantile=quantile, random_state=0)
    with threadpool_limits(1):
        return cross_val_predict(model, contexts, values, cv=5).tolist()
