version: 1
title: A surfactant as one substrate, with Monod kinetics
source: Carvalho et al. (2001), the first rival of the three-fraction model, with the values of figure 1a
referenceTemperature: 26 °C

components:
  S1:  { unit: mg COD/l, COD: 1, typical: 20, about: surfactant }
  X_H: { unit: mg COD/l, phase: particulate, COD: 1, typical: 300, about: active heterotrophs }

sinks:
  O2: { COD: -1, about: "oxygen, which is taken to be ample" }
  decayed: { COD: 1, about: what decay leaves }

parameters:
  mu_max_H1: { value: 5.8e-4, unit: 1/min, bounds: [0, 0.2], about: maximum growth rate }
  K_S1:      { value: 20, unit: mg COD/l, bounds: [1, 5000], about: half-saturation }
  Y_H1:      { value: 0.58, unit: "-", bounds: [0.05, 0.9], about: yield }
  b_H:       { value: 1e-5, unit: 1/min, bounds: [0, 0.01], about: decay rate }

definitions:
  mu_H1: mu_max_H1 * monod(S1, K_S1)

processes:
  growth on S1:
    rate: mu_H1 * X_H
    stoichiometry: { S1: -1/Y_H1, X_H: 1, O2: -(1 - Y_H1)/Y_H1 }
  decay:
    rate: b_H * X_H
    stoichiometry: { X_H: -1, decayed: 1 }

outputs:
  r_O: { unit: mg/l/min, value: (1 - Y_H1)/Y_H1 * mu_H1 * X_H, about: exogenous oxygen uptake }
  COD: { unit: mg COD/l, value: S1, about: dissolved COD }
