title: Currents on a staggered grid, recovered from sea level alone
model: {name: shallow-water, time_unit: seconds}
twin: {steps: 144}
observations: {probability: {eta: 0.2}, sigma: 0.1}
background: {mean: 0, sigma: 0.3, correlation_length: 30000}
first_guess: {method: background}
method: {name: strong-4dvar, tolerance: 1e-4}
