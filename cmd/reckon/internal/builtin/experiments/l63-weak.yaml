title: Lorenz-63, weak-constraint 4D-Var over 10,000 steps
model: {name: lorenz63, dt: 0.01}
twin: {steps: 9999}
observations: {probability: 0.25, sigma: 2}
model_error: {sigma: 0.01}
method: {name: weak-4dvar}
