title: Kolmogorov flow, sliding 4D-Var with a Fourier neural operator as the model
# "reckon train kolmogorov-fno" makes these weights.
model: {name: emulator, file: data/kolmogorov-fno.safetensors}
# A run of the solver that the network has not seen, from
# reckon train kolmogorov-fno --seed 2 --set data.members=1 --set data.frames=64 --simulate kolmogorov-truth.nc
truth: {file: data/kolmogorov-truth.nc, time_step: 0.133}
observations: {probability: 0.05, sigma: 1}
first_guess: {method: next, default: 0}
background: {mean: 0, sigma: 1, correlation_length: 0.4}
method: {name: strong-4dvar, window: 8, background_factor: 0.45, tolerance: 0.005}
compute: {precision: float32}
