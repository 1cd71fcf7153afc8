# yaml-language-server: $schema=../schema/plant.schema.json
# A plant with a steady flow through it. The numbers are examples: put in your own, each with its unit.
name: my-plant
timezone: UTC # of times that state none, such as Europe/Brussels
model: asm1
temperature: 15 °C # or the name of a sensor

# In the order of the flow. Aeration takes one of kLa, airflow and oxygen: a constant, or the name of a sensor.
tanks:
  - { name: anoxic, volume: 2000 m3 }
  - { name: aerobic, volume: 4000 m3, aeration: { kLa: 160 1/d } }
recycles:
  - { from: aerobic, to: anoxic, flow: 1500 m3/h }
settler: { return: 500 m3/h, sludgeAge: 15 d } # or waste, a flow, in place of sludgeAge

influent: { flow: flow, COD: 380 mg/l, TKN: 50 mg/l }

track: [mu_max_A] # the nitrifiers' growth rate, which a poison lowers
limits: { effluent.S_NH: 4 mg/l }

# A probe says what it measures. An input is named above, and has a typical value. Any other is only recorded.
sensors:
  flow: { unit: m3/h, typical: 500 m3/h }
  do: { measures: aerobic.S_O, unit: mg/l, noise: 0.05 }
  nh4: { measures: aerobic.S_NH, unit: mg/l, noise: 0.05 + 2 % }
