version: 1
title: A non-ionic surfactant, degraded in three fractions
source: Carvalho et al. (2001), eqs. 3 to 10, in the symbols of Carvalho et al. (2004)
referenceTemperature: 26 °C

components:
  S1:  { unit: mg COD/l, COD: 1, typical: 20, about: intact surfactant }
  S2:  { unit: mg COD/l, COD: 1, typical: 5, about: "first metabolites, which inhibit their own uptake" }
  S3:  { unit: mg COD/l, COD: 1, typical: 20, about: slowly degraded metabolites }
  X_H: { unit: mg COD/l, phase: particulate, COD: 1, typical: 300, about: active heterotrophs }

sinks:
  O2: { COD: -1, about: "oxygen, which is taken to be ample" }
  decayed: { COD: 1, about: what decay leaves }

# The defaults are the means of Table 1, but for beta, which that table does not hold.
parameters:
  K_S1:      { value: 10, unit: mg COD/l, bounds: [1, 5000], about: half-saturation of hydrolysis }
  K_I:       { value: 124, unit: mg COD/l, bounds: [1, 5000], about: inhibition constant for S2 }
  k_h:       { value: 7.6e-3, unit: 1/min, bounds: [0, 0.2], about: maximum hydrolysis rate }
  mu_max_H2: { value: 5.5e-3, unit: 1/min, bounds: [0, 0.2], about: maximum growth rate on S2 }
  K_S2:      { value: 179, unit: mg COD/l, bounds: [1, 5000], about: half-saturation for S2 }
  Y_H2:      { value: 0.363, unit: "-", bounds: [0.05, 0.9], about: yield on S2 }
  v_S3:      { value: 0.476, unit: "-", bounds: [0, 0.9], about: share of S2 that becomes S3 }
  Y_H3:      { value: 0.313, unit: "-", bounds: [0.05, 0.9], about: yield on S3 }
  k_3:       { value: 3.2e-6, unit: l/(mg COD·min), bounds: [0, 1e-3], about: first-order constant of growth on S3 }
  b_H:       { value: 5e-4, unit: 1/min, bounds: [0, 0.01], about: decay rate }
  beta:      { value: 0.6, unit: "-", bounds: [-500, 1], about: "depth of the start-up; below zero, a burst" }
  tau:       { value: 43, unit: min, bounds: [0.5, 600], about: time constant of the start-up }

definitions:
  Trans: 1 - beta * exp(-t / tau)
  mu_H2: Trans * mu_max_H2 * haldane(S2, K_S2, K_I)
  mu_H3: k_3 * S3

processes:
  hydrolysis of S1:
    rate: k_h * monod(S1, K_S1) * X_H
    stoichiometry: { S1: -1, S2: 1 }
  growth on S2:
    rate: mu_H2 * X_H
    stoichiometry: { S2: -1/Y_H2, S3: v_S3/Y_H2, X_H: 1, O2: -(1 - Y_H2 - v_S3)/Y_H2 }
  growth on S3:
    rate: mu_H3 * X_H
    stoichiometry: { S3: -1/Y_H3, X_H: 1, O2: -(1 - Y_H3)/Y_H3 }
  decay:
    rate: b_H * X_H
    stoichiometry: { X_H: -1, decayed: 1 }

outputs:
  r_O:
    unit: mg/l/min
    value: ((1 - Y_H2 - v_S3)/Y_H2 * mu_H2 + (1 - Y_H3)/Y_H3 * mu_H3) * X_H
    about: exogenous oxygen uptake
  COD: { unit: mg COD/l, value: S1 + S2 + S3, about: dissolved COD }

acclimatises: { K_S1: down, K_I: up }

# Table 1, with the beta that eq. 2 gives for each assay.
sets:
  assay-1:
    { K_S1: 10, K_I: 16.1, k_h: 11.0e-3, mu_max_H2: 10.3e-3, K_S2: 151, Y_H2: 0.338, v_S3: 0.491, Y_H3: 0.131,
      k_3: 4.45e-6, b_H: 5e-4, tau: 25.2, beta: -75.4 }
  assay-2:
    { K_S1: 10, K_I: 53.8, k_h: 11.0e-3, mu_max_H2: 7.30e-3, K_S2: 150, Y_H2: 0.453, v_S3: 0.436, Y_H3: 0.223,
      k_3: 5.30e-6, b_H: 5e-4, tau: 37.7, beta: -9.85 }
  assay-4:
    { K_S1: 10, K_I: 212, k_h: 3.23e-3, mu_max_H2: 2.28e-3, K_S2: 210, Y_H2: 0.331, v_S3: 0.5, Y_H3: 0.343,
      k_3: 1.64e-6, b_H: 5e-4, tau: 44.8, beta: -7.97 }
  assay-5:
    { K_S1: 10, K_I: 216, k_h: 5.06e-3, mu_max_H2: 1.96e-3, K_S2: 204, Y_H2: 0.331, v_S3: 0.478, Y_H3: 0.553,
      k_3: 1.44e-6, b_H: 5e-4, tau: 64.7, beta: -15.2 }
