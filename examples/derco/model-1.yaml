# The intermittently aerated reactor of Derco et al. (2001), with the oxygen balance solved.
name: derco-model-1
model: derco-1
parameterSet: model-1
oxygenSaturation: 8.8 mg/l

tanks:
  - name: reactor
    volume: 4.2 l
    aeration: { kLa: 270 1/d, kLaOff: 3 1/d, timer: { on: 15 min, off: 30 min } }
settler: { sludgeAge: 20 d }

# The paper does not print its feed, so this one is illustrative.
influent:
  flow: 1.6 l/d # a retention time of 63 hours
  S_I: 40 mg/l
  S_S: 1700 mg/l
  X_I: 30 mg/l
  X_S: 60 mg/l
  S_NH: 150 mg/l
  S_ND: 10 mg/l
  X_ND: 3 mg/l
  S_ALK: 25 mol/m3
