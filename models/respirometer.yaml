version: 1
title: The vessel of an on-line respirometer, with its aeration, probe and titrator
source: Vanrolleghem et al. (1996), Table 2 and eqs. 3 to 6, and Gernaey et al. (2001) for the protons
referenceTemperature: 20 °C

components:
  D_H:    { unit: mg O2/l, COD: 1, typical: 1, about: "the heterotrophs' oxygen demand left, (1 - Y_H) S_S" }
  D_slow: { unit: mg O2/l, COD: 1, typical: 1, about: demand that has to be hydrolysed first }
  S_N:    { unit: mg N/l, N: 1, typical: 0.3, about: ammonium }
  S_O:    { unit: mg O2/l, COD: -1, typical: 1, about: dissolved oxygen }
  probe:  { unit: mg/l, phase: fixed, typical: 1, about: what the oxygen probe shows }
  Hp:     { unit: meq/l, phase: fixed, typical: 0.05, about: protons produced }

sinks:
  air:      { COD: -1 }
  reserves: { COD: 1, about: what endogenous respiration burns }
  built_in: { N: 1, about: nitrogen in new heterotrophs }
  nitrate:  { COD: -O_per_N, N: 1, about: nitrate and the nitrifiers that grow with it }

# No lower bound is above zero, so that each is estimated as it stands and not as its logarithm.
parameters:
  theta1:     { value: 2.22, unit: mg/l/min, bounds: [0, 100], about: mu_max_H (1 - Y_H) X_H / Y_H }
  theta3:     { value: 0.7425, unit: mg/l, bounds: [0, 200], about: (1 - Y_H) K_mH }
  theta4:     { value: 1, unit: mg/l/min, bounds: [0, 100], about: mu_max_A (4.57 - Y_A) X_A / Y_A }
  theta6:     { value: 1.2124, unit: mg/l, bounds: [0, 200], about: (4.57 - Y_A) K_mA }
  O_per_N:    { value: 4.33, unit: g O2/g N, bounds: [0, 4.57], about: 4.57 - Y_A }
  N_per_O:    { value: 0.175, unit: g N/g O2, bounds: [0, 5], about: i_XB Y_H / (1 - Y_H) }
  starved:    { value: 0.15, unit: "-", bounds: [0, 1], about: what heterotrophs lose of their rate without ammonium }
  K_OH:       { value: 0.2, unit: mg/l, bounds: [0, 5], about: "oxygen half-saturation, heterotrophs" }
  K_OA:       { value: 0.4, unit: mg/l, bounds: [0, 5], about: "oxygen half-saturation, nitrifiers" }
  k_h:        { value: 0.08, unit: 1/min, bounds: [0, 5], about: hydrolysis }
  tau:        { value: 0.5, unit: min, bounds: [0, 30], about: time constant of the start-up }
  OUR_end:    { value: 0.2, unit: mg/l/min, bounds: [-5, 20], about: endogenous oxygen uptake }
  transfer:   { value: 0.4, unit: 1/min, bounds: [0, 10], about: the vessel's kLa }
  saturation: { value: 9.09, unit: mg/l, bounds: [0, 50], about: of oxygen }
  lag:        { value: 0.3, unit: min, bounds: [0, 10], about: time constant of the probe }
  H_per_O:    { value: -0.01, unit: meq/mg, bounds: [-1, 1], about: protons for the heterotrophs' oxygen }
  H_per_N:    { value: 0.143, unit: meq/mg, bounds: [0, 1], about: protons for nitrified nitrogen }
  BPPR:       { value: 0, unit: meq/l/min, bounds: [-1, 1], about: background proton production rate }

definitions:
  Trans: 1 - exp(-t / tau)
  fed: monod(S_N, 0.02)
  OUR_H: Trans * theta1 * monod(D_H, theta3) * monod(S_O, K_OH) * (1 - starved * (1 - fed))
  OUR_A: Trans * theta4 * monod(O_per_N * S_N, theta6) * monod(S_O, K_OA)

processes:
  heterotrophic uptake:
    rate: OUR_H
    stoichiometry: { D_H: -1, S_O: -1, Hp: H_per_O }
  assimilation:
    rate: N_per_O * OUR_H * fed
    stoichiometry: { S_N: -1, built_in: 1 }
  nitrification:
    rate: OUR_A / O_per_N
    stoichiometry: { S_N: -1, nitrate: 1, S_O: -O_per_N, Hp: H_per_N }
  hydrolysis:
    rate: k_h * D_slow
    stoichiometry: { D_slow: -1, D_H: 1 }
  endogenous respiration:
    rate: OUR_end * monod(S_O, 0.01)
    stoichiometry: { reserves: -1, S_O: -1 }
  aeration:
    rate: transfer * (saturation - S_O)
    stoichiometry: { air: -1, S_O: 1 }
  probe response:
    rate: (S_O - probe) / lag
    stoichiometry: { probe: 1 }
  background proton production:
    rate: BPPR
    stoichiometry: { Hp: 1 }

outputs:
  OUR_ex: { unit: mg/l/min, value: OUR_H + OUR_A, about: exogenous oxygen uptake }

roles: { oxygen: S_O, ammonium: S_N }
