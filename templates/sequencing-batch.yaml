# yaml-language-server: $schema=../schema/plant.schema.json
# A sequencing batch reactor. The numbers are examples: put in your own, each with its unit.
name: my-plant
timezone: UTC # of times that state none, such as Europe/Brussels
model: asm1
temperature: 15 °C # or the name of a sensor

tanks:
  - name: reactor
    volume: 1500 m3 # when full
    aeration: { kLa: 200 1/d }
    initial: { X_BH: 2400 mg/l, X_BA: 140 mg/l, X_I: 1100 mg/l, X_P: 600 mg/l } # the sludge at the start, as COD

# Cycles run back to back from the first reading. A live plant should add startsOn, with a sensor that reports
# at the start of each cycle.
cycle:
  exchange: 30 % # of the liquid, each cycle
  waste: 1/80 # of the sludge, each cycle
  phases:
    - { phase: fill, for: 60 min }
    - { phase: react, for: 210 min }
    - { phase: settle, for: 60 min }
    - { phase: draw, for: 30 min }

influent: { COD: 500 mg/l, TKN: 50 mg/l }

track: [mu_max_A] # the nitrifiers' growth rate, which a poison lowers

# A probe says what it measures. Any other sensor is only recorded, unless it is named above.
sensors:
  do: { measures: reactor.S_O, unit: mg/l, noise: 0.05 }
  nh4: { measures: reactor.S_NH, unit: mg/l, noise: 0.05 + 2 % }
