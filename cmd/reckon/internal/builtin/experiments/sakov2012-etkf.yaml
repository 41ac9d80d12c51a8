title: Lorenz-63 benchmark, ETKF with 10 members
model: {name: lorenz63, dt: 0.01}
twin: {steps: 50000}
observations: {every: 25, first: 25, sigma: 1.4142135623730951}
background: {mean: perturbed-truth, sigma: 1.4142135623730951}
method: {name: etkf, members: 10, inflation: 1.02, rotate: true}
scores: {burn_in: 16}
published: {rmse_analysis: 0.60, source: DAPPER on the set-up of Sakov et al. (2012)}
