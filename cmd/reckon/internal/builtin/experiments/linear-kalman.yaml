title: A rotating linear system, Kalman filter (try method.name=kalman-smoother)
model:
  name: linear
  dt: 1
  variables: [a, b, c]
  matrix: # exp(0.1 A + 0.01 G), for A = [[0, 2, 1], [-2, 0, 2], [-1, -2, 0]] and one standard normal G
    - [0.977156, 0.185373, 0.124564]
    - [-0.204422, 0.956042, 0.188950]
    - [-0.066706, -0.195145, 0.969367]
twin: {steps: 200, start: {mean: 1, sigma: 0.2}}
observations:
  operator: {name: linear, matrix: [[1, 1, 1], [1, -1, 1]]}
  sigma: 0.5
background: {mean: 1, sigma: 0.2}
method: {name: kalman-filter}
