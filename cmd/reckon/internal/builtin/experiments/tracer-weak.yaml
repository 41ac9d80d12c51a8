title: A day of a sinking tracer in a tidal water column, by weak-constraint 4D-Var
model: {name: tracer, time_unit: seconds}
twin: {steps: 2160}
observations: {probability: 0.1, sigma: 0.2}
first_guess: {method: next}
background: {sigma: 0.2}
model_error: {sigma: 0.001}
# The flux limiter puts kinks in the cost. Later iterations lower it by under 1% and leave the error as it is.
method: {name: weak-4dvar, max_iterations: 15}
