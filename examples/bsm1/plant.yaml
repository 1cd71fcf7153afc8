# The IWA benchmark plant BSM1, with the instruments that a well-equipped works has.
name: bsm1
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

influent: { flow: flow, COD: cod_in, ammonium: nh4_in }

sensors:
  flow: { unit: m3/h, noise: 1 %, typical: 18446 m3/d }
  cod_in: { unit: mg/l, noise: 4 %, typical: 381 }
  nh4_in: { unit: mg/l, noise: 3 %, typical: 31.56 }
  do_3: { measures: tank3.S_O, unit: mg/l, noise: 0.05 }
  do_4: { measures: tank4.S_O, unit: mg/l, noise: 0.05 }
  do_5: { measures: tank5.S_O, unit: mg/l, noise: 0.05 }
  no3_2: { measures: tank2.S_NO, unit: mg/l, noise: 0.15 }
  nh4_5: { measures: tank5.S_NH, unit: mg/l, noise: 0.1 + 1 % }
  no3_5: { measures: tank5.S_NO, unit: mg/l, noise: 0.25 }
  tss_5: { measures: tank5.TSS, unit: mg/l, noise: 50 }

track: [mu_max_A]
