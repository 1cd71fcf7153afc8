version: 1
title: A respirogram in which only heterotrophs take up oxygen
source: Vanrolleghem et al. (1996), Table 2 and eq. 3, with the values of its text
referenceTemperature: 20 °C

components:
  S_S: { unit: mg COD/l, COD: 1, typical: 2, about: readily biodegradable substrate }
  S_N: { unit: mg N/l, N: 1, typical: 0.3, about: ammonium }
  S_O: { unit: mg O2/l, COD: -1, typical: 1, about: dissolved oxygen }

# Half an hour adds little to the biomass, so it is a parameter, and its growth is not followed.
sinks:
  biomass: { COD: 1, N: i_XB }
  reserves: { COD: 1, about: what endogenous respiration burns }

parameters:
  mu_max_H: { value: 6.5, unit: 1/d, bounds: [0, 50], about: maximum growth rate of heterotrophs }
  K_mH:     { value: 2.25, unit: mg COD/l, bounds: [0.01, 500], about: half-saturation for substrate }
  Y_H:      { value: 0.67, unit: "-", bounds: [0.2, 0.95], about: yield of heterotrophs }
  X_H:      { value: 1000, unit: mg COD/l, bounds: [0, 20000], about: heterotrophs }
  i_XB:     { value: 0.086, unit: g N/g COD, bounds: [0, 0.2], about: nitrogen in biomass }
  # At zero this is eq. 4, and the plant file's oxygenSaturation is the baseline.
  OUR_end:  { value: 0, unit: mg/l/min, bounds: [0, 5], about: endogenous oxygen uptake }
  beta:     { value: 0, unit: "-", bounds: [0, 1], about: "depth of the start-up: 0 for none, 1 to start from rest" }
  tau:      { value: 0.5, unit: min, bounds: [0.01, 30], about: time constant of the start-up }

definitions:
  Trans: 1 - beta * exp(-t / tau)
  mu_H: Trans * mu_max_H * monod(S_S, K_mH)

processes:
  heterotrophic growth:
    rate: mu_H * X_H
    stoichiometry: { S_S: -1/Y_H, S_N: -i_XB, biomass: 1, S_O: -(1 - Y_H)/Y_H }
  endogenous respiration:
    rate: OUR_end
    stoichiometry: { reserves: -1, S_O: -1 }

outputs:
  OUR_ex: { unit: mg/l/min, value: (1 - Y_H)/Y_H * mu_H * X_H, about: exogenous oxygen uptake }

roles: { oxygen: S_O, ammonium: S_N }
