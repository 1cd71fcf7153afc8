# Five pulses of acetate in one record, each fitted alone. The known dose is what makes the yield identifiable.
# For the respirogram of BIOMATH, Ghent University (github.com/stijnvanhoey/phd_ipynb_respiro_showcases):
#   sludgetwin fit examples/fit/acetate-pulses.yaml pulses.csv --time-column NewTime --time-unit s
version: 1
name: acetate pulses
plant: respirometer.yaml
estimate:
  Y_H:
  mu_max_H:
  K_mH:
  tau:
  vessel.kLa: { start: 0.35 1/min }
  vessel.S_O(0):
  DO.offset:
separately: true
starts: 3
runs:
  - { name: pulse 1, from: 0 s, to: 1540 s, initial: { vessel.S_S: 17.25 mg/l } }
  - { name: pulse 2, from: 1540 s, to: 3650 s, initial: { vessel.S_S: 34.5 mg/l } }
  - { name: pulse 3, from: 3650 s, to: 5510 s, initial: { vessel.S_S: 8.625 mg/l } }
  - { name: pulse 4, from: 5510 s, to: 7775 s, initial: { vessel.S_S: 4.3125 mg/l } }
  - { name: pulse 5, from: 7775 s, initial: { vessel.S_S: 69 mg/l } }
