title: Lorenz-96 observed every 4 steps, IEnKS with adaptive inflation
model: {name: lorenz96, dt: 0.05, n: 40, forcing: 8}
twin: {steps: 4000}
observations: {every: 4, first: 4, sigma: 1}
background: {mean: perturbed-truth, sigma: 0.0316}
method: {name: ienks, members: 20, lag: 4, adaptive: true}
scores: {burn_in: 20}
published: {rmse_analysis: 0.31, source: Bocquet and Sakov (2013)}
