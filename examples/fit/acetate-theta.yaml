# The largest and the smallest pulse of acetate-pulses.yaml, in the parameters that oxygen alone can give.
# The smallest is gone before the sludge is up to speed, so theta1 cannot be told from the start-up time.
version: 1
name: acetate pulses in theta
plant: respirometer.yaml
models:
  - model: single-monod-theta
estimate:
  theta1: { start: 1 mg/l/min }
  theta2: { start: 4 mg/l }
  theta3: { start: 0.25 mg/l }
  tau:
  vessel.kLa: { start: 0.35 1/min }
  vessel.S_O(0):
  DO.offset:
separately: true
starts: 3
runs:
  - { name: largest, from: 7775 s }
  - { name: smallest, from: 5510 s, to: 7775 s }
