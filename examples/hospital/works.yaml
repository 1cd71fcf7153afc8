# The hospital works of Vanrolleghem et al. (1996). The probes, the aeration, the return flow, the protection and the
# nitrifiers' response to creoline are illustrative.
name: hospital-works
timezone: Europe/Brussels
model: asm1
temperature: 15 °C

tanks:
  - { name: tank1, volume: 190 m3, aeration: { kLa: 90 1/d } }
  - { name: tank2, volume: 190 m3, aeration: { kLa: 35 1/d } }
settler: { return: 230 m3/d, sludgeAge: 20 d }

influent: { flow: flow, COD: 600 mg/l, TKN: 50 mg/l }

respirometer:
  volume: 10 l
  oxygen: respirometer_do
  calibration: { dose: calibration_ml, COD: 20 g/l, ammonium: 2 g/l }
  sample: { dose: sample_ml }
  carryOver: 50 %
  sludge: { X_H: 1000 mg/l, X_A: 250 mg/l }

sensors:
  respirometer_do: { unit: mg/l, noise: 0.02 }
  calibration_ml: { unit: ml }
  sample_ml: { unit: ml }
  to_basin: { unit: "-", typical: 0 }
  to_bypass: { unit: "-", typical: 0 }
  flow: { unit: m3/h, noise: 1 %, typical: 230 m3/d }
  do_1: { measures: tank1.S_O, unit: mg/l, noise: 0.05 }
  nh4_1: { measures: tank1.S_NH, unit: mg/l, noise: 0.05 + 1 % }
  do_2: { measures: tank2.S_O, unit: mg/l, noise: 0.05 }
  nh4_2: { measures: tank2.S_NH, unit: mg/l, noise: 0.05 + 1 % }

# An unknown toxicant is taken to behave like the first one here.
toxicants:
  creoline:
    IC20: 7.5 ppm
    IC50: 40 ppm
    decay: 1 1/d
    inhibits: { mu_max_H: {}, mu_max_A: { IC20: 4.5 ppm, IC50: 7 ppm } }

track: [mu_max_A]
limits: { effluent.S_NH: 2 mg/l }
protection: { calamityBasin: 100 m3, toBasin: to_basin, sludgeStorage: 30 %, bypass: true, toBypass: to_bypass }
