# Worked examples from the literature, as budgets, with what each should give.
# `expected` is unrounded, from GTC 1.5.2. `monte_carlo` is from 5e7 trials with plain numpy; each
# figure there has its tolerance beside it, five standard deviations of a run of 1e6 trials.

Method 1, 1 A read directly (with the printed limit of 134.9 µA):
  budget:
    model: I = reading + temperature + resolution + certificate
    inputs:
      reading: {value: 1 A, <<: &box {distribution: rectangular}, limit: 134.9 µA}
      temperature: {value: 0 A, <<: &peak {distribution: triangular}, limit: 8 µA}
      resolution: {value: 0 A, <<: *box, limit: 50 nA}
      certificate: {value: 0 A, expanded: 65 µA, k: 2}
  expected: {value: 1, u: 8.4456621e-5, dof: inf}

Method 2, 1 A through 1 Ω:
  budget:
    model:
      - volts = reading + meter_temp + linearity + resolution + meter_cal + emf
      - ohms = shunt + drift + shunt_temp
      - I = volts / ohms
    inputs:
      reading: {value: 1 V, <<: *box, limit: 4.3 ppm}
      meter_temp: {value: 0 V, <<: *peak, limit: 500 nV}
      linearity: {value: 0 V, <<: *box, limit: 400 nV}
      resolution: {value: 0 V, <<: *box, limit: 5 nV}
      meter_cal: {value: 0 V, expanded: 500 nV, k: 2}
      emf: {value: 0 V, <<: *box, limit: 100 nV}
      shunt: {value: 1 Ω, expanded: 25 ppm, k: 2}
      drift: {value: 0 Ω, <<: *box, limit: 6 µΩ}
      shunt_temp: {value: 0 Ω, <<: *peak, limit: 30 µΩ}
  expected: {value: 1, u: 1.8015942e-5, dof: inf}

Method 3, 2 V at 1 kHz:
  budget:
    model: error = shown + shown_step - applied - temperature - applied_step - certificate
    inputs:
      shown:
        unit: mV
        readings: [1999.837, 1999.819, 1999.836, 1999.826, 1999.832, 1999.826, 1999.825, 1999.823, 1999.849, 1999.830]
      shown_step: {value: 0 V, <<: *box, limit: 500 nV}
      applied: {value: 2 V, <<: *box, limit: 92 µV}
      temperature: {value: 0 V, <<: *peak, limit: 10 µV}
      applied_step: {value: 0 V, <<: *box, limit: 500 nV}
      certificate: {value: 0 V, expanded: 68 µV, k: 2}
  expected: {value: -1.697e-4, u: 6.3258825e-5, dof: 2553819.1}

Method 4, pulse attenuator:
  budget:
    model: factor = (sensed * sensed_scale / sensor * height) / (divided * divided_scale)
    inputs:
      divided: {readings: [3.00, 3.02, 2.95, 3.06, 2.96, 2.97, 3.04, 3.03, 3.01, 2.96]}
      sensed: {readings: [2.95, 2.98, 2.92, 2.99, 2.91, 2.92, 2.98, 2.96, 2.97, 2.92]}
      divided_scale: {value: 200 mV, <<: *box, limit: 1.5 %}
      sensed_scale: {value: 100 mV, <<: *box, limit: 1.5 %}
      sensor: {value: 21.5 µV/(V/m), expanded: 4.2 %, k: 1.96}
      height: {value: 478 mm, expanded: 0.1 mm, k: 1.96}
    reduction: [[divided, sensed]]
    coverage: &p95 {probability: 95 %}
  expected: {value: 10931.387, u: 270.22599, dof: 938038.56}

Method 5, an ammeter's loading (the uncertainties are examples):
  budget:
    model: I = first * (added / meter) / (1 + added / meter - first / second)
    inputs:
      first: {value: 909.091 mA, standard: 100 µA}
      second: {value: 833.333 mA, standard: 100 µA}
      added: {value: 1 Ω}
      meter: {value: 1 Ω}
  expected: {value: 1.0000007, u: 2.8160297e-4, dof: inf}

