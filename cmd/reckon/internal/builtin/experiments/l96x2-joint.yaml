title: Two-level Lorenz-96, weak-constraint 4D-Var with both levels observed
model: {name: lorenz96x2, dt: 0.01}
twin: {steps: 999}
observations: {count: {slow: 9, fast: 36}, sigma: {slow: 1, fast: 0.1}}
model_error: {sigma: {slow: 0.01, fast: 0.05}}
method: {name: weak-4dvar, tolerance: 1e-5, max_iterations: 2000, history: 5}
