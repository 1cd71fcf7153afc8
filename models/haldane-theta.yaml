version: 1
title: Haldane in the combinations that oxygen data can identify
source: eq. 6 of Vanrolleghem et al. (1996), carried over to Haldane kinetics
extends: single-monod-theta

parameters:
  theta_I: { value: 33, unit: mg/l, bounds: [0.03, 50000], about: (1 - Y_H) K_IH; illustrative }

definitions:
  OUR_H: Trans * theta1 * haldane(D_H, theta3, theta_I)
