# The hospital works of Vanrolleghem et al. (1996). The probes, the aeration and the return flow are illustrative.
name: hospital-works
timezone: Europe/Brussels
model: asm1
temperature: 15 °C

tanks:
  - { name: tank1, volume: 190 m3, aeration: { kLa: 90 1/d } }
  - { name: tank2, volume: 190 m3, aeration: { kLa: 35 1/d } }
settler: { return: 230 m3/d, sludgeAge: 20 d }

influent: { flow: flow, COD: 600 mg/l, TKN: 50 mg/l }

sensors:
  flow: { unit: m3/h, noise: 1 %, typical: 230 m3/d }
  do_1: { measures: tank1.S_O, unit: mg/l, noise: 0.05 }
  nh4_1: { measures: tank1.S_NH, unit: mg/l, noise: 0.05 + 1 % }
  do_2: { measures: tank2.S_O, unit: mg/l, noise: 0.05 }
  nh4_2: { measures: tank2.S_NH, unit: mg/l, noise: 0.05 + 1 % }

track: [mu_max_A]
limits: { effluent.S_NH: 4 mg/l }
protection: { calamityBasin: 100 m3 }
