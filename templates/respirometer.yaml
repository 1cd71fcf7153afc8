# yaml-language-server: $schema=../schema/plant.schema.json
# A batch vessel after one dose, for fit and simulate. There is no on-line respirometer twin yet, so it is not
# for replay or run. The numbers are examples: put in your own, each with its unit.
name: my-plant
model: single-monod # sludgetwin models lists the others
oxygenSaturation: 8.5 mg/l # the baseline before the dose

tanks:
  - name: vessel
    volume: 10 l
    aeration: { kLa: 0.4 1/min }
    initial: { S_S: 28 mg/l, S_N: 2.8 mg/l, S_O: 8.5 mg/l } # just after the dose

track: [mu_max_H, K_mH] # what fit estimates

# A probe says what it measures. Any other sensor is only recorded.
sensors:
  do: { measures: vessel.S_O, unit: mg/l, noise: 0.02 }
