# A batch reactor whose exogenous oxygen uptake is recorded.
name: surfactant-reactor
model: surfactant
tanks:
  - { name: reactor, volume: 4.8 l }
sensors:
  r_O: { measures: reactor.r_O, unit: mg/l/min }
