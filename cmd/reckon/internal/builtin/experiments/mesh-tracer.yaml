title: Patches of tracer stirred on a triangle mesh
model: {name: mesh-tracer}
twin: {steps: 200}
observations: {count: 20, sigma: 0.1}
background: {mean: 0, sigma: 0.5, correlation_length: 0.2}
first_guess: {method: background}
method: {name: strong-4dvar, tolerance: 1e-4}
