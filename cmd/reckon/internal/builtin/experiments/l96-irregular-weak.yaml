title: Lorenz-96, weak-constraint 4D-Var interpolating to irregular observation times
model: {name: lorenz96, dt: 0.01, n: 40, forcing: 8}
twin: {steps: 799, irregular: true}
observations: {count: 10, sigma: 1}
model_error: {sigma: 0.01}
method: {name: weak-4dvar}
