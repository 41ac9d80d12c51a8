title: A beta-VAE for Kuramoto-Sivashinsky on 128 points
data:
  model: {name: ks, n: 128, length: 100, dt: 0.1}
  members: 16
  frames: 1000
  every: 20
network: {name: vae, latent: 32, width: 32, layers: 3, kernel: 6, groups: 4, beta: 0.15}
training:
  steps: 30000
  batch: 32
  learning_rate: 0.005
  symmetries:
    - {shift: {x: 1}}
    - {reflect: [x], negate: [u]}
