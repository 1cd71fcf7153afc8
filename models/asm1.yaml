version: 1
title: Activated Sludge Model No. 1
source: Henze et al. (1987), as in the IWA benchmark BSM1, whose values at 15 °C are the defaults
referenceTemperature: 15 °C

components:
  S_I:   { unit: mg COD/l, COD: 1, typical: 30, about: soluble inert matter }
  S_S:   { unit: mg COD/l, COD: 1, typical: 2, about: readily biodegradable substrate }
  X_I:   { unit: mg COD/l, phase: particulate, COD: 1, N: i_XP, typical: 1000, about: particulate inert matter }
  X_S:   { unit: mg COD/l, phase: particulate, COD: 1, typical: 50, about: slowly biodegradable substrate }
  X_BH:  { unit: mg COD/l, phase: particulate, COD: 1, N: i_XB, typical: 2000, about: heterotrophs }
  X_BA:  { unit: mg COD/l, phase: particulate, COD: 1, N: i_XB, typical: 100, about: nitrifiers }
  X_P:   { unit: mg COD/l, phase: particulate, COD: 1, N: i_XP, typical: 500, about: products of decay }
  S_O:   { unit: mg O2/l, COD: -1, typical: 1, about: dissolved oxygen }
  S_NO:  { unit: mg N/l, COD: -4.57, N: 1, charge: -1/14, typical: 2, about: nitrate and nitrite }
  S_NH:  { unit: mg N/l, N: 1, charge: 1/14, typical: 1, about: ammonium }
  S_ND:  { unit: mg N/l, N: 1, typical: 1, about: soluble organic nitrogen }
  X_ND:  { unit: mg N/l, phase: particulate, N: 1, typical: 4, about: particulate organic nitrogen }
  S_ALK: { unit: mol/m3, charge: -1, typical: 5, influent: 7, about: alkalinity }

sinks:
  N2: { COD: -1.71, N: 1, about: nitrogen gas }

# Each theta carries the benchmark's value at 10 °C to its value at 15 °C.
parameters:
  mu_max_H: { value: 4, unit: 1/d, bounds: [0, 30], theta: 1.0592, about: maximum growth rate of heterotrophs }
  K_S:      { value: 10, unit: mg COD/l, bounds: [0.1, 500], about: half-saturation for substrate }
  K_OH:     { value: 0.2, unit: mg O2/l, bounds: [0.01, 3], about: half-saturation of heterotrophs for oxygen }
  K_NO:     { value: 0.5, unit: mg N/l, bounds: [0.01, 5], about: half-saturation for nitrate }
  b_H:      { value: 0.3, unit: 1/d, bounds: [0, 3], theta: 1.0845, about: decay rate of heterotrophs }
  mu_max_A: { value: 0.5, unit: 1/d, bounds: [0, 5], theta: 1.1076, about: maximum growth rate of nitrifiers }
  K_NH:     { value: 1, unit: mg N/l, bounds: [0.02, 10], about: half-saturation for ammonium }
  K_OA:     { value: 0.4, unit: mg O2/l, bounds: [0.01, 5], about: half-saturation of nitrifiers for oxygen }
  b_A:      { value: 0.05, unit: 1/d, bounds: [0, 1], theta: 1.1076, about: decay rate of nitrifiers }
  eta_g:    { value: 0.8, unit: "-", bounds: [0, 1], about: anoxic share of the growth rate }
  k_a:      { value: 0.05, unit: l/(mg COD·d), bounds: [0, 1], theta: 1.0456, about: ammonification rate }
  k_h:      { value: 3, unit: 1/d, bounds: [0, 20], theta: 1.0371, about: maximum hydrolysis rate }
  K_X:      { value: 0.1, unit: "-", bounds: [0.001, 3], about: half-saturation of hydrolysis }
  eta_h:    { value: 0.8, unit: "-", bounds: [0, 1], about: anoxic share of the hydrolysis rate }
  Y_H:      { value: 0.67, unit: "-", bounds: [0.2, 0.95], about: yield of heterotrophs }
  Y_A:      { value: 0.24, unit: g COD/g N, bounds: [0.05, 0.5], about: yield of nitrifiers }
  f_P:      { value: 0.08, unit: "-", bounds: [0, 0.4], about: share of decayed biomass that stays inert }
  i_XB:     { value: 0.08, unit: g N/g COD, bounds: [0, 0.2], about: nitrogen in biomass }
  i_XP:     { value: 0.06, unit: g N/g COD, bounds: [0, 0.2], about: nitrogen in inert matter }

