version: 1
title: "Model 1: ASM1 with volatilisation, and oxygen transfer that depends on the wastewater"
source: Derco et al. (2001), eqs. 1 to 3. The defaults are Table 2's Model 1 without cadmium
extends: asm1
referenceTemperature: 20 °C # assumed: the paper states none

sinks:
  vapour: { COD: 1, about: substrate lost to the air }

parameters:
  mu_max_A: { value: 0.94, unit: 1/d, bounds: [0, 5], theta: 1.1076 }
  mu_max_H: { value: 1.10, unit: 1/d, bounds: [0, 30], theta: 1.0592 }
  K_S:      { value: 37.26, unit: mg COD/l, bounds: [0.1, 500] }
  K_NH:     { value: 0.32, unit: mg N/l, bounds: [0.02, 10] }
  K_NO:     { value: 0.43, unit: mg N/l, bounds: [0.01, 5] }
  Y_A:      { value: 0.15, unit: g COD/g N, bounds: [0.05, 0.5] }
  Y_H:      { value: 0.45, unit: "-", bounds: [0.2, 0.95] }
  b_A:      { value: 0.16, unit: 1/d, bounds: [0, 1], theta: 1.1076 }
  b_H:      { value: 0.20, unit: 1/d, bounds: [0, 3], theta: 1.0845 }
  eta_g:    { value: 0.74, unit: "-", bounds: [0, 1] }
  K_OH:     { value: 0.26, unit: mg O2/l, bounds: [0.01, 3] }
  K_OA:     { value: 0.62, unit: mg O2/l, bounds: [0.01, 5] }
  k_h:      { value: 0.12, unit: 1/d, bounds: [0, 20], theta: 1.0371 }
  K_X:      { value: 0.025, unit: "-", bounds: [0.001, 3] }
  eta_h:    { value: 0.60, unit: "-", bounds: [0, 1] }
  k_a:      { value: 0.15, unit: l/(mg COD·d), bounds: [0, 1], theta: 1.0456 }
  f_P:      { value: 0.079, unit: "-", bounds: [0, 0.4] }
  i_XP:     { value: 0.064, unit: g N/g COD, bounds: [0, 0.2] }
  i_XB:     { value: 0.050, unit: g N/g COD, bounds: [0, 0.2] }
  # The paper prints no values for these. The defaults switch both effects off.
  kLaH_agit: { value: 0, unit: 1/d, bounds: [0, 100], about: volatilisation by stirring }
  H_aer:     { value: 0, unit: "-", bounds: [0, 1], about: "volatilisation by aeration, for each unit of kLa" }
  alpha_0:   { value: 1, unit: "-", bounds: [0.05, 2], about: share of kLa that is left in sludge without substrate }
  k_alpha:   { value: 0, unit: l/mg COD, bounds: [0, 0.1], about: how fast substrate lowers that share }

definitions:
  # Over a cycle, H_aer * kLa averages to the term in p of eq. 1.
  stripping: kLaH_agit + H_aer * kLa
  alpha: alpha_0 * exp(-k_alpha * S_S)

processes:
  volatilisation:
    rate: stripping * S_S
    stoichiometry: { S_S: -1, vapour: 1 }

roles: { oxygenTransfer: alpha }

# The columns of Table 2.
sets:
  henze-1987:
    { mu_max_A: 0.80, mu_max_H: 6.00, K_S: 20.00, K_NH: 1.00, K_NO: 0.50, Y_A: 0.24, Y_H: 0.67,
      b_A: 0.12, b_H: 0.62, eta_g: 0.80, K_OH: 0.20, K_OA: 0.40, k_h: 3.00,
      K_X: 0.03, eta_h: 0.40, k_a: 0.08, f_P: 0.08, i_XP: 0.06, i_XB: 0.086 }
  model-1:
    { mu_max_A: 0.94, mu_max_H: 1.10, K_S: 37.26, K_NH: 0.32, K_NO: 0.43, Y_A: 0.15, Y_H: 0.45,
      b_A: 0.16, b_H: 0.20, eta_g: 0.74, K_OH: 0.26, K_OA: 0.62, k_h: 0.12,
      K_X: 0.025, eta_h: 0.60, k_a: 0.15, f_P: 0.079, i_XP: 0.064, i_XB: 0.050 }
  model-3:
    { mu_max_A: 0.90, mu_max_H: 1.13, K_S: 43.28, K_NH: 1.21, K_NO: 0.45, Y_A: 0.15, Y_H: 0.45,
      b_A: 0.17, b_H: 0.20, eta_g: 0.75, K_OH: 0.26, K_OA: 1.19, k_h: 0.12,
      K_X: 0.023, eta_h: 0.60, k_a: 0.16, f_P: 0.079, i_XP: 0.061, i_XB: 0.051 }
  model-1-cadmium:
    { mu_max_A: 0.075, mu_max_H: 1.51, K_S: 16.26, K_NH: 0.25, K_NO: 0.34, Y_A: 0.22, Y_H: 0.62,
      b_A: 0.19, b_H: 0.47, eta_g: 0.69, K_OH: 0.23, K_OA: 1.73, k_h: 0.12,
      K_X: 0.040, eta_h: 0.55, k_a: 0.038, f_P: 0.060, i_XP: 0.060, i_XB: 0.080 }
  model-3-cadmium:
    { mu_max_A: 0.71, mu_max_H: 1.46, K_S: 99.27, K_NH: 2.00, K_NO: 0.46, Y_A: 0.28, Y_H: 0.50,
      b_A: 0.17, b_H: 0.27, eta_g: 0.62, K_OH: 0.26, K_OA: 1.50, k_h: 0.11,
      K_X: 0.048, eta_h: 0.59, k_a: 0.065, f_P: 0.062, i_XP: 0.061, i_XB: 0.040 }
