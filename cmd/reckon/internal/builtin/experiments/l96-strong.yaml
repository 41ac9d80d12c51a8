title: Lorenz-96, strong-constraint 4D-Var over 100 steps
model: {name: lorenz96, dt: 0.01, n: 40, forcing: 8}
twin: {steps: 99}
observations: {count: 10, sigma: 1}
method: {name: strong-4dvar}
forecast: {steps: 700}
