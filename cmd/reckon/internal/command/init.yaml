# An experiment for "reckon run". It works as it stands; change it a block at a time, and
# use "reckon check" as you go. Paths are relative to this file, and every sigma is a standard deviation.
title: My experiment
seed: 1

# "reckon list models" names the others, and "reckon list models lorenz96" gives this one's keys.
model: {name: lorenz96, dt: 0.01, n: 40, forcing: 8}
# model: {name: linear, dt: 1, variables: [a, b], matrix: [[1, 1], [0, 1]], time_unit: days}

# A twin simulates a truth, and the observations are sampled from it.
twin: {steps: 200}
observations: {sigma: 1, count: 10}   # 10 values at each step; or probability: 0.25

# For your own data, put these in place of the two blocks above. A CSV file has a time column and a
# column for each value, as in time,x[0],x[1]; "reckon inspect FILE" shows what Reckon sees in it.
# observations: {file: observations.csv, time: time, sigma: 1}
# truth: {file: truth.csv}            # optional, for scoring only

# The prior of the first state. Leave it out for a flat one.
background: {mean: 2.3, sigma: 3.6}

# How far the state may stray from the model in one step. A mean or sigma may be a map by field.
model_error: {sigma: 0.01}

# "reckon list methods" names the others. Only the name needs to change.
method: {name: weak-4dvar}

# first_guess: {default: {x: 0}}      # for variables that are never observed
# estimate: {forcing: {mean: 6, sigma: 2}}
# forecast: {steps: 100}
# output: {every: 10, csv: true}
