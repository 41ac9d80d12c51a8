title: Kuramoto-Sivashinsky in two dimensions, strong-constraint 4D-Var over 16 times
model: {name: ks2d, dt: 0.15, n: 100, length: 30}
twin: {steps: 15}
observations: {probability: 0.25, sigma: 1}
# The field is smooth, and a background that says so makes the minimum far quicker to find.
background: {mean: 0, sigma: 4, correlation_length: 1.5}
first_guess: {method: next, default: 0}
method: {name: strong-4dvar, tolerance: 1e-3}
