title: 2-D Kuramoto-Sivashinsky exported from Exponax, strong-constraint 4D-Var
model: {name: stablehlo, file: data/ks2d.mlir, dt: 0.15, lengths: [30, 30]}
twin: {steps: 15, spin_up: 1000, start: {mean: 0, sigma: 1}}
observations: {probability: 0.25, sigma: 1}
first_guess: {method: next, default: 0}
forecast: {steps: 144}
method: {name: strong-4dvar, max_iterations: 100}
