"""Fourteen dry days in bsm2-python's open-loop BSM1. Reads a task as JSON, and prints times and results as JSON."""

import json
import sys
import time
from importlib.metadata import version

import numpy as np
from bsm2_python.bsm1_ol import BSM1OL

MINUTES_A_DAY = 1440
STREAM = "S_I S_S X_I X_S X_BH X_BA X_P S_O S_NO S_NH S_ND X_ND S_ALK TSS Q T".split()
STREAM_WIDTH = 21


def stream(values):
    """A stream in the peer's layout, at 15 °C."""
    row = np.zeros(STREAM_WIDTH)
    row[: len(STREAM)] = [{"T": 15, **values}.get(name, 0) for name in STREAM]
    row[STREAM.index("TSS")] = 0.75 * row[2:7].sum()
    return row


def steady_plant(task):
    """The tanks are held at the published steady state while the settler finds its own, then all runs freely.

    The peer's `stabilize` stops once a minute changes little, long before the sludge has settled down.
    These steps also let numba compile.
    """
    constant = stream(task["constantInfluent"])
    table = np.array([[0, *constant], [task["days"] + 1, *constant]])
    plant = BSM1OL(data_in=table, timestep=1 / MINUTES_A_DAY)
    tanks = [plant.reactor1, plant.reactor2, plant.reactor3, plant.reactor4, plant.reactor5]
    published = [stream(values) for values in task["steadyTanks"]]
    plant.timesteps[0] = 15 / MINUTES_A_DAY
    for _ in range(300):
        for tank, values in zip(tanks, published):
            tank.y0 = values.copy()
        plant.step(0)
    plant.timesteps[0] = 1 / MINUTES_A_DAY
    for _ in range(360):
        plant.step(0)
    return plant


def influent_by_minute(task):
    """The peer holds its influent through a step, so it gets the interpolated value at the step's middle."""
    record = task["influent"]
    middles = (np.arange(task["days"] * MINUTES_A_DAY) + 0.5) / MINUTES_A_DAY
    columns = {name: np.interp(middles, record["t_d"], record[name], period=task["days"]) for name in record}
    return [stream({name: values[i] for name, values in columns.items()}) for i in range(len(middles))]


def main():
    task = json.load(sys.stdin)
    plant = steady_plant(task)
    influent = influent_by_minute(task)
    start = {"tank5": plant.y_out5.copy(), "effluent": plant.ys_eff.copy()}

    wall, cpu = time.perf_counter(), time.process_time()
    for minute, row in enumerate(influent):
        plant.y_in[0] = row
        plant.step(minute)
    timing = {"wall": time.perf_counter() - wall, "cpu": time.process_time() - cpu}

    ends = {"tank5": plant.y_out5_all, "effluent": plant.ys_eff_all}
    columns = {}
    for column in task["columns"]:
        place, name = column.split(".")
        by_minute = np.vstack([start[place], ends[place][: len(influent)]])
        columns[column] = by_minute[:: task["everyMinutes"], STREAM.index(name)].tolist()
    print(json.dumps({"version": version("bsm2-python"), "timing": timing, "columns": columns}))


main()
