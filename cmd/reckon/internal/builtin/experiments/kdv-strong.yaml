title: Korteweg-de Vries solitons, strong-constraint 4D-Var over 200 steps
model: {name: kdv, dt: 0.001, n: 512, length: 2}
twin: {steps: 200, spin_up: 1000}
observations: {count: 25, sigma: 0.5}
first_guess: {method: nearest, default: 0}
method: {name: strong-4dvar}
