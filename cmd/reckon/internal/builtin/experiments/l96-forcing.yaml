title: Lorenz-96, weak-constraint 4D-Var estimates the forcing F = 8 from a guess of 6
model: {name: lorenz96, dt: 0.01, n: 40, forcing: 8}
twin: {steps: 799}
observations: {count: 10, sigma: 1}
model_error: {sigma: 0.01}
estimate: {forcing: {mean: 6, sigma: 2}}
method: {name: weak-4dvar}
