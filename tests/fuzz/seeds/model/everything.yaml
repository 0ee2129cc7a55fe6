%YAML:1.0
name: two carts
description: |
  With A: [0 1; 0 0] in its text.
state_names: [p, v]
input_names: [f, g]
A:
  - [0, 1]
  - [-2, 1e-3]
B2: [[1, 0], [0, 1]]
B1: [1, 1]
Q: 2
R: [0.5, 2]
N: {size: [2, 2], entries: [[1, 2, 0.1]]}
partition:
  inputs: [1, 1]
  states: {left: [p], right: [2]}
links: {cost: [[0, 1], [2, 3]], pin: [[1, left]], forbid: [[2, 1]]}
objective: h2
require: {min_decay: 0.1, min_damping: 0.2, max_sensitivity: 2, max_input_rms: [3], max_outage_loss: 10}
gamma: 0.1
