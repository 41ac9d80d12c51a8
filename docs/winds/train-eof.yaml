title: Empirical orthogonal functions of the winds of 1982-90
data:
  file: /usr/share/ferret-vis/data/monthly_navy_winds.cdf
  variables: {u: UWND, v: VWND}
  to: 1990
network: {name: eof, latent: 100}
