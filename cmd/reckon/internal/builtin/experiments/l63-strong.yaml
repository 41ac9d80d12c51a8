title: Lorenz-63, strong-constraint 4D-Var on complete, noisy observations
model: {name: lorenz63, dt: 0.01}
twin: {steps: 199}
observations: {sigma: 1}
method: {name: strong-4dvar}
forecast: {steps: 200}
