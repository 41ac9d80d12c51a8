title: Three-layer ocean on 769 x 961 nodes, as in the paper (hours; it can be interrupted and resumed)
model: {name: qg, nx: 769, time_unit: seconds}
twin: {steps: 3000}
observations: {probability: 0.005, sigma: 0.05}
first_guess: {method: next, default: {p: 0}}
background: {sigma: 0.075}
# The paper takes 40 steps of Adam in each window. For those, give the method
#   optimizer: adam, max_iterations: 40, learning_rate: 5e-3, schedule: {name: cyclic, lowest: 2e-3, period: 20}
method: {name: strong-4dvar, window: 500, background_factor: 0.25, max_iterations: 12, history: 5}
output: {every: 250}
