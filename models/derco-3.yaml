version: 1
title: "Model 3: mean switching functions in place of the oxygen balance"
source: Derco et al. (2001), eqs. 1 and 5 to 7
extends: derco-1
without: [H_aer, alpha_0, k_alpha, alpha]

sinks:
  S_O: { COD: -1, about: "oxygen, which is not followed" }

# K_OH and K_OA act only through s1 to s3, when those are worked out from a record of oxygen.
parameters:
  s1:       { value: 0.35, unit: "-", bounds: [0, 1], about: "mean of S_O / (K_OH + S_O)" }
  s2:       { value: 0.65, unit: "-", bounds: [0, 1], about: "mean of K_OH / (K_OH + S_O)" }
  s3:       { value: 0.3, unit: "-", bounds: [0, 1], about: "mean of S_O / (K_OA + S_O)" }
  kLaH_aer: { value: 0, unit: 1/d, bounds: [0, 100], about: volatilisation while the air is on }
  p:        { value: 1/3, unit: "-", bounds: [0, 1], about: share of the time that the air is on }

definitions:
  aerobic_H: s1
  anoxic_H: s2
  aerobic_A: s3
  stripping: kLaH_agit + kLaH_aer * p
