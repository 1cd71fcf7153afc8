"""Moving-horizon steps with CasADi and IPOPT. Reads windows as JSON, and prints times and estimates as JSON.

Direct Radau collocation with one element a minute, in SX, with exact derivatives. The solver is built once, and each
solve starts from the last one's primal and dual solution, shifted by a stage. Only the solver's call is timed.
"""

import json
import sys
import time

import casadi as ca
import numpy as np
from carrousel_model import DYNAMIC, SENSORS, rates, readings

MINUTE = 1 / 1440
IPOPT_OPTIONS = {
    "print_level": 0,
    "sb": "yes",
    "constr_viol_tol": 1e-3,
    "mu_init": 1e-4,
    "warm_start_init_point": "yes",
    "warm_start_bound_push": 1e-6,
    "warm_start_mult_bound_push": 1e-6,
    # The problem is well scaled, so the linear solver can do without its safeguards. This saves over a third.
    "mumps_pivot_order": 0,
    "mumps_scaling": 0,
    "mumps_permuting_scaling": 0,
    "mumps_mem_percent": 50,
    "fast_step_computation": "yes",
    "min_refinement_steps": 0,
}


class Estimator:
    """Each stage's unknowns are its start, then the dynamic states at its collocation points, all over their scales."""

    def __init__(self, task):
        self.states = task["states"]
        self.names = [state["name"] for state in self.states]
        self.scale = np.array([state["scale"] for state in self.states])
        self.dynamic = [self.names.index(name) for name in DYNAMIC]
        self.degree, self.tolerance = task["degree"], task["tolerance"]
        self.points = ca.collocation_points(self.degree, "radau")
        self.outlier = task["outlier"]
        stages = task["windows"][0]["stages"]
        self.minutes = len(stages[0]["aerator"])
        self.inner = len(DYNAMIC) * self.degree * self.minutes
        self.stage = self.stage_function()
        self.solver = self.window_solver(len(stages))
        self.simulate = self.minute_simulator()
        lower, upper = self.limits("lower", -np.inf, len(stages)), self.limits("upper", np.inf, len(stages))
        self.bounds = {"lbx": lower, "ubx": upper, "lbg": 0, "ubg": 0}

    def minute_simulator(self):
        """Gives the dynamic states at the collocation points of one minute."""
        start, dynamic = ca.SX.sym("start", len(self.names)), ca.SX.sym("dynamic", len(DYNAMIC))
        aerator, t = ca.SX.sym("aerator"), ca.SX.sym("t")
        ode = {"x": dynamic, "p": ca.vertcat(start, aerator), "t": t, "ode": rates(self.at(start, dynamic, t), aerator)}
        return ca.integrator("minute", "cvodes", ode, 0, [MINUTE * point for point in self.points])

    def limits(self, side, none, stages):
        """The bounds hold at the start of each stage."""
        at_start = np.array([none if state[side] is None else state[side] for state in self.states]) / self.scale
        return np.tile(np.r_[at_start, np.full(self.inner, none)], stages)

    def at(self, start, dynamic, t):
        """Every state by name, a time `t` into a stage."""
        x = dict(zip(self.names, ca.vertsplit(start)))
        for state in self.states:
            if "memory" in state:
                name, nominal = state["name"], state["nominal"]
                x[name] = nominal + (x[name] - nominal) * ca.exp(-t / state["memory"])
        # The air follows its ramp, and so moves by as much as that has faded.
        ramp = self.names.index("air_supply ramp")
        x["air_supply"] += (start[ramp] - x["air_supply ramp"]) * self.states[ramp]["memory"]
        return {**x, **dict(zip(DYNAMIC, ca.vertsplit(dynamic)))}

    def stage_function(self):
        """(unknowns, data) to (start, end, collocation defects, the loss of the measurements)."""
        n, scale = len(self.names), self.scale[self.dynamic]
        unknowns = ca.SX.sym("w", n + self.inner)
        aerator = ca.SX.sym("aerator", self.minutes)
        values, weights = (ca.SX.sym(name, len(SENSORS), self.minutes) for name in ("values", "weights"))
        slopes, _, _ = ca.collocation_coeff(self.points)

        start = unknowns[:n] * self.scale
        inner = ca.reshape(unknowns[n:], len(DYNAMIC), -1)
        reached, defects, loss = unknowns[self.dynamic], [], 0
        for minute in range(self.minutes):
            element = inner[:, self.degree * minute : self.degree * (minute + 1)]
            change = ca.horzcat(reached, element) @ slopes
            for j, point in enumerate(self.points):
                x = self.at(start, element[:, j] * scale, (minute + point) * MINUTE)
                defects.append(change[:, j] - MINUTE * rates(x, aerator[minute]) / scale)
            reached = element[:, -1]
            z = (values[:, minute] - readings(x)) * weights[:, minute]
            huber = ca.if_else(ca.fabs(z) <= self.outlier, z**2 / 2, self.outlier * (ca.fabs(z) - self.outlier / 2))
            loss += ca.sum1(huber)
        data = ca.vertcat(aerator, ca.vec(values), ca.vec(weights))
        end = ca.vertcat(*(x[name] for name in self.names))
        return ca.Function("stage", [unknowns, data], [start, end, ca.vertcat(*defects), loss], {"cse": True})

    def window_solver(self, stages):
        n = len(self.names)
        unknowns = ca.SX.sym("w", self.stage.size1_in(0), stages)
        data = ca.SX.sym("data", self.stage.size1_in(1), stages)
        noise = ca.SX.sym("noise", n, stages - 1)
        reached, whitening = ca.SX.sym("mean", n), ca.SX.sym("whitening", ca.Sparsity.lower(n))
        parameters = ca.vertcat(reached, *whitening.nonzeros(), ca.vec(noise), ca.vec(data))
        cost, constraints = 0, []
        for k in range(stages):
            start, end, defects, loss = self.stage(unknowns[:, k], data[:, k])
            gap = whitening @ (start - reached) if k == 0 else (start - reached) / noise[:, k - 1]
            cost += ca.sumsqr(gap) / 2 + loss
            constraints.append(defects)
            reached = end
        problem = {"x": ca.vec(unknowns), "p": parameters, "f": cost, "g": ca.vertcat(*constraints)}
        ipopt = {**IPOPT_OPTIONS, "tol": self.tolerance, "compl_inf_tol": self.tolerance}
        options = {"print_time": False, "calc_lam_p": False, "ipopt": ipopt}
        return ca.nlpsol("horizon", "ipopt", problem, options)

    def data(self, stage):
        values, weights = np.zeros((2, self.minutes, len(SENSORS)))
        for reading in stage["readings"]:
            place = reading["minute"] - 1, list(SENSORS).index(reading["sensor"])
            values[place], weights[place] = reading["value"], 1 / reading["deviation"]
        return np.r_[stage["aerator"], values.ravel(), weights.ravel()]

    def parameters(self, window):
        stages, n = window["stages"], len(self.names)
        root = np.reshape(window["root"], (n, n))
        whitening = np.linalg.inv(np.linalg.cholesky(root @ root.T + np.diag(np.square(stages[0]["noise"]))))
        noise = [stage["noise"] for stage in stages[1:]]
        return np.concatenate([window["mean"], whitening.T[np.triu_indices(n)], *noise, *map(self.data, stages)])

    def guess(self, start, stage):
        """A stage's unknowns, from a simulation of it."""
        reached, inner = start[self.dynamic], []
        for aerator in stage["aerator"]:
            element = self.simulate(x0=reached, p=np.r_[start, aerator])["xf"].full()
            inner.extend(element.T / self.scale[self.dynamic])
            reached = element[:, -1]
        return np.concatenate([start / self.scale, *inner])

    def end(self, unknowns, stage):
        return self.stage(unknowns, self.data(stage))[1].full().ravel()


