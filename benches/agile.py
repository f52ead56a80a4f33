"""Fleets that have to turn: each plan's share of all the profit, beside its bound. Usage: agile.py MISSION..."""

import sys
from pathlib import Path
from statistics import mean

from downlink import load, sunward


def main() -> None:
    print("| Mission | Satellites | Targets | Score | Bound | Time (s) |")
    print("|---|--:|--:|--:|--:|--:|")
    rows: list[tuple[float, float, float]] = []
    for name in sys.argv[1:]:
        mission = load(name)
        plan, targets = sunward("imaging", mission), mission["imaging"]["targets"]
        total = sum(target["profit"] for target in targets)
        rows.append((plan["profit"] / total, plan["bound"] / total, plan["solve_ms"] / 1e3))
        score, bound, took_s = rows[-1]
        sizes = f"{len(mission['satellites'])} | {len(targets):,}"
        print(f"| {Path(name).stem} | {sizes} | {score:.4f} | {bound:.4f} | {took_s:.1f} |", flush=True)
    score, bound, took_s = (mean(column) for column in zip(*rows, strict=True))
    print(f"| Mean | | | {score:.4f} | {bound:.4f} | {took_s:.1f} |")


if __name__ == "__main__":
    main()
