# The tutorial's plant, after editing what init wrote. It is made up, and export.csv is simulated.
name: riverside
timezone: Europe/Brussels
model: asm1
temperature: 15 °C

tanks:
  - { name: anoxic, volume: 2000 m3 }
  - { name: aerobic, volume: 4000 m3, aeration: { kLa: 160 1/d } }
recycles:
  - { from: aerobic, to: anoxic, flow: 1500 m3/h }
settler: { return: 500 m3/h, sludgeAge: 15 d }

influent: { flow: FT101, COD: 380 mg/l, TKN: 50 mg/l }

track: [mu_max_A]
limits: { effluent.S_NH: 4 mg/l }

sensors:
  FT101: { unit: m3/h, typical: 500, noise: 1 % }
  AT201: { unit: mg/l, measures: aerobic.S_O, noise: 0.05 }
  AT202: { unit: mg/l, measures: aerobic.S_NH, noise: 0.05 + 2 % }
  AT203: { unit: mg/l, measures: aerobic.S_NO, noise: 0.2 + 2 % }
