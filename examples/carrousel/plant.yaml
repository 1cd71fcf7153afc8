# The laboratory reactor of Derco et al. (2001): one tank whose aerator runs a third of the time, as in a Carrousel ditch.
name: carrousel
model: asm1
oxygenSaturation: 8.8 mg/l

# The paper's Table 2: Model 1, without cadmium.
parameters:
  mu_max_A: 0.94 1/d
  mu_max_H: 1.10 1/d
  K_S: 37.26 mg/l
  K_NH: 0.32 mg/l
  K_NO: 0.43 mg/l
  K_OH: 0.26 mg/l
  K_OA: 0.62 mg/l
  Y_A: 0.15
  Y_H: 0.45
  b_A: 0.16 1/d
  b_H: 0.20 1/d
  eta_g: 0.74
  eta_h: 0.60
  k_h: 0.12 1/d
  K_X: 0.025
  k_a: 0.15 l/(mg·d)
  f_P: 0.079
  i_XP: 0.064
  i_XB: 0.050

tanks:
  - name: reactor
    volume: 4.2 l
    aeration: { kLa: 270 1/d, switch: aerator, kLaOff: 3 1/d }
settler: { sludgeAge: 20 d }

influent:
  flow: 1.6 l/d # a retention time of 63 hours
  S_I: 40 mg/l
  S_S: 1700 mg/l
  X_I: 30 mg/l
  X_S: 60 mg/l
  S_NH: 150 mg/l
  S_ND: 10 mg/l
  X_ND: 3 mg/l
  S_ALK: 25 mol/m3

sensors:
  aerator: { unit: "-", typical: 0.33 }
  do: { measures: reactor.S_O, unit: mg/l, noise: 0.04, lag: 20 s }
  nh4: { measures: reactor.S_NH, unit: mg/l, noise: 0.08 }
  no3: { measures: reactor.S_NO, unit: mg/l, noise: 0.25 }

track: [mu_max_A]
