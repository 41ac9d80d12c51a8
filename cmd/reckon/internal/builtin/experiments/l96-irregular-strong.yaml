title: Lorenz-96, strong-constraint 4D-Var with states at irregular observation times
model: {name: lorenz96, dt: 0.01, n: 40, forcing: 8}
twin: {steps: 99, irregular: true}
observations: {count: 10, sigma: 1}
time: {at: observations}
method: {name: strong-4dvar}
