# The textile reactor, with the two simpler models of Carvalho et al. (2001) running beside its own.
name: textile-rivals
model: surfactant

parameters:
  k_h: 7.6e-3 1/min
  mu_max_H2: 5.5e-3 1/min
  k_3: 3.2e-6 l/(mg·min)
  b_H: 5e-4 1/min
  K_S2: 179 mg/l
  Y_H2: 0.363
  v_S3: 0.476
  Y_H3: 0.313
  beta: 0.6
  tau: 43 min
  # First guesses: the twin tracks these two.
  K_S1: 150 mg/l
  K_I: 60 mg/l

tanks:
  - name: reactor
    volume: 4.8 l # the paper's; no concentration depends on it
    initial: { X_H: 300 mg/l }

cycle:
  startsOn: feed_cod
  exchange: 24/26
  waste: 1/15
  dose: { S1: feed_cod }
  phases:
    - { phase: react, for: 1310 min }
    - { phase: idle, for: 130 min }

sensors:
  feed_cod: { unit: mg/l, every: irregular, typical: 500 }
  our: { measures: reactor.r_O, unit: mg/l/min, noise: 0.012 }
  nio: { measures: reactor.S1, unit: mg/l, noise: 4 + 4 %, every: irregular }

track: [K_S1, K_I]

structure:
  name: three-fractions
  rivals:
    monod:
      model: surfactant-monod
      parameters: { mu_max_H1: 1.5e-3 1/min, b_H: 5e-4 1/min }
      track: [mu_max_H1, K_S1, Y_H1]
    haldane:
      model: surfactant-haldane
      parameters: { b_H: 5e-4 1/min }
      track: [mu_max_H1, K_S1, K_I1, Y_H1]
