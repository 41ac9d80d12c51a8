title: 2-D Kuramoto-Sivashinsky exported from Exponax, strong-constraint 4D-Var over 16 times
model: {name: stablehlo, file: data/ks2d.mlir, dt: 0.15, lengths: [30, 30]}
twin: {steps: 15, spin_up: 1000, start: {mean: 0, sigma: 1}}
observations: {probability: 0.25, sigma: 1}
# The paper has no background. Noise in the first state then stays, since the first step damps it out of sight.
background: {mean: 0, sigma: 4, correlation_length: 1.5}
first_guess: {method: next, default: 0}
forecast: {steps: 144}
method: {name: strong-4dvar, tolerance: 1e-3}
