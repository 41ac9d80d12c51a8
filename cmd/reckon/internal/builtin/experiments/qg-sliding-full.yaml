title: Three-layer ocean on 769 x 961 nodes, as in the paper (hours; it can be interrupted and resumed)
model: {name: qg, nx: 769, time_unit: seconds}
twin: {steps: 3000}
observations: {probability: 0.005, sigma: 0.05}
first_guess: {method: next, default: {p: 0}}
# The paper has an uncorrelated background, and takes 40 steps of Adam in each window. For those, use
#   background: {sigma: 0.075}
#   method: {name: strong-4dvar, window: 500, background_factor: 0.25, optimizer: adam, max_iterations: 40,
#            learning_rate: 5e-3, schedule: {name: cyclic, lowest: 2e-3, period: 20}}
background: {mean: 0, sigma: 0.2, correlation_length: 50e3}
method: {name: strong-4dvar, window: 500, background_factor: 0.1, max_iterations: 12, history: 5}
output: {every: 250}
