version: 1
title: The surfactant model in a sludge that acclimatises
source: Carvalho et al. (2004), eqs. 11 to 14
extends: surfactant

components:
  K_S1_acc:
    { unit: mg COD/l, phase: fixed, typical: 20, initial: f_S1_acc * K_S1_acc_max, about: how far K_S1 has fallen }
  K_I_acc:
    { unit: mg COD/l, phase: fixed, typical: 20, initial: f_I_acc * K_I_acc_max, about: how far K_I has risen }

# The paper prints none of these, so the values are illustrative. Keep K_S1_acc_max below K_S1_0.
parameters:
  K_S1_0:       { value: 600, unit: mg COD/l, bounds: [1, 5000], about: K_S1 of a sludge that is new to the surfactant }
  K_S1_acc_max: { value: 560, unit: mg COD/l, bounds: [0, 5000], about: the most that K_S1 can fall }
  K_I_0:        { value: 16, unit: mg COD/l, bounds: [1, 5000], about: K_I of a sludge that is new to the surfactant }
  K_I_acc_max:  { value: 200, unit: mg COD/l, bounds: [0, 5000], about: the most that K_I can rise }
  a:            { value: 2.5e-6, unit: l/(mg COD·min), bounds: [0, 1e-3], about: rate constant for K_S1 }
  b:            { value: 50, unit: mg COD/l, bounds: [0.1, 5000], about: the S1 at which K_S1 moves at half speed }
  c:            { value: 1.5e-4, unit: 1/min, bounds: [0, 0.1], about: rate constant for K_I }
  d:            { value: 30, unit: mg COD/l, bounds: [0.1, 5000], about: the S2 at which K_I moves at half speed }
  # Eq. 11 never leaves zero, so this share must be positive.
  f_S1_acc:     { value: 0.03, unit: "-", bounds: [1e-6, 1], about: share of its way that K_S1 has gone at the start }
  f_I_acc:      { value: 0, unit: "-", bounds: [0, 1], about: share of its way that K_I has gone at the start }

processes:
  acclimatisation of K_S1:
    rate: a * monod(S1, b) * (K_S1_acc_max - K_S1_acc) * K_S1_acc
    stoichiometry: { K_S1_acc: 1 }
  acclimatisation of K_I:
    rate: c * monod(S2, d) * (K_I_acc_max - K_I_acc)
    stoichiometry: { K_I_acc: 1 }

outputs:
  K_S1: { unit: mg COD/l, value: K_S1_0 - K_S1_acc }
  K_I: { unit: mg COD/l, value: K_I_0 + K_I_acc }
