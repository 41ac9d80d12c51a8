title: Two-level Lorenz-96, the fast level inferred from the slow one
model: {name: lorenz96x2, dt: 0.01}
twin: {steps: 999}
observations: {count: {slow: 9}, sigma: 1}
first_guess: {default: {fast: 0}}
model_error: {sigma: {slow: 0.01, fast: 0.05}}
# A fixed budget: the cost is still falling slowly at the limit, so the run ends unconverged.
method: {name: weak-4dvar, max_iterations: 1000, history: 5}
