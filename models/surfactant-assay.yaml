version: 1
title: The surfactant model for one batch, with beta from the first uptake rate
source: Carvalho et al. (2001), eq. 2
extends: surfactant

# Eq. 2 needs the start of the batch, so here it is given as parameters.
components:
  S1:  { unit: mg COD/l, COD: 1, typical: 20, initial: S1_0, about: intact surfactant }
  S2:  { unit: mg COD/l, COD: 1, typical: 5, initial: S2_0, about: "first metabolites, which inhibit their own uptake" }
  X_H: { unit: mg COD/l, phase: particulate, COD: 1, typical: 300, initial: X_H_0, about: active heterotrophs }

parameters:
  r_O_0: { value: 0.156, unit: mg/l/min, bounds: [0, 20], about: first exogenous uptake rate }
  S1_0:  { value: 464, unit: mg COD/l, bounds: [0, 20000], about: dose of surfactant }
  S2_0:  { value: 8, unit: mg COD/l, bounds: [0.01, 1000], about: "first S2, about 1 % of the dose" }
  X_H_0: { value: 160, unit: mg COD/l, bounds: [1, 20000], about: first active biomass }

definitions:
  beta: 1 - r_O_0 * Y_H2 / (mu_max_H2 * haldane(S2_0, K_S2, K_I) * X_H_0 * (1 - Y_H2 - v_S3))

# The first four rows of Table 1. The other rows are inherited.
sets:
  assay-1: { r_O_0: 0.147, S1_0: 427, S2_0: 0.7, X_H_0: 80 }
  assay-2: { r_O_0: 0.156, S1_0: 464, S2_0: 8, X_H_0: 160 }
  assay-4: { r_O_0: 0.450, S1_0: 1295, S2_0: 10, X_H_0: 950 }
  assay-5: { r_O_0: 0.812, S1_0: 1391, S2_0: 10, X_H_0: 950 }
