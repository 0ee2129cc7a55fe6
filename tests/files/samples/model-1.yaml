name: two tanks
description: An uncertain plant that uses every key of a saved model.
source: Made up for the tests.
state_names: ["θ1", "no", "level: 2"]
input_names: [pump, valve]
B2:
  - [1, 0]
  - [0, 1]
  - [0.5, 0]
vertices:
  - A:
      - [0.2, 0.5, 0.1]
      - [0.3, -0.4, 0.2]
      - [0, 0.3, -1]
  - A:
      - [0.3, 0.6, 0.1]
      - [0.3, -0.2, 0.25]
      - [0, 0.3, -1.2]
B1:
  - [1, 0, 0]
  - [0, 1, 0]
  - [0.1, 0, 0.5]
Q:
  - [2, 0.5, 0]
  - [0.5, 1, 0]
  - [0, 0, 1]
R: [0.5, 2]
N:
  - [0.1, 0]
  - [0, 1.0e-05]
  - [0, 0]
partition:
  inputs:
    first: [1]
    second: [2]
  states:
    outer: [1, 3]
    inner: [2]
links:
  cost:
    - [1, 2]
    - [3, 0.5]
  pin: [[1, 1]]
  forbid: [[2, 1]]
gamma: 0.01
