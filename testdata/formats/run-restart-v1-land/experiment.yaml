model: {name: grid, file: sea.nc}
observations: {file: y.csv, sigma: 0.3}
background: {file: sea.nc, sigma: 1, correlation_length: 100}
method: {name: etkf, members: 6}
output: {report: false, restart_seconds: 0}
