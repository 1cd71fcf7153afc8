version: 1
title: "Model 4: switching functions for each cycle"
source: Derco et al. (2001), eqs. 2 and 5 to 7
extends: derco-3

# In a model with t_c, a record of oxygen gives s1 to s3 anew for each cycle.
parameters:
  t_c: { value: 45, unit: min, bounds: [1, 1440], about: length of a cycle }
  t_a: { value: 15, unit: min, bounds: [0, 1440], about: time in a cycle for which the air is on }

definitions:
  p: t_a / t_c
