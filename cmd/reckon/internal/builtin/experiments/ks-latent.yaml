title: Kuramoto-Sivashinsky, 4D-Var in the latent space of a beta-VAE
model: {name: ks, n: 128, length: 100, dt: 0.1}
twin: {steps: 99}
observations: {probability: 0.05, sigma: 1}
# "reckon train ks-latent" makes these weights.
decoder: {name: vae, file: data/ks-latent.safetensors, prior: true}
first_guess: {method: nearest, default: 0}
method: {name: strong-4dvar, stages: 3}
forecast: {steps: 400}
