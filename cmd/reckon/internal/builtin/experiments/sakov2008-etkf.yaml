title: Lorenz-96 benchmark, ETKF with 24 members
model: {name: lorenz96, dt: 0.05, n: 40, forcing: 8}
twin: {steps: 4000}
observations: {first: 1, sigma: 1}
background: {mean: perturbed-truth, sigma: 0.0316}
# With rotate: true the error is 0.177, but about one run in 25 loses the truth in each 1000 cycles.
method: {name: etkf, members: 24, inflation: 1.013}
scores: {burn_in: 20}
published: {rmse_analysis: 0.18, source: Sakov and Oke (2008)}
