version: 1
title: A respirogram of heterotrophs and nitrifiers
source: Vanrolleghem et al. (1996), Table 2 and eq. 3, with the values of its text
extends: single-monod

sinks:
  nitrate: { COD: -4.57, N: 1 }

parameters:
  mu_max_A: { value: 0.32, unit: 1/d, bounds: [0, 5], about: maximum growth rate of nitrifiers }
  K_mA:     { value: 0.28, unit: mg N/l, bounds: [0.01, 20], about: half-saturation for ammonium }
  Y_A:      { value: 0.24, unit: g COD/g N, bounds: [0.05, 0.5], about: yield of nitrifiers }
  X_A:      { value: 250, unit: mg COD/l, bounds: [0, 5000], about: nitrifiers }

definitions:
  mu_A: Trans * mu_max_A * monod(S_N, K_mA)

processes:
  autotrophic growth:
    rate: mu_A * X_A
    stoichiometry: { S_N: -i_XB - 1/Y_A, nitrate: 1/Y_A, biomass: 1, S_O: -(4.57 - Y_A)/Y_A }

outputs:
  OUR_ex:
    { unit: mg/l/min, value: (1 - Y_H)/Y_H * mu_H * X_H + (4.57 - Y_A)/Y_A * mu_A * X_A, about: exogenous oxygen uptake }

roles: { nitrifierGrowth: mu_max_A }
