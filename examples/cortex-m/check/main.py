"""Checks the answers and the cost of the binaries in the folder given. `../run` builds them."""

import difflib
import pathlib
import sys

import workload
from firmware import Firmware

DEPTH = 32
FLASH_LIMIT = 1024
RAM_LIMIT = DEPTH + 16
INSTRUCTION_LIMIT = 35

# Each probe's stack, and its limits for flash, static RAM and the instructions of one token.
PROBES = {
    "runner": (DEPTH, FLASH_LIMIT, 0, INSTRUCTION_LIMIT),
    "slice": (64, FLASH_LIMIT, 0, INSTRUCTION_LIMIT),
    "handler": (DEPTH, FLASH_LIMIT, RAM_LIMIT, 60),
    "by-hand": (DEPTH, None, None, None),
}

binaries = pathlib.Path(sys.argv[1])
example = pathlib.Path(__file__).parent.parent
failures: list[str] = []


def expect(condition: object, failure: str) -> None:
    if not condition:
        failures.append(failure)


def expect_lean(name: str, firmware: Firmware) -> None:
    linked = firmware.panic_code() + firmware.formatting_code()
    expect(not linked, f"{name} links panic or formatting code: {' '.join(linked)}")


def check_firmware() -> None:
    firmware = Firmware(binaries / "rte-cortex-m")
    printed = firmware.run((example / "programs.txt").read_bytes())
    print(printed)
    wanted = (example / "verdicts.txt").read_text()
    difference = difflib.unified_diff(wanted.splitlines(True), printed.splitlines(True))
    expect(printed == wanted, "the output differs from verdicts.txt:\n" + "".join(difference))
    expect_lean("the firmware", firmware)
    print(f"the whole firmware: {firmware.flash} B of flash, {firmware.ram} B of static RAM\n")


def check_detectors() -> None:
    expect(Firmware(binaries / "examples/panics").panic_code(), "a panic went unnoticed")
    expect(Firmware(binaries / "examples/formats").formatting_code(), "formatting went unnoticed")


def check_probe(name: str, depth: int, *limits: int | None) -> str:
    firmware = Firmware(binaries / "examples" / name)
    baseline = Firmware(binaries / "examples/baseline")
    sound = [workload.statements(4000), workload.statements(200), workload.deep(depth)]
    for tokens in [*sound, [], ["Load"], sound[1] + ["Add"], workload.deep(depth + 1)]:
        printed, wanted = firmware.run(workload.encoded(tokens)), workload.answer(tokens, depth)
        expect(printed == wanted, f"{name} printed '{printed}' in place of '{wanted}'")
    expect_lean(name, firmware)

    flash, ram = firmware.flash - baseline.flash, firmware.ram - baseline.ram
    mean, worst = firmware.instructions([workload.encoded(tokens) for tokens in sound])
    units = ["bytes of flash", "bytes of static RAM", "instructions for a token"]
    for figure, limit, unit in zip([flash, ram, worst], limits, units, strict=True):
        expect(limit is None or figure <= limit, f"{name} takes {figure} {unit}, over {limit}")
    return f"{name}: flash {flash} B, static RAM {ram} B, instructions {mean:.1f} (worst {worst})"


def check_rewriter() -> str:
    firmware = Firmware(binaries / "examples/rewriter")
    baseline = Firmware(binaries / "examples/baseline")
    cases = {
        "Get Zero Get Sub Add Eqz Eqz BrIf": "matches 4",
        "Get Zero Const Zero Mul Sub Sub": "matches 1",
        "Get Add": "fault at 1",
        "Get " * (DEPTH + 1): f"fault at {DEPTH + 1}",
    }
    for tokens, wanted in cases.items():
        printed = firmware.run(workload.encoded(tokens.split()))
        expect(printed == wanted, f"the rewriter printed '{printed}' in place of '{wanted}'")
    expect_lean("the rewriter", firmware)
    return f"rewriter: flash {firmware.flash - baseline.flash} B"


check_firmware()
check_detectors()
figures = [check_probe(name, *row) for name, row in PROBES.items()]
figures.append(check_rewriter())
for failure in failures:
    print("error:", failure, file=sys.stderr, flush=True)
print("; ".join(figures))
sys.exit(bool(failures))
