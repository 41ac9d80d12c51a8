title: Kuramoto-Sivashinsky, strong-constraint 4D-Var over 100 steps
model: {name: ks, dt: 0.1, n: 200, length: 100}
twin: {steps: 100}
observations: {count: 20, sigma: 1}
background: {mean: 0, sigma: 1.3}
first_guess: {method: nearest, default: 0}
method: {name: strong-4dvar}
