title: Three-layer ocean on 97 x 121 nodes, by 4D-Var in sliding windows
model: {name: qg, nx: 97, time_unit: seconds}
twin: {steps: 3000}
observations: {probability: 0.005, sigma: 0.05}
first_guess: {method: next, default: {p: 0}}
background: {mean: 0, sigma: 0.2, correlation_length: 50e3}
method: {name: strong-4dvar, window: 500, background_factor: 0.1, max_iterations: 10}
output: {every: 100}
