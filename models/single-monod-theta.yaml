version: 1
title: Single Monod in the combinations that oxygen data can identify
source: Vanrolleghem et al. (1996), eqs. 3 and 6, with the values of its text
referenceTemperature: 20 °C

components:
  D_H: { unit: mg O2/l, COD: 1, typical: 1, initial: theta2, about: "oxygen demand left, (1 - Y_H) S_S" }
  S_O: { unit: mg O2/l, COD: -1, typical: 1, about: dissolved oxygen }

sinks:
  reserves: { COD: 1, about: what endogenous respiration burns }

parameters:
  theta1:  { value: 2.2232587, unit: mg/l/min, bounds: [0, 50], about: mu_max_H (1 - Y_H) X_H / Y_H }
  theta2:  { value: 9.24, unit: mg/l, bounds: [0, 1000], about: (1 - Y_H) S_S(0) }
  theta3:  { value: 0.7425, unit: mg/l, bounds: [0.003, 200], about: (1 - Y_H) K_mH }
  # At zero this is eq. 4, and the plant file's oxygenSaturation is the baseline.
  OUR_end: { value: 0, unit: mg/l/min, bounds: [0, 5], about: endogenous oxygen uptake }
  beta:    { value: 0, unit: "-", bounds: [0, 1], about: "depth of the start-up: 0 for none, 1 to start from rest" }
  tau:     { value: 0.5, unit: min, bounds: [0.01, 30], about: time constant of the start-up }

definitions:
  Trans: 1 - beta * exp(-t / tau)
  OUR_H: Trans * theta1 * monod(D_H, theta3)

processes:
  heterotrophic uptake:
    rate: OUR_H
    stoichiometry: { D_H: -1, S_O: -1 }
  endogenous respiration:
    rate: OUR_end
    stoichiometry: { reserves: -1, S_O: -1 }

outputs:
  OUR_ex: { unit: mg/l/min, value: OUR_H, about: exogenous oxygen uptake }

roles: { oxygen: S_O }
