# An aerated vessel with an oxygen probe. The probe's offset takes up the difference from this baseline.
name: respirometer
model: single-monod
parameters: { beta: 1, tau: 1 min, mu_max_H: 3 1/d, K_mH: 1 mg/l }
oxygenSaturation: 8.95 mg/l
tanks:
  - name: vessel
    volume: 2 l
    aeration: { kLa: 0.35 1/min }
    initial: { S_O: 8.95 mg/l }
sensors:
  DO: { measures: vessel.S_O, unit: mg/l }
