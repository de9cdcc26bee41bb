"""The states that a legal implementation could be in, kept small by factoring.

What every candidate agrees on is stored once. Each open question is a *tangle*: a few *worlds*,
each a patch over the shared store. Questions about unrelated cells stay in separate tangles, so
their numbers add up and do not multiply, until a single round depends on both.
"""

from collections.abc import Callable, Iterable
from itertools import product
from typing import Any

from attrs import Factory, define, frozen

MAX_WORLDS = 256
MAX_KEYS = 256
Reader = Callable[[Any], Any]


@frozen
class Strain:
    """How far a world is from the canonical one. This decides only what is dropped first."""

    error: float = 0.0  # The total distance of its guesses from those made, over L.
    liberties: int = 0  # Near ties that it took the other way.
    upper: int = 0  # Exact boundaries that it gave to the upper cell,
    lower: int = 0  # and to the lower one.

    def __add__(self, other: "Strain") -> "Strain":
        return Strain(
            self.error + other.error,
            self.liberties + other.liberties,
            self.upper + other.upper,
            self.lower + other.lower,
        )

    @property
    def rank(self) -> tuple[float, int, int]:
        """Either side may own the boundaries, but programs tend to stick to one."""
        return self.error, self.liberties + min(self.upper, self.lower), self.lower


NO_STRAIN = Strain()


@define
class World:
    patch: dict[Any, Any] = Factory(dict)
    strain: Strain = NO_STRAIN


@define(eq=False)
class Tangle:
    worlds: list[World]  # The likeliest first.
    keys: set[Any]


class _Involves(Exception):
    """A round has read a key of a tangle that it was not yet played against."""

    def __init__(self, tangle: Tangle) -> None:
        self.tangle = tangle


class Candidates:
    """A set of maps from keys to frozen values."""

    def __init__(self) -> None:
        self.agreed: dict[Any, Any] = {}
        self._tangles: dict[Any, Tangle] = {}
        self.has_dropped = False  # If so, an empty set no longer proves a fault.

    def advance(self, play: Callable[[Reader], Iterable[World]], limit: Callable[[], int]) -> bool:
        """Replace each candidate by what `play` makes of it. False if that leaves none."""
        tangle = Tangle([World()], set())
        while True:
            try:
                worlds = self._play_all(tangle, play)
                break
            except _Involves as more:
                tangle = self._joined(tangle, more.tangle)
        if not worlds:
            return False
        for key in tangle.keys:
            del self._tangles[key]
        if len(worlds) > 1:
            worlds = self._likeliest(worlds, limit())
        self._store(worlds)
        return True

    def _play_all(self, tangle: Tangle, play: Callable[[Reader], Iterable[World]]) -> list[World]:
        if not tangle.keys:
            return list(play(self._reader({}, tangle) if self._tangles else self.agreed.get))
        return [
            World(world.patch | change.patch, world.strain + change.strain)
            for world in tangle.worlds
            for change in play(self._reader(world.patch, tangle))
        ]

    def _reader(self, patch: dict[Any, Any], tangle: Tangle) -> Reader:
        def read(key: Any) -> Any:
            if key in patch:
                return patch[key]
            if key in self._tangles and key not in tangle.keys:
                raise _Involves(self._tangles[key])
            return self.agreed.get(key)

        return read

    def _joined(self, first: Tangle, second: Tangle) -> Tangle:
        ones, others = list(first.worlds), list(second.worlds)
        while len(ones) * len(others) > 4 * MAX_WORLDS:
            max(ones, others, key=len).pop()
            self.has_dropped = True
        worlds = [World(a.patch | b.patch, a.strain + b.strain) for a, b in product(ones, others)]
        worlds.sort(key=lambda world: world.strain.rank)
        return Tangle(worlds, first.keys | second.keys)

    def _likeliest(self, worlds: list[World], limit: int) -> list[World]:
        distinct: dict[frozenset[Any], World] = {}
        for world in sorted(worlds, key=lambda world: world.strain.rank):
            distinct.setdefault(frozenset(world.patch.items()), world)
        kept = list(distinct.values())
        if len(kept[0].patch) > MAX_KEYS:
            limit = 1
        self.has_dropped |= len(kept) > limit
        return kept[:limit]

    def _store(self, worlds: list[World]) -> None:
        first, *others = worlds
        if not others:
            self.agreed.update(first.patch)
            return
        for key, value in list(first.patch.items()):
            if all(world.patch.get(key) == value for world in others):
                self.agreed[key] = value
                for world in worlds:
                    del world.patch[key]
        tangle = Tangle(worlds, {key for world in worlds for key in world.patch})
        self._tangles.update(dict.fromkeys(tangle.keys, tangle))
