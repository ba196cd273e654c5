"""Writes the first corpus of a fuzz target, from the texts that the project already has.

usage: seed.py TARGET FOLDER
"""

import hashlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LONGEST = 4096
INVOCATION = re.compile(r"^( *)(?:rte_runtime::)?rte! \{\n(.*?)^\1\}", re.MULTILINE | re.DOTALL)
STRING = re.compile(r'r#"(.*?)"#|"((?:[^"\\]|\\.)*)"', re.DOTALL)
IMPORTED = re.compile(r"%term|%%|Ops |Transitions|<\w")
TREES = [
    "P(K[3], F[x: \"s\", y: 'c'](V(A, A)))",
    "K[1] A +\nA A ||",
    "L K[1] K[2] |",
    "| A A L",
    "+ K[0] F A",
]


def texts(*patterns: str) -> Iterator[str]:
    for pattern in patterns:
        for path in ROOT.glob(pattern):
            yield path.read_text(encoding="utf-8")


def seeds(target: str) -> Iterator[str]:
    if target == "patterns":
        for text in texts("docs/*.md", "tests/*/*.rs", "tests/ui/*/*.rs", "examples/*.rs"):
            yield from (body for _, body in INVOCATION.findall(text))
    elif target == "rust":
        yield from texts("tests/ui/*/*.rs", "tests/hygiene/crates/*.rs")
    elif target == "import":
        yield from texts(
            *(f"rte-cli/tests/*/files/*.{it}" for it in ("*burg", "brg", "tmb", "xml"))
        )
        for text in texts("rte-cli/tests/**/*.rs"):
            strings = (raw or plain.replace("\\n", "\n") for raw, plain in STRING.findall(text))
            yield from filter(IMPORTED.search, strings)
    else:
        yield from TREES


def main(target: str, folder: str) -> None:
    Path(folder).mkdir(parents=True, exist_ok=True)
    for seed in map(str.encode, seeds(target)):
        if len(seed) <= LONGEST:
            Path(folder, hashlib.sha1(seed).hexdigest()).write_bytes(seed)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
