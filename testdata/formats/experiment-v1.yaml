# Uses every block of the first experiment format. It must keep running unchanged.
title: Every block
seed: 3
model: {name: lorenz96, dt: 0.01, n: 12, forcing: 8, time_unit: days}
twin:
  steps: 30
  spin_up: 200
  start: {mean: 8, sigma: 1}
  irregular: false
  model: {name: lorenz96, dt: 0.005, n: 12}
  variables: {x: x}
  model_error: {sigma: 0.001}
observations:
  - {name: soundings, fields: [x], every: 2, first: 2, count: 6, sigma: {x: 0.5}}
  - {probability: 0.2, sigma: 1, distribution: student-t, degrees: 5}
  - {sigma: 1, distribution: huber, threshold: 2, operator: {name: points, field: x, at: [[2.5]]}}
  - {count: 1, sigma: 1, over: {steps: 3, statistic: mean}}
time: {start: 0, end: 0.3, step: 0.01, at: steps}
first_guess: {method: nearest, default: {x: 2}}
background:
  mean: perturbed-truth
  sigma: 1
  correlation_length: 1
  ensemble: {members: 20, every: 10, taper_length: 2, scale: 0.5, weight: 0.3}
background_check: 10
model_error: {sigma: 0.01}
estimate: {forcing: {mean: 7, sigma: 2}}
forecast: {steps: 5}
scores: {burn_in: 0.05}
output: {every: 2, csv: true, report: true, restart_seconds: 60}
compute: {precision: float64, backend: cpu, threads: 1, memory: 100MB}
compare: {methods: [strong-4dvar], vary: {background.sigma: [1, 2]}, seeds: 2}
method: {name: strong-4dvar}
