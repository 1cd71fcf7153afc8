# yaml-language-server: $schema=../schema/plant.schema.json
# A plant with a respirometer on its influent. The numbers are examples: put in your own, each with its unit.
name: my-plant
timezone: UTC # of times that state none, such as Europe/Brussels
model: asm1
temperature: 15 °C # or the name of a sensor

respirometer:
  volume: 10 l
  oxygen: respirometer_do
  # A dose is a sensor that reports each injection's volume. With two constants, injections are found from the oxygen.
  calibration: { dose: calibration_ml, COD: 20 g/l, ammonium: 2 g/l }
  sample: { dose: sample_ml }

# The plant itself, on which the twin tries each protective action before it advises one.
tanks:
  - { name: aerobic, volume: 6000 m3, aeration: { kLa: 120 1/d } }
settler: { return: 500 m3/h, sludgeAge: 15 d }
influent: { flow: 500 m3/h, COD: 380 mg/l, TKN: 50 mg/l }
limits: { effluent.S_NH: 4 mg/l }
protection: { calamityBasin: 2000 m3, bypass: true }

track: [mu_max_A] # the nitrifiers' growth rate, if the tanks have probes too

# A probe says what it measures. An input is named above. Any other is only recorded.
sensors:
  respirometer_do: { unit: mg/l, noise: 0.02 }
  calibration_ml: { unit: ml }
  sample_ml: { unit: ml }
  nh4: { measures: aerobic.S_NH, unit: mg/l, noise: 0.05 + 2 % }
