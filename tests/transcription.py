"""Algorithms 1, 3 and 4 as a user would write them: mutable, in any number type.

It shares no code with lipsearch, so it serves as a second opinion in tests and as the yardstick
in the speed benchmark.
"""


class Node:
    def __init__(self, corner, side, low, high):
        self.corner, self.side = corner, side
        self.children = None
        self.restart(low, high, settled=False)

    def restart(self, low, high, settled):
        self.low, self.high, self.settled = low, high, settled
        self.checks, self.dubious = 0, False


class Absolute:
    def __init__(self, settings, number):
        self.lipschitz = number(settings.lipschitz)
        self.horizon, self.has_floor = settings.horizon, settings.floor
        self.rechecks = settings.learner == "absolute-rechecking"
        self.zero, one, d = number(0), number(1), settings.dimension
        if d == 1:
            self.top = self.lipschitz
            self.roots = [Node([one * i / 8], one / 8, self.zero, self.top) for i in range(8)]
        else:
            self.top = 8 * self.lipschitz
            self.roots = [Node([self.zero] * d, one, self.zero, self.top)]

    def guess(self, x):
        node = self.roots[min(int(x[0] * len(self.roots)), len(self.roots) - 1)]
        while node.children is not None:
            half = node.side / 2
            which = 0
            for i, start in enumerate(node.corner):
                if x[i] >= start + half:
                    which |= 1 << i
            if which not in node.children:
                corner = [a + half * (which >> i & 1) for i, a in enumerate(node.corner)]
                node.children[which] = Node(corner, half, node.low, node.high)
            node = node.children[which]
        self.node = node
        if node.checks == 0:
            self.q = node.low
        elif node.checks == 1:
            self.q = node.high
        else:
            self.q = (node.low + node.high) / 2
        return self.q

    def observe(self, signal):
        node = self.node
        margin = self.lipschitz * node.side
        if node.checks == 0:
            node.checks, node.dubious = 1, bool(signal)
        elif node.checks == 1:
            node.checks = 2
            if node.dubious or (not signal and node.high != self.top):
                node.low, node.high = self.zero, self.top
            elif node.settled:
                node.checks = 0
            else:
                node.low = max(self.zero, node.low - margin)
                node.high = min(self.top, node.high + margin)
        else:
            if signal:
                node.high = min(node.high, self.q + margin)
            else:
                node.low = max(node.low, self.q - margin)
            narrow = max(4 * margin, 4 * self.lipschitz / self.horizon)
            if node.high - node.low < narrow:
                if self.has_floor and node.side * self.horizon <= 1:
                    node.restart(node.low, node.high, settled=True)
                else:
                    node.children = {}
            elif self.rechecks and node.high - node.low >= 2 * narrow:
                node.restart(node.low, node.high, settled=False)


class Pricing:
    def __init__(self, settings, number):
        self.zero, self.top = number(0), number(settings.lipschitz)
        self.n, self.schedule = settings.grid, settings.schedule
        self.margin = self.top / self.n
        self.ready = number(settings.ready) * self.margin
        self.cells = {}

    def guess(self, x):
        key = tuple(min(int(a * self.n), self.n - 1) for a in x)
        if key not in self.cells:
            self.cells[key] = {"low": self.zero, "high": self.top, "count": 0}
        cell = self.cell = self.cells[key]
        if cell["high"] - cell["low"] >= self.ready:
            self.kind, self.q = "search", (cell["low"] + cell["high"]) / 2
        elif cell["count"] >= self.schedule:
            self.kind, self.q = "check", cell["high"]
        else:
            self.kind, self.q = "price", cell["low"]
        return self.q

    def observe(self, signal):
        cell = self.cell
        if self.kind == "search":
            if signal:
                cell["high"] = min(cell["high"], self.q + self.margin)
            else:
                cell["low"] = max(cell["low"], self.q - self.margin)
            return
        cell["count"] = 0 if self.kind == "check" else cell["count"] + 1
        if signal if self.kind == "price" else not signal and self.q != self.top:
            cell.update(low=self.zero, high=self.top, count=0)


def transcribe(settings, number):
    if settings.learner.endswith("unchecked"):
        raise NotImplementedError("no baselines")
    return (Pricing if settings.learner == "pricing" else Absolute)(settings, number)
