"""The imaging presets: each method over 20 seeds, an urgent request, and ten times the targets. Usage: imaging.py"""

import random
from statistics import mean, median, stdev

from downlink import Json, load, sunward


def planned(mission: Json, **settings: object) -> Json:
    return sunward("imaging", mission | {"imaging": mission["imaging"] | settings})


def tenfold(targets: list[Json]) -> list[Json]:
    """Each target, and nine more like it within five degrees."""
    rng = random.Random(1)
    moved = [t | {key: t[key] + rng.uniform(-5, 5) for key in ("lat_deg", "lon_deg")} for t in targets * 9]
    return targets + moved


def main() -> None:
    missions = {f"imaging-{number}": load(f"imaging-{number}") for number in range(1, 5)}
    print("| Preset | Bound | Method | Least | Mean | Most | Deviation | Method (ms) | In all (ms) |")
    print("|---|--:|---|--:|--:|--:|--:|--:|--:|")
    for name, mission in missions.items():
        for method in ("ga", "iga", "best"):
            plans = [planned(mission, method=method, seed=seed) for seed in range(1, 21 if method != "best" else 4)]
            profits = [plan["profit"] for plan in plans]
            cells = [name, plans[0]["bound"], method, min(profits), f"{mean(profits):.1f}", max(profits)]
            cells += [
                f"{stdev(profits):.1f}",
                *(f"{median(p[k] for p in plans):.0f}" for k in ("method_ms", "solve_ms")),
            ]
            print(f"| {' | '.join(map(str, cells))} |", flush=True)
    print(
        "\n| Preset | Slowest of 5 urgent re-plans (ms) | 1,560 targets: profit | Bound | Time (ms) | Times as long |"
    )
    print("|---|--:|--:|--:|--:|--:|")
    for name, mission in missions.items():
        targets = mission["imaging"]["targets"]
        urgent = [targets[30 * n] | {"urgent": True, "arrives_s": 1000 + 15000 * n, "profit": 20} for n in range(5)]
        slowest_ms = max(it["plan_ms"] for it in planned(mission, targets=targets + urgent)["rounds"] if it["urgent"])
        one, ten = planned(mission), planned(mission, targets=tenfold(targets))
        cells = [name, f"{slowest_ms:.1f}", ten["profit"], ten["bound"], f"{ten['solve_ms']:,.0f}"]
        print(f"| {' | '.join(map(str, cells))} | {ten['solve_ms'] / one['solve_ms']:.1f} |", flush=True)


if __name__ == "__main__":
    main()
