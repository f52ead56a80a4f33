"""Random missions for the one plan. HiGHS solves the peer's own program and the exported one, and both must agree
with the planner, whose plan must also pass the peer's checker. A third have keys that only the export knows.

Usage: one_plan_against_highs.py [COUNT [FIRST_SEED]]
"""

import json
import multiprocessing
import random
import sys
from pathlib import Path

from against_highs import optimum, sunward

sys.path.insert(0, str(Path(__file__).parent.parent / "benches" / "peer"))
import check_joint  # noqa: E402
import peer_joint  # noqa: E402

STEP_S = 60
MB = 8_000_000


def figures(rng):
    return {
        "power_w": round(rng.uniform(0.3, 2.5), 1),
        "priority": rng.randint(1, 6),
        "data_bps": rng.choice([0, 20_000, 90_000]),
    }


def tasks(rng, steps):
    science = {"name": "Science", "starts": [rng.randint(0, 1), 3], "duration": [2, rng.randint(3, 6)]}
    science |= {"modes": [figures(rng) | {"name": name} for name in "AB"]} if rng.random() < 0.5 else figures(rng)
    science |= {"needs": ["Pointing"]} if rng.random() < 0.3 else {}
    low = rng.randint(0, 2)
    follower = {
        "name": "Process",
        "duration": [1, 2],
        "after": {"task": "Science", "gap": [low, low + rng.randint(0, 3)]},
    }
    beacon = {"name": "Beacon", "power_w": 0.5, "priority": 1, "duration": [1, 1], "period": [3, 8]}
    pointing = {"name": "Pointing", "power_w": 0.6, "priority": 0, "duration": [3, None]}
    if rng.random() < 0.2:
        pointing["power_w"] = [round(rng.uniform(0.2, 1.2), 1) for _ in range(steps)]
    return [pointing, science, *rng.choice([[follower | figures(rng)], [beacon], [follower | figures(rng), beacon]])]


def satellite(rng, steps, sites):
    def windows():
        found, free_s = [], 0
        for rise_s in sorted(rng.randrange((steps - 2) * STEP_S) for _ in range(rng.randint(1, 3))):
            if rise_s >= free_s:
                found.append([rise_s, rise_s + rng.randint(70, 330)])
                free_s = found[-1][1] + 2 * STEP_S
        return found

    own_tasks = tasks(rng, steps)
    exclusive = rng.sample(["@radio", "@sensor", "Science", own_tasks[-1]["name"]], rng.randint(2, 3))

    dark = rng.randrange(steps)
    battery = {
        "capacity_ah": rng.choice([0.1, 0.3]),
        "voltage_v": 4,
        "initial_soc": 0.7,
        "min_soc": 0.4,
        "final_soc_min": rng.choice([0.4, 0.7]),
        "max_current_a": 1.5,
        "charge_efficiency": 0.95,
        "discharge_efficiency": 0.9,
    }
    data = {"capacity_bits": rng.choice([4, 20]) * MB, "initial_bits": MB, "rate_bps": rng.choice([0, 2000])}
    return {
        "name": "Sat",
        "supply_w": [round(rng.uniform(2.5, 4), 1) * (not dark <= step < dark + 3) for step in range(steps)],
        "bus_w": 0.3,
        "battery": battery if rng.random() < 0.85 else None,
        "tasks": own_tasks,
        "data": data | ({"final_bits_max": 2 * MB} if rng.random() < 0.4 else {}),
        "radio": {"needs": rng.choice([[], ["Pointing"]])},
        "sensor": {"needs": rng.choice([[], ["Pointing"], ["Pointing"]]), "turn_s": rng.choice([0, 50, 100])},
        "exclusive": [exclusive] if rng.random() < 0.6 else [],
        "access": {site["name"]: windows() for site in sites if rng.random() < 0.8},
    }


def mission(seed):
    rng = random.Random(seed)
    count = rng.choice([1, 1, 2])
    steps, place = rng.randint(10, 18 if count == 1 else 11), {"lat_deg": 0, "lon_deg": 0}
    link = {"rate_bps": 200_000, "energy_j_per_bit": 1.5e-5, "efficiency": 0.8}
    stations = [place | link | {"name": f"G{n}", "turnaround_s": rng.choice([0, 60, 120])} for n in range(2)]
    image = {"min_elevation_deg": 45, "energy_j": 120, "memory_bits": MB}
    targets = [
        place | image | {"name": f"T{n}", "profit": rng.randint(4, 16), "duration_s": rng.choice([40, 110, 170])}
        for n in range(3)
    ]
    return {
        "format": 1,
        "purpose": "all",
        "model": "physical",
        "steps": steps,
        "step_s": STEP_S,
        "value_per_mb": rng.choice([0, 1, 2.5]),
        "stations": stations,
        "imaging": {"targets": targets},
        "satellites": [satellite(rng, steps, stations + targets) for _ in range(count)],
    }


def with_keys_beyond_the_peer(given, rng):
    for station in given["stations"]:
        station["min_contact_s"] = rng.choice([0, 70, 130])
    for target in given["imaging"]["targets"]:
        if rng.random() < 0.3:
            target["between_s"] = [rng.randrange(300), rng.randrange(400, 1000)]
        if rng.random() < 0.3:
            target["sensor"] = rng.choice(["optical", "radar"])
    for each in given["satellites"]:
        each["sensor"] |= {"power_w": rng.choice([0, 0.7]), "kind": rng.choice(["optical", "radar"])}
    return given


def agrees(seed):
    has_peer = seed % 3 > 0
    given = mission(seed) if has_peer else with_keys_beyond_the_peer(mission(seed), random.Random(seed))
    text = json.dumps(given)
    plan = json.loads(sunward(text, "plan", "--json"))
    answers = [plan["objective"], optimum(text, ["lp", "mps"][seed % 2])]
    answers += [peer_joint.solve(given).get("objective")] if has_peer else []
    if plan["status"] == "infeasible":
        same = set(answers) == {None} and plan["explanation"]["conflict"]
    else:
        is_valid = plan["status"] == "optimal" and not (has_peer and check_joint.check(given, plan)[1])
        same = is_valid and None not in answers and max(answers) - min(answers) < 1e-4
    if not same:
        print(f"seed {seed}: {plan['status']}; the planner, the export and the peer have {answers}")
    return bool(same)


if __name__ == "__main__":
    count, first = (int(sys.argv[i]) if len(sys.argv) > i else default for i, default in [(1, 20), (2, 0)])
    with multiprocessing.Pool() as pool:
        passed = sum(pool.imap_unordered(agrees, range(first, first + count)))
    print(f"joint: {passed} passed, {count - passed} failed")
    sys.exit(passed < count)
