"""Token streams for the probes, and their answers by a naive reading of the ten rules."""

import random
from collections.abc import Iterator
from typing import NamedTuple

# In the order of `probe::Op`.
ARITY = {
    **dict.fromkeys("Zero Const Get Leaf".split(), 0),
    **dict.fromkeys("Load Set Eqz BrIf Unary".split(), 1),
    **dict.fromkeys("Store Add Sub Mul Shl Shr And Or Cmp Binary Seq".split(), 2),
}

# One line for each alternative of a rule, in prefix order.
PATTERNS = [
    pattern.split()
    for pattern in """
        Add Mul _ _ _
        Add _ Mul _ _
        Load Add _ Shl _ k
        Load Add _ k
        Store Get Add Load Get k
        Store Get Or Load Get k
        Store Get And Load Get k
        BrIf Cmp _ _
        BrIf Eqz And _ k
        And Shr _ k k
        Sub Zero _
        Set Add Get k
        Store _ Zero
    """.strip().splitlines()
]


class Tree(NamedTuple):
    symbol: str
    children: list["Tree"]


def fits(pattern: list[str], tree: Tree) -> bool:
    pending = [tree]
    for wanted in pattern:
        symbol, children = pending.pop()
        if wanted == symbol:
            pending += reversed(children)
        elif wanted != "_" and not (wanted == "k" and symbol in ("Const", "Zero")):
            return False
    return True


def answer(tokens: list[str], depth: int) -> str:
    """What a probe with a stack of `depth` entries should print."""
    stack: list[Tree] = []
    matches = 0
    for position, symbol in enumerate(tokens):
        rest = len(stack) - ARITY[symbol]
        if not 0 <= rest < depth:
            return f"fault at {position}"
        stack[rest:] = [Tree(symbol, stack[rest:])]
        matches += any(fits(pattern, stack[-1]) for pattern in PATTERNS)
    return f"matches {matches}"


def tree(rng: random.Random, levels: int) -> list[str]:
    """A random tree in postfix order, rich in matches and near misses."""

    def instance(pattern: Iterator[str]) -> list[str]:
        wanted = next(pattern)
        if wanted == "_":
            return tree(rng, levels - 1)
        symbol = rng.choice(["Const", "Zero"]) if wanted == "k" else wanted
        tokens = [token for _ in range(ARITY[symbol]) for token in instance(pattern)]
        alike = [other for other in ARITY if ARITY[other] == ARITY[symbol]]
        return tokens + [symbol if rng.random() < 0.9 else rng.choice(alike)]

    if levels <= 0 or rng.random() < 0.3:
        return instance(iter([rng.choice(["k", "Get", "Leaf"])]))
    if rng.random() < 0.4:
        return instance(iter(rng.choice(PATTERNS)))
    return instance(iter([rng.choice(list(ARITY)), "_", "_"]))


def statements(length: int) -> list[str]:
    """At least `length` tokens: random trees joined by `Seq`."""
    rng, tokens = random.Random(length), ["Leaf"]
    while len(tokens) < length:
        tokens += tree(rng, 3) + ["Seq"]
    return tokens


def deep(depth: int) -> list[str]:
    """A tree that needs a stack of `depth` entries."""
    return ["Zero"] * depth + ["Sub"] * (depth - 1)


def encoded(tokens: list[str]) -> bytes:
    return bytes(ord("a") + list(ARITY).index(symbol) for symbol in tokens)
