# The Tilburg works of Waterschap De Dommel, 350,000 population equivalents.
name: tilburg
model: asm1
temperature: Temp

tanks:
  - { name: anoxic, volume: 10920 m3 }
  - { name: facultative, volume: 10100 m3, aeration: { airflow: Q_air_2 } }
  - { name: aerobic1, volume: 11179 m3, aeration: { oxygen: DO_1 } }
  - { name: aerobic2, volume: 11179 m3, aeration: { oxygen: DO_2 } }
  - { name: aerobic3, volume: 11179 m3, aeration: { oxygen: DO_3 } }
recycles:
  - { from: aerobic3, to: anoxic, flow: 9800 m3/h }
settler: { return: 1600 m3/h, waste: 30.5 m3/h }

# Not measured on-line. These are the dry-weather values that the data's publishers assume.
influent:
  flow: Q_inf
  S_I: 72 mg/l
  S_S: 217 mg/l
  X_I: 17 mg/l
  X_S: 87 mg/l
  X_BH: 12 mg/l
  S_NH: 44 mg/l
  S_ND: 9.5 mg/l
  X_ND: 14 mg/l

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
