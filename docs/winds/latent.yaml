title: Monthly winds of 1991-92 from 2% of their values, in a latent space learnt from 1982-90

model:
  name: grid
  file: &winds /usr/share/ferret-vis/data/monthly_navy_winds.cdf
  variables: &names {u: UWND, v: VWND}
  dt: 30.4375 # days between the file's frames

truth: {file: *winds, variables: *names, from: 1991}
observations: {probability: 0.02, sigma: 1}

decoder: {name: eof, file: eof.safetensors} # made by train-eof.yaml

method: {name: 3dvar, independent: true}