GUM H.1, end gauge:
  budget:
    model:
      - expansion = standard * (alpha_gap * (bed + cycle) + alpha * heat_gap)
      - length = standard + difference + random + systematic - expansion
    unit: mm
    inputs:
      standard: {value: 50.000623 mm, expanded: 75 nm, k: 3, dof: 18}
      difference: {value: 215 nm, standard: 5.8 nm, dof: 24}
      random: {value: 0 m, standard: 3.9 nm, dof: 5}
      systematic: {value: 0 m, standard: 6.7 nm, dof: 8}
      alpha: {value: 11.5 ppm/K, <<: *box, limit: 2 ppm/K}
      alpha_gap: {value: 0 ppm/K, <<: *box, limit: 1 ppm/K, dof: 50}
      bed: {value: -100 mK, standard: 200 mK}
      cycle: {value: 0 K, <<: &u {distribution: arcsine}, limit: 500 mK}
      heat_gap: {value: 0 K, <<: *box, limit: 50 mK, dof: 2}
    coverage: {probability: 99 %}
  expected: {value: 50.000838, u: 3.1663879e-5, dof: 16.751856, k: 2.9207816, U: 9.2483276e-5}

GUM H.1, end gauge, in °C:
  budget:
    model:
      - expansion = standard * (alpha_gap * (bed + cycle) + alpha * heat_gap)
      - length = standard + difference + random + systematic - expansion
    unit: mm
    inputs:
      standard: {value: 50.000623 mm, expanded: 75 nm, k: 3, dof: 18}
      difference: {value: 215 nm, standard: 5.8 nm, dof: 24}
      random: {value: 0 m, standard: 3.9 nm, dof: 5}
      systematic: {value: 0 m, standard: 6.7 nm, dof: 8}
      alpha: {value: 11.5 ppm/°C, <<: *box, limit: 2 ppm/°C}
      alpha_gap: {value: 0 ppm/°C, <<: *box, limit: 1 ppm/°C, dof: 50}
      bed: {value: -0.1 °C, standard: 0.2 °C}
      cycle: {value: 0 °C, <<: *u, limit: 0.5 °C}
      heat_gap: {value: 0 °C, <<: *box, limit: 0.05 °C, dof: 2}
    coverage: {probability: 99 %}
  expected: {value: 50.000838, u: 3.1663879e-5, dof: 16.751856, k: 2.9207816, U: 9.2483276e-5}

GUM H.2, resistance from simultaneous readings:
  budget:
    model: resistance = cos(phase) * voltage / current
    inputs:
      voltage: {unit: V, readings: [5.007, 4.994, 5.005, 4.990, 4.999]}
      current: {unit: mA, readings: [19.663, 19.639, 19.640, 19.685, 19.678]}
      phase: {unit: rad, readings: [1.0456, 1.0438, 1.0468, 1.0428, 1.0433]}
    simultaneous: [[voltage, current, phase]]
    coverage: *p95
  expected: {value: 127.732169928, u: 0.071071407, dof: 4, k: 2.7764451, U: 0.19732586}

GUM H.2, impedance with a stated correlation:
  budget:
    model: impedance = voltage / current
    inputs:
      voltage: {value: 4.999 V, standard: 3.2 mV}
      current: {value: 19.661 mA, standard: 9.5 µA}
    correlations: [[voltage, current, -0.36]]
  expected: {value: 254.259701948, u: 0.23660297, dof: inf, U: 0.47320594}

EA-4/02 S2, 10 kg weight:
  budget:
    model: mass = standard + drift + difference + eccentricity + buoyancy
    unit: g
    inputs:
      standard: {value: 10.000005 kg, expanded: 45 mg, k: 2}
      drift: {value: 0 g, <<: *box, limit: 15 mg}
      difference: {value: 20 mg, standard: 14.433757 mg}
      eccentricity: {value: 0 g, <<: *box, limit: 10 mg}
      buoyancy: {value: 0 g, <<: *box, limit: 10 mg}
  expected: {value: 10000.025, u: 0.02926175, dof: inf, U: 0.0585235}

EA-4/02 S3, 10 kΩ resistor:
  budget:
    model: resistance = ratio * parasitic * (standard + drift + standard_temp) - own_temp
    inputs:
      standard: {value: 10.000053 kΩ, expanded: 5 mΩ, k: 2}
      drift: {value: 20 mΩ, <<: *box, limit: 10 mΩ}
      standard_temp: {value: 0 Ω, <<: *box, limit: 2.75 mΩ}
      own_temp: {value: 0 Ω, <<: *box, limit: 5.5 mΩ}
      parasitic: {value: 1, <<: *peak, limit: 1 ppm}
      ratio: {readings: [1.0000104, 1.0000107, 1.0000106, 1.0000103, 1.0000105]}
  expected: {value: 10000.1780008, u: 0.0083280041, dof: 76961.055, U: 0.016656008}