def shifted(vector, stages):
    """Drops the first stage's part, and repeats the last one's."""
    parts = vector.full().reshape(stages, -1)
    return np.vstack([parts[1:], parts[-1]])


def main():
    task = json.load(sys.stdin)
    estimator = Estimator(task)
    first = task["windows"][0]
    count = len(first["stages"])
    guess = np.array(list(map(estimator.guess, np.array(task["firstStarts"]), first["stages"])))
    solution, now, steps = None, None, []
    for window in task["windows"]:
        duals = {}
        if solution:
            guess = shifted(solution["x"], count)
            guess[-1] = estimator.guess(now, window["stages"][-1])
            duals = {f"{name}0": shifted(solution[name], count).ravel() for name in ("lam_x", "lam_g")}
        arguments = {"x0": guess.ravel(), "p": estimator.parameters(window), **estimator.bounds, **duals}
        arguments = {name: ca.DM(value) for name, value in arguments.items()}

        wall, cpu = time.perf_counter(), time.process_time()
        solution = estimator.solver(**arguments)
        timing = {"wall": time.perf_counter() - wall, "cpu": time.process_time() - cpu}

        stats = estimator.solver.stats()
        now = estimator.end(solution["x"].full().reshape(count, -1)[-1], window["stages"][-1])
        outcome = {"iterations": stats["iter_count"], "converged": stats["success"]}
        steps.append({"timing": timing, "now": now.tolist(), **outcome})
    print(json.dumps({"version": ca.__version__, "steps": steps}))


main()
