"""Runs a folder of missions natively, in Chromium's worker and on HiGHS, and prints a Markdown table.

Every plan goes through the peer's checker, and every answer is held against the folder's expected.json.
Exit 1 if any is wrong. With --check, only that is done.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SUNWARD = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release" / "sunward"
PEER = ROOT / "benches" / "peer"
PROVEN = ("optimal", "infeasible")
TOLERANCE = 1e-5
Json = dict[str, Any]


@dataclass
class Result:
    plan: Json
    peak_mb: float

    @property
    def ms(self) -> float:
        return float(self.plan["solve_ms"])


def run(*command: str | Path, give_up_s: float = 3600) -> Result:
    """The peak memory is the whole process's, and never less than this script's own at the time."""
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout
        watch = threading.Timer(give_up_s, process.kill)
        watch.start()
        output = process.stdout.read()
        watch.cancel()
        _, status, usage = os.wait4(process.pid, 0)
    killed = {"status": "unknown", "objective": None, "bound": None, "solve_ms": 1000 * give_up_s}
    plan = killed if os.WIFSIGNALED(status) else json.loads(output)
    return Result(plan, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def is_one_plan(mission: Path) -> bool:
    return bool(json.loads(mission.read_text()).get("purpose") == "all")


def native(mission: Path, limit_s: float, enough_gap: float, repeats: int) -> Result:
    """The median run; one that hits the time limit is not repeated."""
    verb = "plan" if is_one_plan(mission) else "solve"
    command = (SUNWARD, verb, mission, "--json", "--time-limit", str(limit_s), "--gap", str(enough_gap))
    runs = [run(*command)]
    runs += [run(*command) for _ in range(repeats - 1) if runs[0].ms < 1000 * limit_s]
    return sorted(runs, key=lambda result: result.ms)[len(runs) // 2]


def in_browser(missions: list[Path], limit_s: float, enough_gap: float) -> list[Result]:
    script = ROOT / "e2e" / "time-worker.js"
    output = subprocess.check_output(
        ["node", script, str(limit_s), *missions], env=os.environ | {"GAP": str(enough_gap)}
    )
    return [Result(entry["plan"], entry["peak_mb"]) for entry in json.loads(output)]


def faults(mission: Path, plan: Json, expected: Json) -> list[str]:
    found = []
    checker = "check_joint.py" if is_one_plan(mission) else "check_plan.py"
    if plan["objective"] is not None:
        with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
            json.dump(plan, file)
            file.flush()
            command = [sys.executable, str(PEER / checker), str(mission), file.name]
            check = subprocess.run(command, capture_output=True, text=True)
        found += (check.stdout + check.stderr).splitlines() if check.returncode else []
    if expected.get("status") in PROVEN and plan["status"] != expected["status"]:
        found.append(f"is {plan['status']}, not {expected['status']}")
    least, most = (expected.get("objective", expected.get(key)) for key in ("at_least", "at_most"))
    if least is not None and (plan["objective"] is None or plan["bound"] < least - TOLERANCE):
        found.append(f"has no plan, or a bound under the known {least}")
    if most is not None and plan["objective"] is not None and plan["objective"] > most + TOLERANCE:
        found.append(f"has a value over the known bound {most}")
    return [f"{mission.stem}: {fault}" for fault in found]


def figure(value: float | None) -> str:
    return "" if value is None else f"{value:,.2f}".removesuffix(".00")


def gap(plan: Json) -> str:
    if plan["status"] in PROVEN or plan.get("objective") is None or plan.get("bound") is None:
        return "proven" if plan["status"] in PROVEN else "no plan"
    return f"{100 * (plan['bound'] - plan['objective']) / max(abs(plan['objective']), 1e-9):.3f}%"


def report(
    missions: list[Path], ours: list[Result], limit_s: float, enough_gap: float, peer_limit_s: float
) -> list[str]:
    """Prints the table, and returns the missions on which the browser proved another plan."""
    browser = in_browser(missions, limit_s, enough_gap)
    print("| Mission | Value | Bound | Gap | ms | MB | Browser ms | MB | Gap | HiGHS ms | MB | Gap | Ratio |")
    print("|---|" + "--:|" * 12)
    ratios, slowdowns, differing = [], [], []
    for mission, own, web in zip(missions, ours, browser, strict=True):
        # Its limit does not cover building the model, which can take minutes.
        program = PEER / ("peer_joint.py" if is_one_plan(mission) else "peer.py")
        command = (sys.executable, str(program), str(mission), "--time-limit", str(peer_limit_s))
        peer = run(*command, give_up_s=peer_limit_s + 30)
        proven = own.plan["status"] in PROVEN
        if proven:
            ratios.append(min(peer.ms, 1000 * peer_limit_s) / own.ms)
            slowdowns.append(max(web.ms, 0.1) / own.ms)
            if web.plan["status"] in PROVEN and web.plan["satellites"] != own.plan["satellites"]:
                differing.append(f"{mission.stem}: the browser proved another plan")
        cells = [mission.stem, figure(own.plan["objective"]), figure(own.plan["bound"]), gap(own.plan)]
        cells += [f"{own.ms:,.1f}", f"{own.peak_mb:.0f}", f"{web.ms:,.1f}", f"{web.peak_mb:.0f}", gap(web.plan)]
        cells += [f"{peer.ms:,.0f}", f"{peer.peak_mb:.0f}", gap(peer.plan), f"{ratios[-1]:,.0f}" if proven else ""]
        print("| " + " | ".join(cells) + " |", flush=True)
    if times := [own.ms for own in ours if own.plan["status"] in PROVEN]:
        print(f"\nProven: {len(times)} of {len(ours)}, in a median of {statistics.median(times):.1f} ms", end="")
        print(f" and at most {max(times):,.0f} ms. In the geometric mean over those,", end="")
        print(f" HiGHS takes {statistics.geometric_mean(ratios):,.0f} times as long", end="")
        print(f" and the browser {statistics.geometric_mean(slowdowns):.2f} times.")
    return differing


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="folders of missions, or single missions")
    parser.add_argument("--time-limit", type=float, default=5.0, help="seconds for Sunward")
    parser.add_argument("--gap", type=float, default=0.0, help="stop Sunward within this share of its bound")
    parser.add_argument("--peer-limit", type=float, default=30.0, help="seconds for HiGHS")
    parser.add_argument("--check", action="store_true", help="only check the answers")
    args = parser.parse_args()
    files = [file for path in args.paths for file in (sorted(path.glob("*.json")) if path.is_dir() else [path])]
    missions = [file.resolve() for file in files if file.name != "expected.json"]
    if not missions:
        parser.error("there are no missions there")

    ours, wrong = [], []
    for mission in missions:
        answers = mission.with_name("expected.json")
        expected = json.loads(answers.read_text()).get(mission.stem, {}) if answers.exists() else {}
        # A check must not fail just because the machine is slow.
        patient = args.check and expected.get("status") in PROVEN
        ours.append(native(mission, 120 if patient else args.time_limit, args.gap, 1 if args.check else 5))
        wrong.append(faults(mission, ours[-1].plan, expected))
    if not args.check:
        wrong += [[fault] for fault in report(missions, ours, args.time_limit, args.gap, args.peer_limit)]
    failed = sum(map(bool, wrong))
    print("".join(f"{fault}\n" for found in wrong for fault in found), end="", file=sys.stderr)
    print(f"answers: {len(missions) - failed} passed, {failed} failed", file=sys.stderr)
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
