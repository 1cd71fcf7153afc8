# A respirogram as a probe records it: in the identifiable parameters, with a start-up and the probe's lag.
name: theta
model: double-monod-theta
parameters: { theta2: 9.24 mg/l, theta5: 5 mg/l, beta: 1, tau: 30 s }
oxygenSaturation: 8.5 mg/l # the baseline, as in eq. 4
tanks:
  - name: vessel
    volume: 10 l
    aeration: { kLa: 0.4 1/min }
    initial: { S_O: 8.5 mg/l }
sensors:
  do: { measures: vessel.S_O, unit: mg/l, lag: 15 s }