EA-4/02 S6, power sensor:
  budget:
    model:
      - mismatch = standard_ref * unknown_cal / (standard_cal * unknown_ref)
      - factor = (standard + drift) * mismatch * linear_ref * linear_cal * ratio
    inputs:
      standard: {value: 0.957, expanded: 0.011, k: 2}
      drift: {value: -0.001, <<: *box, limit: 0.002}
      standard_ref: {value: 1, <<: *u, limit: 0.08 %}
      standard_cal: {value: 1, <<: *u, limit: 1.4 %}
      unknown_ref: {value: 1, <<: *u, limit: 0.08 %}
      unknown_cal: {value: 1, <<: *u, limit: 1.68 %}
      linear_ref: {value: 1, standard: 0.142 %}
      linear_cal: {value: 1, standard: 0.0142 %}
      ratio: {readings: [0.9772, 0.9671, 0.9836]}
  expected: {value: 0.933024133333, u: 0.016175849, dof: 308.07412, U: 0.032351697}

EA-4/02 S9, hand-held multimeter:
  budget:
    model: error = (shown + last_digit) - (applied + calibrator)
    inputs:
      shown: {value: 100.1 V}
      last_digit: {value: 0 V, <<: *box, limit: 50 mV}
      applied: {value: 100 V, expanded: 2 mV, k: 2}
      calibrator: {value: 0 V, <<: *box, limit: 11 mV}
    coverage: *p95
  expected: {value: 0.1, u: 0.029574764, k: 1.959964, U: 0.057965472}
  monte_carlo:
    value: [0.1, 2e-4]
    u: [0.029573, 8e-5]
    symmetric: [0.04944, 0.15056, 2e-4]
    shortest: [0.0494, 0.1506, 1e-3]

JCGM 101 9.2.3, four rectangles:
  budget:
    model: total = a + b + c + d
    inputs: {a: &unit {value: 0, <<: *box, standard: 1}, b: *unit, c: *unit, d: *unit}
    coverage: *p95
  expected: {value: 0, u: 2, U: 3.919928}
  monte_carlo:
    value: [0, 0.01]
    u: [1.9997, 0.007]
    symmetric: [-3.879, 3.879, 0.03]
    shortest: [-3.87, 3.88, 0.2]

JCGM 101 9.3, mass with air buoyancy:
  budget:
    model:
      - buoyancy = (air - usual_air) * (1 / weight - 1 / reference)
      - deviation = (standard + added) * (1 + buoyancy) - nominal
    unit: mg
    inputs:
      standard: {value: 100 g, standard: 50 µg}
      added: {value: 1.234 mg, standard: 20 µg}
      nominal: {value: 100 g}
      air: {value: 1.2 kg/m³, <<: *box, limit: 0.1 kg/m³}
      usual_air: {value: 1.2 kg/m³}
      weight: {value: 8000 kg/m³, <<: *box, limit: 1000 kg/m³}
      reference: {value: 8000 kg/m³, <<: *box, limit: 50 kg/m³}
    coverage: *p95
  expected: {value: 1.234, u: 0.053851648, U: 0.10554729}
  monte_carlo:
    value: [1.23399, 4e-4]
    u: [0.07549, 3e-4]
    symmetric: [1.0844, 1.3836, 0.002]
    shortest: [1.0844, 1.3836, 0.005]

JCGM 101 9.4, comparison loss:
  budget:
    model: loss = real^2 + imaginary^2
    inputs:
      real: {value: 0.01, standard: 0.005}
      imaginary: {value: 0, standard: 0.005}
    coverage: *p95
  expected: {value: 1e-4, u: 1e-4, U: 1.959964e-4}
  monte_carlo:
    value: [1.4998e-4, 6e-7]
    u: [1.1179e-4, 6e-7]
    symmetric: [8.5e-6, 4.271e-4, 3e-6]
    shortest: [0, 3.66e-4, 2e-6]
