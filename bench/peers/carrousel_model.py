"""The carrousel plant for CasADi: ASM1 in one tank, with the constants of its plant file. Time is in days."""

import casadi as ca

# What is integrated. The other states are constant within a stage, or fade back to their nominal values.
DYNAMIC = [f"reactor.{name}" for name in "S_S X_S X_BH X_BA S_O S_NO S_NH S_ND X_ND".split()] + ["do.probe"]
SENSORS = {"do": "do.probe", "nh4": "reactor.S_NH", "no3": "reactor.S_NO"}

MU_H, K_S, K_OH, K_NO, B_H, ETA_G, Y_H = 1.10, 37.26, 0.26, 0.43, 0.20, 0.74, 0.45
K_NH, K_OA, B_A, Y_A = 0.32, 0.62, 0.16, 0.15
K_H, K_X, ETA_H, K_A = 0.12, 0.025, 0.60, 0.15
F_P, I_XB, I_XP = 0.079, 0.050, 0.064
DILUTION, WASTING = 1.6 / 4.2, 1 / 20
KLA_ON, KLA_OFF, SATURATION = 270, 3, 8.8
PROBE_LAG = 20 / 86400


def monod(s, k):
    """Below zero it goes on as a straight line, as ours does."""
    return s / (k + ca.fmax(s, 0))


def rates(x, aerator):
    """The rate of each dynamic state. `x` holds every state by name."""
    s_s, x_s, x_bh, x_ba, s_o, s_no, s_nh, s_nd, x_nd, probe = (x[name] for name in DYNAMIC)
    solids_load, soluble_load, nitrogen_load = x["load"], x["load"] * x["soluble_load"], x["load"] * x["nitrogen_load"]
    kla = aerator * KLA_ON * x["air_supply"] + (1 - aerator) * KLA_OFF

    on_oxygen = monod(s_o, K_OH)
    on_nitrate = K_OH / (K_OH + ca.fmax(s_o, 0)) * monod(s_no, K_NO)
    feeding = MU_H * monod(s_s, K_S) * x_bh
    aerobic, anoxic = feeding * on_oxygen, feeding * on_nitrate * ETA_G
    nitrifying = x["mu_max_A"] * monod(s_nh, K_NH) * monod(s_o, K_OA) * x_ba
    decay = B_H * x_bh + B_A * x_ba
    built_in = I_XB * (aerobic + anoxic + nitrifying)
    ammonifying = K_A * s_nd * x_bh
    hydrolysis = K_H * x_bh / (K_X * x_bh + x_s) * (on_oxygen + ETA_H * on_nitrate)

    return ca.vertcat(
        DILUTION * (1700 * soluble_load - s_s) - (aerobic + anoxic) / Y_H + hydrolysis * x_s,
        DILUTION * 60 * solids_load - WASTING * x_s + (1 - F_P) * decay - hydrolysis * x_s,
        aerobic + anoxic - (B_H + WASTING) * x_bh,
        nitrifying - (B_A + WASTING) * x_ba,
        kla * (SATURATION - s_o) - DILUTION * s_o - (1 - Y_H) / Y_H * aerobic - (4.57 - Y_A) / Y_A * nitrifying,
        nitrifying / Y_A - (1 - Y_H) / (2.86 * Y_H) * anoxic - DILUTION * s_no,
        DILUTION * (150 * nitrogen_load - s_nh) - built_in - nitrifying / Y_A + ammonifying,
        DILUTION * (10 * nitrogen_load - s_nd) - ammonifying + hydrolysis * x_nd,
        DILUTION * 3 * nitrogen_load - WASTING * x_nd + (I_XB - F_P * I_XP) * decay - hydrolysis * x_nd,
        (s_o - probe) / PROBE_LAG,
    )


def readings(x):
    return ca.vertcat(*(x[state] * x.get(f"{sensor}.gain", 1) + x[f"{sensor}.offset"] for sensor, state in SENSORS.items()))
