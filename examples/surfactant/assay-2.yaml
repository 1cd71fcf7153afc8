# Assay 2 of Carvalho et al. (2001), Table 1: one aerated phase of 1310 minutes on Brij 30.
name: assay-2
model: surfactant-assay
parameterSet: assay-2
tanks:
  - { name: reactor, volume: 4.8 l }
sensors:
  r_O: { measures: reactor.r_O, unit: mg/l/min }
  S1: { measures: reactor.S1, unit: mg/l }
