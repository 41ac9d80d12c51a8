title: Three-layer ocean on 97 x 121 nodes, by 4D-Var in sliding windows
model: {name: qg, nx: 97, time_unit: seconds}
twin: {steps: 3000}
# Four times the share of qg-sliding-full, since this grid has a 64th of the nodes.
observations: {probability: 0.02, sigma: 0.05}
first_guess: {method: next, default: {p: 0}}
background: {sigma: 0.075}
method: {name: strong-4dvar, window: 500, background_factor: 0.25, max_iterations: 8}
output: {every: 100}
