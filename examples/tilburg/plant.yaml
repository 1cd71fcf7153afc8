# Calibrated with: sludgetwin fit calibration.yaml data.csv --write plant.yaml
# on the first ten days only. These values work as a set: the data fixes none of them alone.
# The Tilburg works of Waterschap De Dommel, 350,000 population equivalents.
name: tilburg
model: asm1
parameters:
  mu_max_A: 0.70514 1/d
  K_OA: 0.68224 mg O2/l
  K_OH: 3 mg O2/l
  K_NH: 1.6978 mg N/l
  K_NO: 0.66674 mg N/l
  eta_g: 0.38845
  k_h: 13.2 1/d
temperature: Temp

tanks:
  - { name: anoxic, volume: 7553.1 m3 }
  - { name: facultative, volume: 6986 m3, aeration: { airflow: Q_air_2, efficiency: 11.332 % } }
  - { name: aerobic1, volume: 7732.3 m3, aeration: { oxygen: DO_1 } }
  - { name: aerobic2, volume: 7732.3 m3, aeration: { oxygen: DO_2 } }
  - { name: aerobic3, volume: 7732.3 m3, aeration: { oxygen: DO_3 } }
recycles:
  - { from: aerobic3, to: anoxic, flow: 9800 m3/h }
settler: { return: 1600 m3/h, waste: 30.5 m3/h }

# Not measured on-line. The publishers' dry-weather values, scaled by the calibration.
influent:
  flow: Q_inf
  S_I: 36 mg/l
  S_S: 108.5 mg/l
  X_I: 180 mg/l # not fitted: set afterwards to give the reported 4.5 to 5 g/l of solids. No sensor sees it.
  X_S: 43.5 mg/l
  X_BH: 6 mg/l
  S_NH: 19.8 mg/l
  S_ND: 4.275 mg/l
  X_ND: 6.3 mg/l

sensors:
  Q_inf: { unit: m3/h }
  DO_1: { unit: mg/l }
  DO_2: { unit: mg/l }
  DO_3: { unit: mg/l }
  # Its peaks come about an hour after the air that causes them.
  NO3: { measures: aerobic3.S_NO, unit: mg/l, lag: 60 min }
  NH4: { measures: aerobic3.S_NH, unit: mg/l, range: [0, 10] }
  Q_air_1: { unit: m3/h }
  Q_air_2: { unit: m3/h }
  Q_air_3: { unit: m3/h }
  Q_air_4: { unit: m3/h }
  Q_air_5: { unit: m3/h }
  Temp: { unit: °C }

track: [mu_max_A]
