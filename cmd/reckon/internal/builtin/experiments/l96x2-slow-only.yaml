title: Two-level Lorenz-96, assimilated with a model that lacks the fast level
model: {name: lorenz96, dt: 0.01, n: 36, forcing: 10}
twin: {steps: 999, model: {name: lorenz96x2, dt: 0.01}, variables: {x: slow}}
observations: {count: 9, sigma: 1}
model_error: {sigma: 0.1}
method: {name: weak-4dvar}
