title: Lorenz-96, strong-constraint 4D-Var in overlapping windows over 2000 steps
model: {name: lorenz96, dt: 0.01, n: 40, forcing: 8}
twin: {steps: 1999}
observations: {count: 10, sigma: 1}
background: {mean: first-guess, sigma: 1.5}
method: {name: strong-4dvar, window: 100, shift: 50, background_factor: 0.25}
