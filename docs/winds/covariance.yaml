title: Monthly winds of 1991-92 from 2% of their values, with a covariance learnt from 1982-90

model:
  name: grid
  file: &winds /usr/share/ferret-vis/data/monthly_navy_winds.cdf
  variables: &names {u: UWND, v: VWND}
  dt: 30.4375 # days between the file's frames

truth: {file: *winds, variables: *names, from: 1991}
observations: {probability: 0.02, sigma: 1}

background:
  ensemble: {file: *winds, variables: *names, to: 1990, taper_length: 5000}

method: {name: 3dvar, independent: true}
