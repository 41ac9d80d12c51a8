title: Lorenz-96 observed at uneven times, ensemble Kalman filter
model: {name: lorenz96, dt: 0.01, n: 40, forcing: 8}
twin: {steps: 799, irregular: true}
observations: {count: 10, sigma: 1}
background: {mean: first-guess, sigma: 1}
method: {name: enkf, members: 50, inflation: 1.02}
