version: 1
title: Double Monod with biomass that grows and decays, for long experiments
source: Vanrolleghem et al. (1996), all of Table 2
extends: double-monod
without: [biomass, reserves, OUR_end, endogenous respiration]

components:
  X_H: { unit: mg COD/l, phase: particulate, COD: 1, N: i_XB, typical: 1000, initial: 1000, about: heterotrophs }
  X_A: { unit: mg COD/l, phase: particulate, COD: 1, N: i_XB, typical: 250, initial: 250, about: nitrifiers }

sinks:
  inert: { COD: 1, about: what decay leaves }
  released_N: { N: 1, about: "the nitrogen of decayed biomass, which Table 2 does not return to S_N" }

# The paper prints none of these, so the values are illustrative.
parameters:
  b_H: { value: 0.24, unit: 1/d, bounds: [0, 3], about: decay rate of heterotrophs }
  b_A: { value: 0.05, unit: 1/d, bounds: [0, 1], about: decay rate of nitrifiers }
  f_I: { value: 0.2, unit: "-", bounds: [0, 0.5], about: share of decayed biomass that stays inert }

processes:
  heterotrophic growth:
    rate: mu_H * X_H
    stoichiometry: { S_S: -1/Y_H, S_N: -i_XB, X_H: 1, S_O: -(1 - Y_H)/Y_H }
  heterotrophic decay:
    rate: b_H * X_H
    stoichiometry: { X_H: -1, S_O: -(1 - f_I), inert: f_I, released_N: i_XB }
  autotrophic growth:
    rate: mu_A * X_A
    stoichiometry: { S_N: -i_XB - 1/Y_A, nitrate: 1/Y_A, X_A: 1, S_O: -(4.57 - Y_A)/Y_A }
  autotrophic decay:
    rate: b_A * X_A
    stoichiometry: { X_A: -1, S_O: -(1 - f_I), inert: f_I, released_N: i_XB }
