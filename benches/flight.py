"""The supply of new missions beside flight telemetry. Nothing is fitted. Usage: flight.py FOLDER"""

import json
import re
import sys
from datetime import date
from pathlib import Path
from statistics import mean
from typing import Any

from downlink import sunward

TYPICAL = {"cover_glass_index": 1.51, "albedo": 0.3, "loss_per_k": 0.0023, "temperature_c": 10, "loss_per_year": 0.03}
EPS_EFFICIENCY = 0.85
IN_ORBIT_SINCE = {"birds3": date(2019, 6, 17), "funcube1": date(2013, 11, 21), "qb50p1": date(2014, 6, 19)}


def as_new_mission(name: str, mission: dict[str, Any]) -> dict[str, Any]:
    """With typical losses, its age, and tumbling in place of the spin that stands in for it."""
    [satellite] = mission["satellites"]
    age = date.fromisoformat(mission["start"][:10]) - IN_ORBIT_SINCE[name.split("-")[0]]
    attitude = "magnetic" if satellite["attitude"] == "magnetic" else "tumbling"
    return mission | {
        "satellites": [satellite | {"attitude": attitude, "solar": TYPICAL, "age_years": age.days / 365.25}]
    }


def modelled(mission: dict[str, Any], measured: dict[str, Any]) -> dict[str, float]:
    """From the end of the first eclipse."""
    [power] = sunward("power", mission)["satellites"]
    first, second = power["eclipses"][:2]

    def mean_w(length_s: float) -> float:
        start = round(first["exit_s"] / mission["step_s"])
        return float(mean(power["supply_w"][start : start + round(length_s / mission["step_s"])]))

    whole = [eclipse["exit_s"] - eclipse["entry_s"] for eclipse in (first, second)]
    figures = {"eclipse_s": max(whole), "orbit_mean_w": mean_w(power["period_s"])}
    figures["harvested_orbit_mean_w"] = figures["orbit_mean_w"]
    if dawn := measured.get("unthrottled_sunlit_mean_w"):
        [length_s] = re.findall(r"\((\d+) s\)", dawn["how"])
        figures["unthrottled_sunlit_mean_w"] = mean_w(float(length_s)) / EPS_EFFICIENCY
        figures["harvested_orbit_mean_w"] /= EPS_EFFICIENCY
    return {key: value for key, value in figures.items() if key in measured}


def main(folder: Path) -> None:
    print("| Flight | Figure | Measured | Without losses | New mission |\n|---|---|--:|--:|--:|")
    for name, record in json.loads((folder / "measured.json").read_text()).items():
        mission, measured = json.loads((folder / f"{name}.json").read_text()), record["measured"]
        plain, new = modelled(mission, measured), modelled(as_new_mission(name, mission), measured)
        for key, value in new.items():
            print(f"| {name} | {key} | {measured[key]['measured']:.2f} | {plain[key]:.2f} | {value:.2f} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
