title: A flow recovered from the positions of 40 drifters
model: {name: drifters}
twin: {steps: 40}
observations: {fields: [x, y], every: 2, sigma: 0.05}
first_guess: {method: next, default: {psi: 0}}
background: {sigma: {psi: 0.5, x: 1, y: 1}}
method: {name: strong-4dvar, tolerance: 1e-4}
