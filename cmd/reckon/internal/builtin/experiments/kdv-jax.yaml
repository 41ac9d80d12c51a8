title: Korteweg-de Vries exported from Exponax, strong-constraint 4D-Var
model: {name: stablehlo, file: data/kdv.mlir, dt: 0.01, lengths: [30]}
twin: {steps: 199, start: {file: data/kdv-start.csv}}
observations: {probability: 0.05, sigma: 0.1}
first_guess: {method: next, default: 0}
method: {name: strong-4dvar, tolerance: 1e-3}
