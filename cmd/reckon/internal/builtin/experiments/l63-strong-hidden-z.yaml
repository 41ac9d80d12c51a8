title: Lorenz-63, strong-constraint 4D-Var recovers z from x and y
model: {name: lorenz63, dt: 0.01}
twin: {steps: 199}
observations: {fields: [x, y], sigma: 1}
first_guess: {default: {z: 25}}
method: {name: strong-4dvar}
forecast: {steps: 200}
