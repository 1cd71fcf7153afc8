# A known dose of dextrose in the two-vessel respirometer, from oxygen uptake and protons together.
#   Respirometry alone says nothing of i_XB:  --signals r_O2
#   Titrimetry alone needs a known yield:     --signals Hp --estimate mu_max_H_X,K_S,i_XB
version: 1
plant: ../titrimetry/dextrose.yaml
signals: [r_O2, Hp]
estimate:
  Y_H: { start: 0.67 }
  mu_max_H_X: { start: 1 mg/l/min }
  K_S: { start: 2 mg/l }
  i_XB: { start: 0.086 }
starts: 3
