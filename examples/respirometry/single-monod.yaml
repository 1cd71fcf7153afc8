# A calibration respirogram of Vanrolleghem et al. (1996): 14 ml of acetate and ammonium in 10 l of sludge.
name: single-monod
model: single-monod
oxygenSaturation: 8.5 mg/l # the baseline, as in eq. 4
tanks:
  - name: vessel
    volume: 10 l
    aeration: { kLa: 0.4 1/min }
    initial: { S_S: 28 mg/l, S_N: 2.8 mg/l, S_O: 8.5 mg/l }
