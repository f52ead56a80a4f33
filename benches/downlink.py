"""Sunward's downlink plans beside HiGHS on the linear program of Lemay and others' slides.

The program is written out here from the slides and docs/downlink.md. It takes only the passes and the supply from
Sunward. Usage: downlink.py [--time-limit S] MISSION-OR-PRESET...
"""

import argparse
import json
import math
import subprocess
import time
from array import array
from bisect import bisect_left
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import highspy
from compare import SUNWARD

STATION = {"rate_bps": 9600.0, "energy_j_per_bit": 2.5e-4, "efficiency": 1.0}
DATA = {"capacity_bits": 1.024e9, "initial_bits": 0.0, "rate_bps": 1000.0}
# Bits are counted in thousands, which keeps the coefficients near 1.
KILO = 1e3

Json = dict[str, Any]


def sunward(command: str, mission: Json) -> Json:
    done = subprocess.run([SUNWARD, command, "-", "--json"], input=json.dumps(mission), text=True, capture_output=True)
    if done.returncode not in (0, 3):
        raise RuntimeError(done.stderr)
    answer: Json = json.loads(done.stdout)
    return answer


@dataclass
class Energy:
    """A battery in joules; the rates are for each step."""

    start: float
    least: float
    most: float
    final: float
    cost: float
    gain_w: list[float]
    limit_w: list[float]


def energy_of(satellite: Json, supply_w: list[float], model: str) -> Energy:
    net = [watts - satellite.get("bus_w", 0) for watts in supply_w]
    battery = satellite.get("battery")
    if not battery:
        spare = [max(0.0, watts) for watts in net]
        return Energy(0, 0, 0, 0, 1, spare, spare)
    full = 3600 * battery["capacity_ah"] * battery["voltage_v"]
    limit = battery["max_current_a"] * battery["voltage_v"]
    physical = model == "physical"
    cost = 1 / battery["discharge_efficiency"] if physical else battery["discharge_efficiency"]
    most_in = limit if physical else math.inf
    gain = [min(watts, most_in) * battery["charge_efficiency"] if watts > 0 else watts * cost for watts in net]
    final = max(battery["min_soc"], battery.get("final_soc_min", 0))
    limits = [watts + limit for watts in net]
    return Energy(battery["initial_soc"] * full, battery["min_soc"] * full, full, final * full, cost, gain, limits)


class Program:
    def __init__(self) -> None:
        self.cost, self.lower, self.upper = array("d"), array("d"), array("d")
        self.row_lower, self.row_upper, self.values = array("d"), array("d"), array("d")
        self.starts, self.indices = array("i"), array("i")

    def variable(self, lower: float, upper: float, cost: float = 0) -> int:
        self.cost.append(cost)
        self.lower.append(lower)
        self.upper.append(upper)
        return len(self.cost) - 1

    def row(self, lower: float, terms: list[tuple[int, float]], upper: float) -> None:
        self.starts.append(len(self.indices))
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        for index, value in terms:
            self.indices.append(index)
            self.values.append(value)


