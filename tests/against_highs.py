"""Random missions too large for brute force: HiGHS reads the exported model and must agree with the planner.

Usage: against_highs.py [COUNT [FIRST_SEED]]
"""

import json
import math
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import highspy

SUNWARD = Path(os.environ.get("CARGO_TARGET_DIR", Path(__file__).parent.parent / "target")) / "release" / "sunward"
# Names that would break a model file if they reached it unescaped.
NAMES = ["End", "a\nMaximize b", "*x <= 1", "é \\ :", "T4", "T5", "T6", "T7"]


def task(rng, name, steps):
    def pair(low, high, spread):
        least = rng.randint(low, high)
        return [least, rng.choice([None, least + rng.randint(*spread)])]

    start = rng.randrange(steps - 4)
    rare = {
        "window": [rng.randint(0, steps // 4), rng.randint(3 * steps // 4, steps)],
        "forbidden": [[start, start + 3]],
        "pinned": [[start, start + 4]],
    }
    return {
        "name": name,
        "power_w": round(rng.uniform(0.2, 3), rng.choice([1, 2, 5])),
        "priority": rng.choice([rng.randint(1, 9), rng.uniform(0, 9), [rng.randint(-2, 9) for _ in range(steps)]]),
        "starts": pair(0, 2, (0, 4)),
        "duration": pair(1, 4, (1, 9)),
        "period": pair(1, 9, (6, 25)),
    } | {key: value for key, value in rare.items() if rng.random() < (0.05 if key == "pinned" else 0.2)}


def satellite(rng, steps, names, level_w):
    dark, phase = rng.randrange(steps), rng.uniform(0, 6)
    efficiency, final = rng.choice([0.8, 0.9, 1]), rng.choice([0.5, 0.6, 0.7])
    rare = {"wear_penalty": rng.choice([1, 5, 10]), "final_soc_min": final, "final_soc_max": final + 0.15}
    battery = {
        "capacity_ah": rng.choice([0.1, 0.3, 0.6, 2]),
        "voltage_v": 3.6,
        "initial_soc": 0.7,
        "min_soc": rng.choice([0, 0.3, 0.5]),
        "max_current_a": rng.choice([0.6, 1, 5]),
        "charge_efficiency": efficiency,
        "discharge_efficiency": rng.choice([efficiency, 0.75, 0.95]),
    } | {key: value for key, value in rare.items() if rng.random() < 0.3}
    light = [(step - dark) % steps >= steps // 4 for step in range(steps)]
    return {
        "name": "Sat",
        "supply_w": [round(lit * level_w * (1 + 0.3 * math.sin(t / 4 + phase)), 3) for t, lit in enumerate(light)],
        "bus_w": rng.choice([0, 0.3]),
        "battery": battery if rng.random() < 0.8 else None,
        "tasks": [task(rng, name, steps) for name in names],
        "exclusive": [rng.sample(names, 2)] if len(names) > 1 and rng.random() < 0.25 else [],
    }


def mission(seed):
    rng = random.Random(seed)
    steps, count = rng.randint(16, 36), rng.choice([1, 1, 1, 2])
    names = NAMES[: rng.randint(2, 5) if count == 1 else 1]
    coupling = {
        "total_starts": [rng.randint(0, 2), rng.randint(3, 6)],
        "concurrent": [0, rng.choice([1, 2])],
        "synchronous": rng.random() < 0.2,
        "redundant": rng.random() < 0.6,
    }
    return {
        "format": 1,
        "name": f"seed {seed}",
        "steps": steps,
        "model": rng.choice(["physical", "published"]),
        "satellites": [
            satellite(rng, steps, names, rng.uniform(0.7, 1.4) * (len(names) + count)) for _ in range(count)
        ],
        "shared_tasks": [task(rng, "Shared", steps) | coupling for _ in range(count - 1)],
        "redundancy_weight": rng.choice([0, 2.5, 10]),
    }


def sunward(text, *arguments):
    return subprocess.run([SUNWARD, *arguments, "-"], input=text, capture_output=True, text=True).stdout


def optimum(text, kind):
    highs = highspy.Highs()
    highs.silent()
    for option, value in {"mip_rel_gap": 0.0, "mip_feasibility_tolerance": 1e-8, "threads": 1}.items():
        highs.setOptionValue(option, value)
    with tempfile.NamedTemporaryFile("w", suffix=f".{kind}") as file:
        file.write(sunward(text, "export", "--format", kind))
        file.flush()
        assert highs.readModel(file.name) == highspy.HighsStatus.kOk
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getInfo().objective_function_value * (-1 if kind == "mps" else 1)


def agrees(seed):
    text = json.dumps(mission(seed))
    plan, best = json.loads(sunward(text, "solve", "--json")), optimum(text, ["lp", "mps"][seed % 2])
    if best is None:
        same = plan["status"] == "infeasible" and plan["explanation"]["conflict"]
    else:
        same = plan["status"] == "optimal" and abs(plan["objective"] - best) < 1e-4
    if not same:
        print(f"seed {seed}: {plan['status']} {plan['objective']} (bound {plan['bound']}), but HiGHS has {best}")
    return bool(same)


if __name__ == "__main__":
    count, first = (int(sys.argv[i]) if len(sys.argv) > i else default for i, default in [(1, 40), (2, 0)])
    passed = sum(agrees(seed) for seed in range(first, first + count))
    print(f"highs: {passed} passed, {count - passed} failed")
    sys.exit(passed < count)
