"""A linked binary: its size, its symbols, and what it does under QEMU."""

import collections
import functools
import itertools
import re
import subprocess
import tempfile
from pathlib import Path
from typing import IO

QEMU = "qemu-system-arm -machine microbit -display none -monitor none -serial none".split()
QEMU += ["-semihosting-config", "enable=on,target=native"]


def output(*command: str | Path, stdin: IO[bytes] | None = None) -> str:
    finished = subprocess.run(command, stdin=stdin, stdout=subprocess.PIPE, check=True, timeout=120)
    return finished.stdout.decode()


@functools.cache
def one_instruction_at_a_time() -> list[str]:
    # QEMU 8.1 renamed the option.
    is_old = "-singlestep" in output(QEMU[0], "-help")
    return ["-singlestep"] if is_old else ["-accel", "tcg,one-insn-per-tb=on"]


class Firmware:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.flash = self.ram = 0
        section = r"\] \S+ +(PROGBITS|NOBITS) +\w+ \w+ (\w+) \w+ +(W?)A"
        for kind, size, is_writable in re.findall(section, output("readelf", "-SW", path)):
            self.flash += int(size, 16) if kind == "PROGBITS" else 0
            self.ram += int(size, 16) if is_writable else 0
        symbols = re.findall(r": (\w+) +(\d+) FUNC .* (\S+)", output("readelf", "-sW", path))
        # The lowest bit of a function's address only says that it is Thumb code.
        starts = [(name, int(address, 16) & ~1, int(size)) for address, size, name in symbols]
        self.functions = {name: range(start, start + size) for name, start, size in starts}

    def functions_named(self, pattern: str) -> list[str]:
        return [name for name in self.functions if re.search(pattern, name)]

    def panic_code(self) -> list[str]:
        return self.functions_named("panic")

    def formatting_code(self) -> list[str]:
        return self.functions_named(r"3fmt|\.\.fmt\.\.")

    def run(self, data: bytes, *options: str) -> str:
        with tempfile.TemporaryFile() as stdin:
            stdin.write(data)
            stdin.seek(0)
            return output(*QEMU, *options, "-kernel", self.path, stdin=stdin)

    def trace(self, data: bytes) -> list[int]:
        """The address of each instruction that `probe::measured` and its callees execute."""
        with tempfile.NamedTemporaryFile("r") as log:
            self.run(data, *one_instruction_at_a_time(), "-d", "exec,nochain", "-D", log.name)
            addresses = [int(line.split("/")[1], 16) for line in log if line.startswith("Trace")]
        (name,) = self.functions_named("probe8measured")
        inside = [at for at, address in enumerate(addresses) if address in self.functions[name]]
        return addresses[inside[0] : inside[-1] + 1]

    def instructions(self, inputs: list[bytes]) -> tuple[float, float]:
        """The mean number of instructions for a token of the first input, and the worst case.

        The worst case is the longest path round the loop over every branch taken on any input,
        so it covers combinations of branches that no one token took.
        """
        traces = [self.trace(data) for data in inputs]
        counts = [collections.Counter(trace) for trace in traces]

        def runs_once_a_token(address: int) -> bool:
            pairs = zip(counts, inputs, strict=True)
            return all(count[address] == len(data) for count, data in pairs)

        head = next(filter(runs_once_a_token, traces[0]))
        successors: dict[int, set[int]] = collections.defaultdict(set)
        for trace in traces:
            rounds = trace[trace.index(head) : len(trace) - trace[::-1].index(head)]
            for address, following in itertools.pairwise(rounds):
                successors[address].add(following)

        @functools.cache
        def longest(address: int) -> int:
            return 1 + max(0 if after == head else longest(after) for after in successors[address])

        try:
            return len(traces[0]) / len(inputs[0]), longest(head)
        except RecursionError:
            # An inner loop has no longest path.
            return len(traces[0]) / len(inputs[0]), float("inf")
