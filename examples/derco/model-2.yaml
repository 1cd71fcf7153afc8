# The reactor of Derco et al. (2001), with five parameters derived. Give your own steady state under parameters.
name: derco-model-2
model: derco-2
oxygenSaturation: 8.8 mg/l

tanks:
  - name: reactor
    volume: 4.2 l
    aeration: { kLa: 270 1/d, kLaOff: 3 1/d, timer: { on: 15 min, off: 30 min } }
    # Where it settles after many cycles. A steady state under the mean kLa has no anoxic time, and far more nitrate.
    initial:
      { S_S: 16.6 mg/l, X_S: 3225 mg/l, X_BH: 1369 mg/l, X_BA: 35.0 mg/l, X_P: 442 mg/l, S_O: 0.01 mg/l,
        S_NO: 0.63 mg/l, S_NH: 0.87 mg/l, X_ND: 157.7 mg/l, S_ALK: 14.3 mol/m3 }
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
