# The IWA benchmark plant BSM1 in open loop. Without --inputs it stays in its steady state.
name: bsm1-benchmark
model: asm1
temperature: 15 °C
oxygenSaturation: 8 mg/l

tanks:
  - { name: tank1, volume: 1000 m3 }
  - { name: tank2, volume: 1000 m3 }
  - { name: tank3, volume: 1333 m3, aeration: { kLa: 240 1/d } }
  - { name: tank4, volume: 1333 m3, aeration: { kLa: 240 1/d } }
  - { name: tank5, volume: 1333 m3, aeration: { kLa: 84 1/d } }
recycles:
  - { from: tank5, to: tank1, flow: 55338 m3/d }
settler:
  return: 18446 m3/d
  waste: 385 m3/d
  layers: { area: 1500 m2, depth: 4 m }

influent:
  { flow: Q, S_I: S_I, S_S: S_S, X_I: X_I, X_S: X_S, X_BH: X_BH, S_NH: S_NH, S_ND: S_ND, X_ND: X_ND, S_ALK: S_ALK }

# The columns of the benchmark's influent files. The typical values are its constant influent.
sensors:
  Q: { unit: m3/d, typical: 18446 }
  S_I: { unit: mg/l, typical: 30 }
  S_S: { unit: mg/l, typical: 69.5 }
  X_I: { unit: mg/l, typical: 51.2 }
  X_S: { unit: mg/l, typical: 202.32 }
  X_BH: { unit: mg/l, typical: 28.17 }
  S_NH: { unit: mg/l, typical: 31.56 }
  S_ND: { unit: mg/l, typical: 6.95 }
  X_ND: { unit: mg/l, typical: 10.59 }
  S_ALK: { unit: mol/m3, typical: 7 }