definitions:
  aerobic_H: monod(S_O, K_OH)
  anoxic_H: inhibition(S_O, K_OH)
  aerobic_A: monod(S_O, K_OA)
  # For each unit of X_S, in a form that stays finite in a tank with no sludge.
  hydrolysis: k_h * X_BH / (K_X * X_BH + X_S + 1e-12) * (aerobic_H + eta_h * anoxic_H * monod(S_NO, K_NO))
  denitrified: (1 - Y_H) / (2.86 * Y_H)

processes:
  aerobic growth of heterotrophs:
    rate: mu_max_H * monod(S_S, K_S) * aerobic_H * X_BH
    stoichiometry: { S_S: -1/Y_H, X_BH: 1, S_O: -(1 - Y_H)/Y_H, S_NH: -i_XB, S_ALK: -i_XB/14 }
  anoxic growth of heterotrophs:
    rate: mu_max_H * monod(S_S, K_S) * anoxic_H * monod(S_NO, K_NO) * eta_g * X_BH
    stoichiometry:
      { S_S: -1/Y_H, X_BH: 1, S_NO: -denitrified, N2: denitrified, S_NH: -i_XB, S_ALK: (denitrified - i_XB)/14 }
  growth of nitrifiers:
    rate: mu_max_A * monod(S_NH, K_NH) * aerobic_A * X_BA
    stoichiometry:
      { X_BA: 1, S_O: -(4.57 - Y_A)/Y_A, S_NO: 1/Y_A, S_NH: -i_XB - 1/Y_A, S_ALK: -i_XB/14 - 1/(7 * Y_A) }
  decay of heterotrophs:
    rate: b_H * X_BH
    stoichiometry: { X_S: 1 - f_P, X_BH: -1, X_P: f_P, X_ND: i_XB - f_P * i_XP }
  decay of nitrifiers:
    rate: b_A * X_BA
    stoichiometry: { X_S: 1 - f_P, X_BA: -1, X_P: f_P, X_ND: i_XB - f_P * i_XP }
  ammonification:
    rate: k_a * S_ND * X_BH
    stoichiometry: { S_NH: 1, S_ND: -1, S_ALK: 1/14 }
  hydrolysis of organic matter:
    rate: hydrolysis * X_S
    stoichiometry: { S_S: 1, X_S: -1 }
  hydrolysis of organic nitrogen:
    rate: hydrolysis * X_ND
    stoichiometry: { S_ND: 1, X_ND: -1 }

outputs:
  TSS: { unit: mg/l, value: 0.75 * (X_I + X_S + X_BH + X_BA + X_P) }
  COD: { unit: mg COD/l, value: S_I + S_S + X_I + X_S + X_BH + X_BA + X_P }
  TKN: { unit: mg N/l, value: S_NH + S_ND + X_ND + i_XB * (X_BH + X_BA) + i_XP * (X_P + X_I) }
  TN: { unit: mg N/l, value: TKN + S_NO }
  nitrification_capacity:
    { unit: mg N/l/h, value: mu_max_A * X_BA / Y_A, about: the rate with ample oxygen and ammonium }

roles: { oxygen: S_O, ammonium: S_NH, nitrifierGrowth: mu_max_A, nitrification: nitrification_capacity }

# The make-up of the benchmark's influent, for plants that give only COD with TKN or ammonium.
wastewater:
  COD: { S_I: 0.0787, S_S: 0.1823, X_I: 0.1343, X_S: 0.5308, X_BH: 0.0739 }
  organicNitrogen: { S_ND: 0.396, X_ND: 0.604 }
  nitrogenPerCOD: 0.046
  ammoniumPerTKN: 0.58
