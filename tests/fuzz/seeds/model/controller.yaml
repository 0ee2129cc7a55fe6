name: two tanks
state_names: [h1, q1, h2, q2]
output_names: [level1, level2]
A:
  - [-0.5, 1, 0.3, 0]
  - [0, -2, 0, 0]
  - [0.3, 0, -0.5, 1]
  - [0, 0, 0, -2]
B2:
  - [0, 0]
  - [2, 0]
  - [0, 0]
  - [0, 2]
B1:
  - [1, 0, 0, 0]
  - [0, 0, 0, 0]
  - [0, 1, 0, 0]
  - [0, 0, 0, 0]
C2:
  - [1, 0, 0, 0]
  - [0, 0, 1, 0]
D21:
  - [0, 0, 0.05, 0]
  - [0, 0, 0, 0.05]
Q: 1
R: 0.5
integrate:
  level1: 2
partition:
  inputs: 1
  states: [2, 2]
  outputs:
    left: [1]
    right: [2]
links:
  delay: 1
period: 0.2
feedback: output
order: 1
