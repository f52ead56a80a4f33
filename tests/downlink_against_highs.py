"""Random downlink missions: Sunward's bound must be HiGHS's optimum of the slides' program. Usage: [COUNT]"""

import random
import sys
from itertools import pairwise
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "benches"))

from downlink import load, optimum_bits, slides_program, sunward


def random_mission(rng, satellites, stations):
    def station(number):
        rate_bps = rng.choice([1200, 9600, 19200, 250000])
        return {
            "name": f"G{number}",
            "lat_deg": rng.uniform(35, 60),
            "lon_deg": rng.uniform(-15, 30),
            "min_elevation_deg": rng.choice([0, 5, 15]),
            "rate_bps": rate_bps,
            "energy_j_per_bit": rng.choice([0, 1.5, 3, 8]) / rate_bps,
            "efficiency": rng.choice([0.6, 0.9, 1]),
        }

    def satellite(number):
        capacity_bits = rng.choice([2e5, 5e6, 1e9])
        battery = {
            "capacity_ah": rng.choice([0.5, 0.8, 2.6]),
            "voltage_v": 3.6,
            "initial_soc": 0.9,
            "min_soc": 0.3,
            "max_current_a": rng.choice([1, 5]),
            "charge_efficiency": 0.9,
            "discharge_efficiency": 0.85,
            "final_soc_min": rng.choice([0, 0.4]),
        }
        orbit = {"altitude_km": rng.choice([500, 550, 1400]), "inclination_deg": 60, "phase_deg": 6 * number}
        return {
            "name": f"S{number}",
            "orbit": {"circular": orbit},
            "sunlit_w": rng.choice([1.9, 2.2, 4]),
            "bus_w": 1,
            "data": {
                "capacity_bits": capacity_bits,
                "initial_bits": rng.choice([0, capacity_bits / 2]),
                "rate_bps": rng.choice([0, 100, 2000, 30000]),
            },
        } | ({"battery": battery} if rng.random() < 0.85 else {})

    step_s = rng.choice([45, 60, 300])
    return {
        "format": 1,
        "start": f"2026-03-20T{rng.randrange(2, 8):02}:00:00Z",
        "step_s": step_s,
        "steps": 30000 // step_s,
        "model": rng.choice(["physical", "physical", "published"]),
        "satellites": [satellite(number) for number in range(satellites)],
        "stations": [station(number) for number in range(stations)],
    }


def compare(name, mission):
    """Whether anything was sent."""
    plan = sunward("downlink", mission)
    status, bits, _ = optimum_bits(slides_program(mission))
    if status == "Infeasible":
        assert plan["status"] == "infeasible", name
        return False
    assert status == "Optimal", (name, status)
    assert abs(plan["bound_bits"] - bits) <= 1e-6 * bits + 1e-3, (name, plan["bound_bits"], bits)
    # The program lets a buffer run short between its points, and the plan may not.
    shares.append(plan["received_bits"] / bits if bits else 1)
    assert plan["status"] == "feasible" or shares[-1] > 1 - 2e-6, name
    assert plan["greedy_bits"] <= plan["received_bits"] <= plan["bound_bits"], name
    assert plan["bound_bits"] >= bits * (1 - 1e-8), name
    for key in ("satellite", "station"):
        contacts = sorted(plan["contacts"], key=lambda contact, key=key: (contact[key], contact["start_s"]))
        assert all(a[key] != b[key] or a["end_s"] <= b["start_s"] + 1e-6 for a, b in pairwise(contacts)), name
    return bits > 0


shares = []
count = int(sys.argv[1]) if len(sys.argv) > 1 else 24
cases = {"three-stations": load("three-stations"), "8 by 8": random_mission(random.Random(8), 8, 8)}
for seed in range(count):
    rng = random.Random(seed)
    cases[f"seed {seed}"] = random_mission(rng, rng.randint(1, 4), rng.randint(1, 4))
sending = sum(compare(name, mission) for name, mission in cases.items())
assert sending > len(cases) / 2, sending
mean = sum(shares) / len(shares)
assert mean > 0.99, shares
print(f"{len(cases)} downlink bounds agree with HiGHS; the plans earn {mean:.2%} of them, at least {min(shares):.2%}")
