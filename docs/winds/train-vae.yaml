title: A variational autoencoder of the winds of 1982-90
data:
  file: /usr/share/ferret-vis/data/monthly_navy_winds.cdf
  variables: {u: UWND, v: VWND}
  to: 1990
network: {name: vae, dense: true, latent: 48, width: 64, layers: 1, beta: 1}
training: {steps: 400, batch: 32, learning_rate: 5e-4, validate_every: 100}
