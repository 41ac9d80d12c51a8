title: A Fourier neural operator for Kolmogorov flow, on 32 x 32 cells
data:
  model: {name: kolmogorov, n: 192}
  precision: float32
  members: 4
  frames: 1000
  every: 24        # 0.133 time units
  coarsen: 32
network: {name: fno, width: 32, layers: 4, modes: 8, kernel: 5, harmonics: 4}
training:
  steps: 5000
  batch: 16
  learning_rate: 0.01
  weight_decay: 0.05
  input_noise: 0.1
  symmetries:      # those that leave the force sin(4y) as it is
    - {shift: {x: 1}}
    - {shift: {y: 8}}
    - {reflect: [x], shift: {y: 4}, negate: [u]}
    - {reflect: [x, y], negate: [u, v]}
