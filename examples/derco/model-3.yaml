# The reactor of Derco et al. (2001), on mean switching functions.
# Run it with --inputs oxygen.csv, which is simulated: Model 1 after a small pulse of substrate.
name: derco-model-3
model: derco-3
parameterSet: model-3

tanks:
  - name: reactor
    volume: 4.2 l
    aeration: { oxygen: do }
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

sensors:
  do: { unit: mg/l, typical: 1 }
