version: 1
title: The titrimetric model with biomass that grows, for long experiments
source: Gernaey et al. (2001), eq. 4
extends: titrimetric

components:
  X: { unit: mg COD/l, phase: particulate, COD: 1, typical: 1000, initial: 1000, about: biomass }

# The paper identifies only their products with X. These give the same products for 1000 mg COD/l.
parameters:
  mu_max_H: { value: 2.16, unit: 1/d, bounds: [0, 50], about: maximum growth rate }
  b:        { value: 0.1728, unit: 1/d, bounds: [0, 3], about: decay rate }

definitions:
  mu_max_H_X: mu_max_H * X
  b_X: b * X