def slides_program(mission: Json) -> Program:
    """The numbers in comments are those of the slides' constraints. Names must be unique."""
    step_s, steps = mission.get("step_s", 60), mission["steps"]
    passes = sunward("passes", mission)["passes"]
    edges = sorted({step * step_s for step in range(steps + 1)} | {it[k] for it in passes for k in ("rise_s", "set_s")})
    stations = {station["name"]: STATION | station for station in mission["stations"]}
    program = Program()
    heard: dict[tuple[int, str], list[int]] = {}
    for satellite, power in zip(mission["satellites"], sunward("power", mission)["satellites"], strict=True):
        energy = energy_of(satellite, power["supply_w"], mission.get("model", "physical"))
        data = DATA | satellite.get("data", {})
        in_view: dict[int, list[Json]] = {}
        for it in passes:
            if it["satellite"] == satellite["name"]:
                for i in range(bisect_left(edges, it["rise_s"]), bisect_left(edges, it["set_s"])):
                    in_view.setdefault(i, []).append(stations[it["station"]])
        e = program.variable(energy.start, energy.start)  # (5)
        d = program.variable(data["initial_bits"] / KILO, data["initial_bits"] / KILO)  # (8)
        for i in range(len(edges) - 1):
            length_s, step = edges[i + 1] - edges[i], int((edges[i] + edges[i + 1]) / 2 / step_s)
            shares, joules, bits = [], [], []
            for station in in_view.get(i, []):
                if station["rate_bps"] * station["energy_j_per_bit"] > energy.limit_w[step]:
                    continue
                x = program.variable(0, 1)  # (1), (11)
                q = program.variable(0, math.inf, station["efficiency"])
                program.row(-math.inf, [(q, 1), (x, -length_s * station["rate_bps"] / KILO)], 0)  # (4)
                heard.setdefault((i, station["name"]), []).append(x)
                shares.append((x, 1.0))
                joules.append((q, station["energy_j_per_bit"] * KILO * energy.cost))
                bits.append((q, station["efficiency"]))
            if shares:
                program.row(-math.inf, shares, 1)  # (3)
            next_e = program.variable(energy.final if i == len(edges) - 2 else energy.least, energy.most)  # (6)
            next_d = program.variable(0, data["capacity_bits"] / KILO)  # (9)
            # The spills are these rows' slacks.
            program.row(-math.inf, [(next_e, 1), (e, -1), *joules], energy.gain_w[step] * length_s)  # (7)
            program.row(-math.inf, [(next_d, 1), (d, -1), *bits], data["rate_bps"] / KILO * length_s)  # (10)
            e, d = next_e, next_d
    for senders in heard.values():
        program.row(-math.inf, [(x, 1) for x in senders], 1)  # (2)
    return program


def optimum_bits(program: Program, limit_s: float = math.inf, method: str = "choose") -> tuple[str, float, float]:
    """HiGHS's status, its optimum, and the seconds it took."""
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    options = {"output_flag": False, "threads": 1, "time_limit": limit_s, "solver": method}
    for name, value in (options | {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}).items():
        highs.setOptionValue(name, value)
    highs.addCols(len(program.cost), program.cost, program.lower, program.upper, 0, [], [], [])
    rows = (program.row_lower, program.row_upper, len(program.values), program.starts, program.indices, program.values)
    highs.addRows(len(program.starts), *rows)
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    began = time.perf_counter()
    highs.run()
    status = highs.modelStatusToString(highs.getModelStatus())
    return status, highs.getInfo().objective_function_value * KILO, time.perf_counter() - began


def load(name: str) -> Json:
    text = (
        Path(name).read_text() if Path(name).exists() else subprocess.check_output([SUNWARD, "preset", name], text=True)
    )
    mission: Json = json.loads(text)
    return mission


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("missions", nargs="+")
    parser.add_argument("--time-limit", type=float, default=600, help="seconds for HiGHS")
    parser.add_argument("--method", default="choose", help="HiGHS's solver: simplex or ipm")
    parser.add_argument("--first", type=int, help="keep only this many satellites and stations")
    parser.add_argument(
        "--rules", nargs=2, type=float, help="each station's shortest contact and turnaround, in seconds"
    )
    arguments = parser.parse_args()
    print("| Mission | Received (MB) | Bound | Greedy | Contacts | Sunward (s) | Variables | HiGHS (MB) | HiGHS (s) |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|--:|")
    for name in arguments.missions:
        mission = load(name)
        if arguments.first:
            mission.pop("constellation", None)
            mission |= {key: mission[key][: arguments.first] for key in ("satellites", "stations")}
        for station in mission["stations"] if arguments.rules else []:
            station["min_contact_s"], station["turnaround_s"] = arguments.rules
        plan, program = sunward("downlink", mission), slides_program(mission)
        status, bits, took_s = optimum_bits(program, arguments.time_limit, arguments.method)
        cells = [f"{plan[key] / 8e6:.4f}" for key in ("received_bits", "bound_bits", "greedy_bits")]
        cells += [f"{len(plan['contacts']):,}", f"{plan['solve_ms'] / 1e3:.2f}", f"{len(program.cost):,}"]
        cells += [f"{bits / 8e6:.4f}" if status == "Optimal" else status, f"{took_s:.2f}"]
        print(f"| {name} {len(mission['satellites'])} x {len(mission['stations'])} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
