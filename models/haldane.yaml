version: 1
title: A respirogram of a substrate that inhibits its own uptake
source: the Single Monod model of Vanrolleghem et al. (1996), with Haldane kinetics
extends: single-monod

parameters:
  K_IH: { value: 100, unit: mg COD/l, bounds: [0.1, 100000], about: inhibition constant; illustrative }

definitions:
  mu_H: Trans * mu_max_H * haldane(S_S, K_mH, K_IH)
