# Calibrates uncalibrated.yaml on the first ten days of the works' history, which gives plant.yaml.
version: 1
plant: uncalibrated.yaml
runs:
  - { name: first ten days, to: 10 d, warmUp: 1 d }
# The influent is not measured, so the levels wander in ways that no constant explains. The changes show the dynamics.
changes: 1 h
loss: robust
prior: 50 %
starts: 2
# Left free, the load and the volume shrink far below what the works can have.
estimate:
  load: { start: 0.5, bounds: [0.5, 1.2] }
  nitrogen_load: { bounds: [0.9, 1.5] }
  active_volume: { start: 0.5, bounds: [0.3, 1] }
  facultative.efficiency: { start: 20 % }
  mu_max_A: { start: 0.9 1/d, bounds: [0.3 1/d, 1.5 1/d] }
  K_OA: { start: 0.7 mg/l, bounds: [0.1 mg/l, 2 mg/l] }
  # An apparent value: ammonium falls under air while nitrate does not rise, so uptake by heterotrophs follows the oxygen.
  K_OH: { start: 1 mg/l }
  K_NH: { start: 0.5 mg/l }
  K_NO:
  eta_g: { start: 0.4 }
  k_h: { start: 6 1/d }
