version: 1
title: Oxygen uptake and proton production on a carbon source CxHyOz
source: Gernaey et al. (2001), eqs. 3 and 5 to 10. The defaults are for acetate, experiment 2, row R+T
referenceTemperature: 20 °C

components:
  S_S: { unit: mg COD/l, COD: 1, typical: 1, about: the carbon source }
  S_O: { unit: mg O2/l, COD: -1, typical: 1, about: dissolved oxygen }
  # A running total for each vessel. The titrator answers to their mean, mixed.Hp.
  Hp:  { unit: meq/l, phase: fixed, typical: 0.05, about: "protons produced; negative where acid is dosed" }

# A short experiment adds little to the biomass, so only the products mu_max_H X and b X appear.
sinks:
  X: { COD: 1, about: biomass }

parameters:
  mu_max_H_X: { value: 1.5, unit: mg COD/l/min, bounds: [0, 100], about: maximum growth rate times biomass }
  K_S:        { value: 0.62, unit: mg COD/l, bounds: [0.01, 500], about: half-saturation }
  Y_H:        { value: 0.74, unit: "-", bounds: [0.2, 0.98], about: yield }
  i_XB:       { value: 0.051, unit: g N/g COD, bounds: [0, 0.2], about: nitrogen in biomass }
  b_X:        { value: 0.12, unit: mg/l/min, bounds: [0, 5], about: endogenous oxygen uptake }
  BPPR:       { value: -0.002, unit: meq/l/min, bounds: [-0.2, 0.2], about: background proton production rate }
  tau_O:      { value: 0.5, unit: min, bounds: [0.001, 30], about: start-up time of substrate and oxygen uptake }
  tau_H:      { value: 0.5, unit: min, bounds: [0.001, 30], about: start-up time of proton production }
  x:          { value: 2, unit: "-", bounds: [1, 100], about: carbon atoms in a molecule }
  y:          { value: 4, unit: "-", bounds: [0, 200], about: hydrogen atoms in the undissociated molecule }
  z:          { value: 2, unit: "-", bounds: [0, 100], about: oxygen atoms in a molecule }
  acid_groups: { value: 1, unit: "-", bounds: [0, 6], about: "1 for a monoprotic acid, 0 for a neutral substrate" }
  pH:         { value: 8, unit: "-", bounds: [4, 10], about: the titrator's setpoint }
  pKa:        { value: 4.75, unit: "-", bounds: [0, 14], about: of the substrate }
  pK1CO2:     { value: 6.36, unit: "-", bounds: [5.5, 7] }
  pK2CO2:     { value: 10.33, unit: "-", bounds: [9.5, 11] }
  pKNH4:      { value: 9.25, unit: "-", bounds: [8.5, 10.5] }

definitions:
  C: 32 * (x + y/4 - z/2) # g COD/mol
  m: acid_groups * 10^-pKa / (10^-pH + 10^-pKa)
  n: (2 * 10^(2*pH) + 10^(pH + pK2CO2)) / (10^(2*pH) + 10^(pH + pK2CO2) + 10^(pK1CO2 + pK2CO2))
  p: 10^-pH / (10^-pH + 10^-pKNH4)
  # Eq. 10 prints m with a plus. Taking up the acid consumes protons, as the paper's data show.
  protons: -m/(C * Y_H) + n * (1 - Y_H) * x/(C * Y_H) + p * i_XB/14
  growth: mu_max_H_X * monod(S_S, K_S)
  Trans_O: 1 - exp(-t / tau_O)
  Trans_H: 1 - exp(-t / tau_H)

processes:
  growth:
    rate: Trans_O * growth
    stoichiometry: { S_S: -1/Y_H, X: 1, S_O: -(1 - Y_H)/Y_H }
  endogenous respiration:
    rate: b_X
    stoichiometry: { X: -1, S_O: -1 }
  proton production:
    rate: Trans_H * growth
    stoichiometry: { Hp: protons }
  background proton production:
    rate: BPPR
    stoichiometry: { Hp: 1 }

outputs:
  r_O: { unit: mg/l/min, value: (1 - Y_H)/Y_H * Trans_O * growth + b_X, about: oxygen uptake }
  r_Hp: { unit: meq/l/min, value: protons * Trans_H * growth + BPPR, about: proton production }

roles: { oxygen: S_O }

# The rows R+T of Tables 1 and 2. A name without a number is experiment 2.
sets:
  acetate:    { x: 2, y: 4, z: 2, acid_groups: 1, Y_H: 0.74, mu_max_H_X: 1.50, K_S: 0.62, i_XB: 0.051 }
  acetate-1:  { x: 2, y: 4, z: 2, acid_groups: 1, Y_H: 0.75, mu_max_H_X: 1.48, K_S: 0.65, i_XB: 0.078 }
  dextrose:   { x: 6, y: 12, z: 6, acid_groups: 0, Y_H: 0.87, mu_max_H_X: 0.74, K_S: 3.80, i_XB: 0.043 }
  dextrose-1: { x: 6, y: 12, z: 6, acid_groups: 0, Y_H: 0.89, mu_max_H_X: 0.62, K_S: 1.80, i_XB: 0.041 }
