# yaml-language-server: $schema=../schema/plant.schema.json
# One tank or ditch whose aerator goes on and off. The numbers are examples: put in your own, each with its unit.
name: my-plant
timezone: UTC # of times that state none, such as Europe/Brussels
model: asm1
temperature: 15 °C # or the name of a sensor

tanks:
  - name: ditch
    volume: 6000 m3
    aeration: { kLa: 80 1/d, switch: aerator } # kLa holds while the sensor named as the switch reads 1
settler: { sludgeAge: 20 d }

influent: { flow: flow, COD: 380 mg/l, TKN: 50 mg/l }

track: [mu_max_A] # the nitrifiers' growth rate, which a poison lowers
limits: { effluent.S_NH: 4 mg/l }

# A probe says what it measures. An input is named above, and has a typical value. Any other is only recorded.
sensors:
  flow: { unit: m3/h, typical: 250 m3/h }
  aerator: { unit: "-", typical: 0.5 } # typical is the share of the time that it runs
  do: { measures: ditch.S_O, unit: mg/l, noise: 0.05 }
  nh4: { measures: ditch.S_NH, unit: mg/l, noise: 0.05 + 2 % }
  no3: { measures: ditch.S_NO, unit: mg/l, noise: 0.2 + 2 % }
