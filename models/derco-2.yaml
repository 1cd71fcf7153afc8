version: 1
title: "Model 2: five parameters derived from a quasi steady state"
source: Derco et al. (2001), eq. 4 and the four other balances that the paper names
extends: derco-1

# What was measured before the experiment. The defaults are Model 1's steady state at 0.3 mg/l of oxygen.
parameters:
  D:       { value: 0.3809524, unit: 1/d, bounds: [0, 100], about: "Q / V" }
  D_w:     { value: 0.05, unit: 1/d, bounds: [0, 5], about: "Q_w / V, one over the sludge age" }
  kLa_st:  { value: 0, unit: 1/d, bounds: [0, 2000], about: "mean kLa; counts only with H_aer" }
  S_S_in:  { value: 1700, unit: mg COD/l, bounds: [0, 50000] }
  S_NO_in: { value: 0, unit: mg N/l, bounds: [0, 2000] }
  X_ND_in: { value: 3, unit: mg N/l, bounds: [0, 1000] }
  S_S_st:  { value: 14.79039, unit: mg COD/l, bounds: [0.01, 5000] }
  S_O_st:  { value: 0.3, unit: mg O2/l, bounds: [0.001, 15] }
  S_NO_st: { value: 1.429086, unit: mg N/l, bounds: [0, 2000] }
  S_NH_st: { value: 0.6962162, unit: mg N/l, bounds: [0.001, 2000] }
  X_S_st:  { value: 3179.981, unit: mg COD/l, bounds: [0.01, 20000] }
  X_ND_st: { value: 155.4904, unit: mg N/l, bounds: [0, 2000] }
  X_st:    { value: 5263.384, unit: mg COD/l, bounds: [1, 30000], about: "the sludge, as COD" }
  f_H:     { value: 0.2614413, unit: "-", bounds: [0.001, 1], about: share of heterotrophs in it }
  f_A:     { value: 0.006661897, unit: "-", bounds: [0.0001, 1], about: share of nitrifiers in it }

definitions:
  X_BH_st: f_H * X_st
  X_BA_st: f_A * X_st
  aerobic_st: monod(S_O_st, K_OH)
  anoxic_st: inhibition(S_O_st, K_OH) * monod(S_NO_st, K_NO)
  mu_aerobic_st: mu_max_H * monod(S_S_st, K_S) * aerobic_st
  # Eq. 4 prints a sum where this product belongs.
  mu_anoxic_st: mu_max_H * monod(S_S_st, K_S) * anoxic_st * eta_g
  mu_H_st: mu_aerobic_st + mu_anoxic_st
  mu_A_st: mu_max_A * monod(S_NH_st, K_NH) * monod(S_O_st, K_OA)
  hydrolysed_st: mu_H_st * X_BH_st / Y_H + (kLaH_agit + H_aer * kLa_st) * S_S_st - D * (S_S_in - S_S_st)
  decayed_st: b_H * X_BH_st + b_A * X_BA_st

# From the balances of heterotrophs, nitrifiers, nitrate, substrate and particulate nitrogen.
outputs:
  b_H: { unit: 1/d, value: mu_H_st - D_w }
  b_A: { unit: 1/d, value: mu_A_st - D_w }
  Y_A:
    unit: g COD/g N
    value: mu_A_st * X_BA_st / (D * (S_NO_st - S_NO_in) + denitrified * mu_anoxic_st * X_BH_st)
  k_h:
    unit: 1/d
    value: hydrolysed_st * (K_X * X_BH_st + X_S_st) / (X_BH_st * X_S_st * (aerobic_st + eta_h * anoxic_st))
  i_XP:
    unit: g N/g COD
    value: (i_XB + (D * X_ND_in - (D_w + hydrolysed_st / X_S_st) * X_ND_st) / decayed_st) / f_P
