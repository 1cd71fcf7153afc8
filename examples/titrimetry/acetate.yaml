# The two-vessel respirometer of Gernaey et al. (2001) after a pulse of acetate: experiment 2.
name: acetate
model: titrimetric
parameterSet: acetate
parameters: { pH: 8, b_X: 0.12 mg/l/min, BPPR: -0.002 meq/l/min, tau_O: 0.5 min, tau_H: 0.5 min }
oxygenSaturation: 9 mg/l

# Oxygen starts where aeration and endogenous respiration balance.
tanks:
  - name: vessel
    volume: 2 l
    aeration: { kLa: 0.3 1/min }
    initial: { S_S: 49.72 mg/l, S_O: 8.5 mg/l }
  - name: chamber
    volume: 0.5 l
    initial: { S_O: 8.26 mg/l }
recycles:
  - { from: chamber, to: vessel, flow: 0.25 l/min }

sensors:
  S_O1: { measures: vessel.S_O, unit: mg/l }
  S_O2: { measures: chamber.S_O, unit: mg/l }
  r_O2: { measures: chamber.r_O, unit: mg/l/min }
  Hp: { measures: mixed.Hp, unit: meq/l }
