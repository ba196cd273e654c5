"""Prints criterion's results as ratios, and draws the chart of docs/performance.md.

usage: report.py RESULTS [CHART.svg]

RESULTS holds one folder for each round. In each group, the function that ran first on an input is
the baseline for that input. Rivals run right after one another, so a ratio is taken within each
round, and the figure is the median of those ratios. A time is the median of the rounds' medians.
"""

import json
import sys
from pathlib import Path
from statistics import median

Times = dict[str, dict[str, float]]
"""Nanoseconds an element, for each input and each round."""
Functions = dict[str, Times]


def read(home: Path) -> dict[str, Functions]:
    """{group: {function: {input: {round: nanoseconds an element}}}}, in the order of the run."""
    groups: dict[str, Functions] = {}
    for path in sorted(
        home.glob("**/new/benchmark.json"), key=lambda path: path.stat().st_mtime_ns
    ):
        about = json.loads(path.read_text())
        sample = json.loads(path.with_name("sample.json").read_text())
        elements = (about["throughput"] or {}).get("Elements", 1)
        functions = groups.setdefault(about["group_id"], {})
        times = functions.setdefault(about["function_id"] or "", {})
        rounds = times.setdefault(about["value_str"] or "", {})
        rounds[path.relative_to(home).parts[0]] = median(
            time / count / elements
            for time, count in zip(sample["times"], sample["iters"], strict=True)
        )
    return groups


def median_time(times: Times, name: str) -> float:
    return median(times[name].values())


def median_ratio(functions: Functions, times: Times, name: str) -> float:
    """The speed of `times` on the input `name`, relative to the baseline."""
    baseline = next(other[name] for other in functions.values() if name in other)
    return median(baseline[key] / time for key, time in times[name].items() if key in baseline)


def print_table(group: str, functions: Functions) -> None:
    inputs = list(dict.fromkeys(name for times in functions.values() for name in times))

    def cell(times: Times, name: str) -> str:
        if name not in times:
            return ""
        ratio = f" ({median_ratio(functions, times, name):.2f}×)" if len(functions) > 1 else ""
        time = median_time(times, name)
        return (f"{time:.2f} ns" if time < 1e5 else f"{time / 1e6:.1f} ms") + ratio

    rows = [[group, *inputs]]
    rows += [
        [function, *(cell(times, name) for name in inputs)] for function, times in functions.items()
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    for row in rows:
        print(
            "| "
            + " | ".join(text.ljust(width) for text, width in zip(row, widths, strict=True))
            + " |"
        )
    print()


BARS = [
    ("egg", "egg, on a ready e-graph", False),
    ("nested match", "nested match, on a ready tree", False),
    ("stack machine", "hand-written stack machine", False),
    ("runner", "runner().push", True),
    ("count, Plain", "count, plain", True),
    ("count, Interleaved", "count, portable lanes", True),
    ("count, Avx2", "count, AVX2", True),
    ("count, Avx512", "count, AVX-512 VBMI", True),
    ("find_iter, Avx2", "find_iter, AVX2", True),
    ("find_iter, Avx512", "find_iter, AVX-512 VBMI", True),
]
NAMES = {"sqlite": "SQLite", "esbuild": "esbuild"}


def chart(functions: Functions) -> str:
    """One panel an input, on one scale: each bar is a speed relative to the stack machine."""
    bars = [(functions[key], label, is_ours) for key, label, is_ours in BARS if key in functions]
    inputs = list(functions["stack machine"])
    fastest = max(median_ratio(functions, times, name) for times, _, _ in bars for name in times)
    left, panel, longest, top, row = 215, 320, 200, 76, 25
    width, height = left + panel * len(inputs), top + row * len(bars) + 14

    def text(x: float, y: int, words: str, style: str = "") -> str:
        return f'<text x="{x:.0f}" y="{y}" {style}>{words}</text>'

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
        ' font-family="sans-serif" font-size="13" fill="#222">',
        '<rect width="100%" height="100%" fill="#fff"/>',
        text(
            16,
            28,
            "Ten rules on byte tokens: speed relative to a hand-written stack machine",
            'font-size="16" font-weight="bold"',
        ),
    ]
    for at, (_, label, _) in enumerate(bars):
        parts.append(text(left - 10, top + row * at + 14, label, 'text-anchor="end"'))
    for column, name in enumerate(inputs):
        x = left + panel * column
        parts.append(text(x, top - 12, NAMES.get(name, name), 'font-weight="bold"'))
        for at, (times, _, is_ours) in enumerate(bars):
            ratio, y = median_ratio(functions, times, name), top + row * at
            length, colour = max(1, longest * ratio / fastest), "#1f6fb5" if is_ours else "#999"
            parts.append(
                f'<rect x="{x}" y="{y}" width="{length:.1f}" height="18" fill="{colour}"/>'
            )
            time = f'<tspan fill="#666">({median_time(times, name):.2f} ns)</tspan>'
            figures = f"{ratio:.{1 if ratio >= 0.95 else 2}f}× {time}"
            parts.append(text(x + length + 6, y + 14, figures))
    return "\n".join([*parts, "</svg>\n"])


def main(home: str, chart_path: str | None = None) -> None:
    groups = read(Path(home))
    if not groups:
        sys.exit(f"error: {home} holds no results")
    print("Time an element, and speed relative to the first row.\n")
    for group, functions in groups.items():
        print_table(group, functions)
    if chart_path:
        Path(chart_path).write_text(chart(groups["bytes"]), encoding="utf-8")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*sys.argv[1:])
