title: Lorenz-96, ensemble Kalman smoother with a lag of 50 steps
model: {name: lorenz96, dt: 0.01, n: 40, forcing: 8}
twin: {steps: 799}
observations: {count: 10, sigma: 1}
background: {mean: first-guess, sigma: 1}
method: {name: enks, members: 50, inflation: 1.01, lag: 50}
