version: 1
title: A surfactant as one substrate that inhibits its own uptake
source: Carvalho et al. (2001), the second rival of the three-fraction model, with the values of figure 1b
extends: surfactant-monod

parameters:
  mu_max_H1: { value: 5e-3, unit: 1/min, bounds: [0, 0.2], about: maximum growth rate }
  K_S1:      { value: 700, unit: mg COD/l, bounds: [1, 5000], about: half-saturation }
  K_I1:      { value: 45, unit: mg COD/l, bounds: [1, 50000], about: inhibition constant }
  Y_H1:      { value: 0.55, unit: "-", bounds: [0.05, 0.9], about: yield }

definitions:
  mu_H1: mu_max_H1 * haldane(S1, K_S1, K_I1)
