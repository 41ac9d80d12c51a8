title: Lorenz-96 benchmark, perturbed observations with 40 members
model: {name: lorenz96, dt: 0.05, n: 40, forcing: 8}
twin: {steps: 4000}
observations: {first: 1, sigma: 1}
background: {mean: perturbed-truth, sigma: 0.0316}
method: {name: enkf, members: 40, inflation: 1.06}
scores: {burn_in: 20}
published: {rmse_analysis: 0.22, source: Sakov and Oke (2008)}
