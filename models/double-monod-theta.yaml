version: 1
title: Double Monod in the combinations that oxygen data can identify
source: Vanrolleghem et al. (1996), eqs. 3 and 6, with the values of its text
extends: single-monod-theta

components:
  D_A: { unit: mg O2/l, COD: 1, typical: 1, initial: theta5, about: "oxygen demand left, (4.57 - Y_A) S_N" }

parameters:
  theta4: { value: 1.0023148, unit: mg/l/min, bounds: [0, 50], about: mu_max_A (4.57 - Y_A) X_A / Y_A }
  # Eq. 6 gives 12.1 for the paper's dose, as it counts the ammonium that heterotrophs build in as nitrified.
  theta5: { value: 5, unit: mg/l, bounds: [0, 1000], about: (4.57 - Y_A) times the ammonium that is nitrified }
  theta6: { value: 1.2124, unit: mg/l, bounds: [0.003, 200], about: (4.57 - Y_A) K_mA }

definitions:
  OUR_A: Trans * theta4 * monod(D_A, theta6)

processes:
  autotrophic uptake:
    rate: OUR_A
    stoichiometry: { D_A: -1, S_O: -1 }

outputs:
  OUR_ex: { unit: mg/l/min, value: OUR_H + OUR_A, about: exogenous oxygen uptake }
