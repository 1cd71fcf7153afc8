# The hospital works of Vanrolleghem et al. (1996), watched by a respirometer on its influent and by nothing else.
# The aeration, the return flow, the protection and the nitrifiers' response to creoline are illustrative.
name: hospital
timezone: Europe/Brussels
model: asm1
temperature: 15 °C

tanks:
  - { name: tank1, volume: 190 m3, aeration: { kLa: 90 1/d } }
  - { name: tank2, volume: 190 m3, aeration: { kLa: 35 1/d } }
settler: { return: 230 m3/d, sludgeAge: 20 d }
influent: { flow: 230 m3/d, COD: 600 mg/l, TKN: 50 mg/l }

respirometer:
  volume: 10 l
  oxygen: respirometer_do
  oxygenSaturation: 9.09 mg/l
  calibration: { dose: calibration_ml, COD: 20 g/l, ammonium: 2 g/l }
  sample: { dose: sample_ml }
  carryOver: 50 %
  sludge:
    { Y_H: 0.67, Y_A: 0.24, i_XB: 0.086, K_mH: 2.25 mg/l, K_mA: 0.28 mg/l, K_OH: 0.2 mg/l, K_OA: 0.3 mg/l,
      X_H: 1000 mg/l, X_A: 250 mg/l }

sensors:
  respirometer_do: { unit: mg/l, noise: 0.02 }
  calibration_ml: { unit: ml }
  sample_ml: { unit: ml }

# An unknown toxicant is taken to behave like the first one here.
toxicants:
  creoline:
    IC20: 7.5 ppm
    IC50: 40 ppm
    decay: 1 1/d
    inhibits: { mu_max_H: {}, mu_max_A: { IC20: 4.5 ppm, IC50: 7 ppm } }

limits: { effluent.S_NH: 2 mg/l }
protection: { calamityBasin: 100 m3, sludgeStorage: 30 %, bypass: true }
