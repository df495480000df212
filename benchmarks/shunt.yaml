title: 1 A as the voltage across 1 Ω
model: I = (U + temp + lin + res + cal + emf) / (R + drift + warmth)
inputs:
  U: {value: 1 V, limit: 4.3 µV, distribution: rectangular}
  temp: {value: 0 V, limit: 500 nV, distribution: triangular}
  lin: {value: 0 V, limit: 400 nV, distribution: rectangular}
  res: {value: 0 V, limit: 5 nV, distribution: rectangular}
  cal: {value: 0 V, expanded: 500 nV, k: 2}
  emf: {value: 0 V, limit: 100 nV, distribution: rectangular}
  R: {value: 1 Ω, expanded: 25 ppm, k: 2}
  drift: {value: 0 Ω, limit: 6 µΩ, distribution: rectangular}
  warmth: {value: 0 Ω, limit: 30 µΩ, distribution: triangular}
