"""Mutants that change no guess, loss or bound, by the reason. They are not run.

Each is known by a pattern that its mutated line matches.
"""

import re

REASONS = {
    "an enum's member, a type, a bool or a small integer is equal only to itself": [
        r"move == ",
        r"type\((x|context)\) == float|type\(signal\) != bool",
        r"coins\[round_\] is not is_too_high|value\) is not is_lie",
        r"len\(context\) is not self.dimension",
    ],
    "on a tie both choices are the same number": [
        r"range_.low >= low|range_.high <= high",
        r"guess - value if guess >= value",
    ],
    "the cases that the comparison gains or loses cannot arise": [
        r"guess >= scale.ceiling.top",
        r"cell.count != scale.schedule",
        r"dimension <= 1|deepest <= 0|settings.dimension != 1$",
        r"numerator (!=|is not) denominator",
        r'reading >= "repaired"|reading <= "printed"',
        r"corruptions != 0|high.corruptions != lies|lies != (budget|len)",
    ],
    "a short cut is taken less often, and the long way gives the same cell": [
        r"is_bare = .* (== 0|< 1)$",
        r"if type\(x\) is float and (1.0 < x|0.0 < x < 0.0|0.0 (==|is) x|0.0 < x == 1.0)",
        r"cuts (< (1\*\*53|2\*\* 52|2([-+*/%&|^]|//|>>)53)|(==|is|<=) 2\*\*53) and",
        r"place := x // cuts",
        r"index\[0\] if self.dimension (== 0|< 1)|if deepest (== -1|< 0)",
    ],
    "at 0 and 1 the short cut's product is whole, so it is not taken": [r"0.0 <= x|x <= 1.0"],
    "only the order of look-ups changes, or the size of a table or cache": [
        r"_CHUNK = |range\( 2 << _CHUNK\)|lru_cache",
        r"if not is_first else|^is_first = True|is_first = None, False",
        r"is_first else \(low \+ high (\+ 0|(\*\*?|//) 1|[|^] 1)\) // 2",
    ],
    "a depth past the finest is neither cheaper nor has longer terms": [r"\(settings\) \+ 2\)"],
    "charging by the cell just above the finest depth never pays": [r"\(settings\) \| 1\)$"],
    "with no budget the chance is 0, and the general formula gives 0 too": [
        r"if chance (== -?1|<=? 0):|2 \* budget, 2\)"
    ],
    "an adversary with no wish to lie or no budget tells none": [r"False, -?1\)$|True, 0\)$"],
    "a fair coin turned over is a fair coin": [r"coins\[round_\] (is|==) is_too_high"],
    "the bits do not overlap": [r"key << 1 \^ spread|return key \^ 1 << depth"],
    "the list has one element, or all have the same top": [
        r"cuts \+ index\[ -1\]",
        r"scale_at\(settings, 1\).ceiling.top",
        r"whole\(self.scales\[ -?1\]\)",
    ],
    "the search for the grid starts elsewhere, and still at or below its end": [
        r"grid: int = max\( 0,",
        r"\(dimension \+ 1\)\)\) (- [02]|(\*\*?|//) 1)\)$|dimension << 1\)\)\) - 1",
    ],
    "without its cache, an equal plan is worked out again": [r"decorator is gone at def plan_of"],
}


def why_equivalent(line):
    for why, patterns in REASONS.items():
        if any(re.search(pattern, line) for pattern in patterns):
            return why
    return None
