"""Makes a failing game short."""

from collections.abc import Callable

from attrs import evolve

from lipsearch.oracle.suite.games import Game, Prompt

MAX_ATTEMPTS = 400


def shrink(game: Game, failing_round: Callable[[Game], int | None]) -> Game:
    """Drop stretches of rounds, then lies and delays, for as long as the game still fails.

    `game` must fail in its last round.
    """
    prompts, attempts = game.prompts, 0

    def accept(trial: tuple[Prompt, ...]) -> bool:
        nonlocal prompts, attempts
        attempts += 1
        round_ = trial and attempts <= MAX_ATTEMPTS and failing_round(evolve(game, prompts=trial))
        if round_:
            prompts = trial[:round_]
        return bool(round_)

    def replace(place: int, prompt: Prompt) -> None:
        if attempts < MAX_ATTEMPTS:
            accept((*prompts[:place], prompt, *prompts[place + 1 :]))

    if prompts:
        accept(tuple(prompt for prompt in prompts if prompt.context == prompts[-1].context))
    before = None
    while prompts != before:
        before, size = prompts, len(prompts) // 2
        while size:
            start = 0
            while start + size <= len(prompts) and attempts < MAX_ATTEMPTS:
                if not accept(prompts[:start] + prompts[start + size :]):
                    start += size
            size = size // 2 if size > 6 else size - 1
        for place in reversed(range(len(prompts))):
            if place < len(prompts) and prompts[place].is_lie:
                replace(place, evolve(prompts[place], is_lie=False))
            if place < len(prompts) and prompts[place].late:
                replace(place, evolve(prompts[place], late=None))
    return evolve(game, prompts=prompts)
