# Three fractions against Haldane and Monod on four assays of Carvalho et al. (2001). Give a file for each, in order:
#   sludgetwin fit examples/fit/surfactant-models.yaml assay-1.csv assay-2.csv assay-4.csv assay-5.csv
version: 1
name: surfactant models
plant: surfactant-reactor.yaml
models:
  - name: three fractions
    estimate: { k_h: {}, mu_max_H2: {}, K_S2: {}, K_I: {}, Y_H2: {}, Y_H3: {}, k_3: {}, tau: {}, beta: { start: -10 } }
  - name: Haldane
    model: surfactant-haldane
    estimate: [mu_max_H1, K_S1, K_I1, Y_H1, b_H]
  - name: Monod
    model: surfactant-monod
    estimate: [mu_max_H1, K_S1, Y_H1, b_H]
separately: true
runs:
  - { name: assay 1, initial: { reactor.S1: 427 mg/l, reactor.S2: 0.7 mg/l, reactor.X_H: 80 mg/l } }
  - { name: assay 2, initial: { reactor.S1: 464 mg/l, reactor.S2: 8 mg/l, reactor.X_H: 160 mg/l } }
  - { name: assay 4, initial: { reactor.S1: 1295 mg/l, reactor.S2: 10 mg/l, reactor.X_H: 950 mg/l } }
  - { name: assay 5, initial: { reactor.S1: 1391 mg/l, reactor.S2: 10 mg/l, reactor.X_H: 950 mg/l } }
