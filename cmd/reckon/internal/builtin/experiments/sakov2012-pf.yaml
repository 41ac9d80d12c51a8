title: Lorenz-63 benchmark, regularised particle filter
model: {name: lorenz63, dt: 0.01}
twin: {steps: 50000}
observations: {every: 25, first: 25, sigma: 1.4142135623730951}
background: {mean: perturbed-truth, sigma: 1.4142135623730951}
method: {name: particle-filter, members: 800, threshold: 0.2, bandwidth: 0.9}
scores: {burn_in: 16}
published: {rmse_analysis: 0.28, source: DAPPER on the set-up of Sakov et al. (2012)}
