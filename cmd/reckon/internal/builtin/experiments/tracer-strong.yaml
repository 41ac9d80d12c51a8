title: A day of a sinking tracer in a tidal water column, by strong-constraint 4D-Var
model: {name: tracer, time_unit: seconds}
twin: {steps: 2160}
observations: {probability: 0.1, sigma: 0.2}
first_guess: {method: next}
# The paper has no background, which leaves the quickly mixed part of the start state to fit the noise.
background: {mean: 1, sigma: 0.4, correlation_length: 1.5}
method: {name: strong-4dvar, tolerance: 1e-5}
