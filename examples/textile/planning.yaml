# The textile reactor at full scale, a few weeks before a new surfactant comes. See docs/planning.md.
name: textile
model: acclimatisation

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
  # Illustrative, as Carvalho et al. (2004) print none of these. K_S1 goes from 600 to 40, and K_I from 16 to 216.
  K_S1_0: 600 mg/l
  K_S1_acc_max: 560 mg/l
  f_S1_acc: 3 %
  K_I_0: 16 mg/l
  K_I_acc_max: 200 mg/l
  a: 2.5e-6 l/(mg·min)
  b: 50 mg/l
  c: 1.5e-4 1/min
  d: 30 mg/l

tanks:
  - name: reactor
    volume: 500 m3 # only the costs depend on it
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

planning:
  acclimatisation:
    deadline: 41 d
    limits:
      discharged: procedure-7 # no more than the paper's choice would discharge here
  cost:
    campaign: 60 d
    campaignsPerYear: 4
    load: 0.8 kg/m3
    consent: 60 mg/l
    prices: # illustrative
      surfactant: 0.6 EUR/kg
      energy: 0.15 EUR/kWh
      sludge: 0.3 EUR/kg
      discharge: 0.1 EUR/kg
      fine: 2 EUR/kg
      tank: 400 EUR/m3
      aeration: 1500 EUR/kW
