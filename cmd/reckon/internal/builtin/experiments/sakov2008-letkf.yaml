title: Lorenz-96 benchmark, LETKF with 7 members
model: {name: lorenz96, dt: 0.05, n: 40, forcing: 8}
twin: {steps: 4000}
observations: {first: 1, sigma: 1}
background: {mean: perturbed-truth, sigma: 0.0316}
method: {name: letkf, members: 7, inflation: 1.04, cutoff: 14.6, rotate: true}
scores: {burn_in: 20}
published: {rmse_analysis: 0.22, source: DAPPER on the set-up of Sakov and Oke (2008)}
