# h1' = -h1/T1 + S3/(S1 T3) h3 + c1 k1/S1 pump1     h3' = -h3/T3 + (1 - c2) k2/S3 pump2
# h2' = -h2/T2 + S4/(S2 T4) h4 + c2 k2/S2 pump2     h4' = -h4/T4 + (1 - c1) k1/S4 pump1
# T_i = S_i/a_i sqrt(2 level_i / 981), S = [28, 32, 28, 32], a = [0.071, 0.057, 0.071, 0.057]
# level = [12.6, 13.0, 4.8, 4.9], k = [3.14, 3.29], c = [0.43, 0.34]; centimetres, seconds and volts
name: quadruple tank, non-minimum phase
description: >-
  Two pumps feed four tanks, and tanks 3 and 4 drain into tanks 1 and 2. Most of each pump's flow
  goes to the upper tank on the other side.
source: >-
  The model and operating point of Johansson, The quadruple-tank process, IEEE Trans. Control
  Systems Technology 8(3), 2000; the weights are chosen here
state_names: [h1, h2, h3, h4]
input_names: [pump1, pump2]
A:
  - [-0.015821, 0, 0.025633, 0]
  - [0, -0.0109414, 0, 0.0178216]
  - [0, 0, -0.025633, 0]
  - [0, 0, 0, -0.0178216]
B2:
  - [0.0482214, 0]
  - [0, 0.0349563]
  - [0, 0.07755]
  - [0.0559313, 0]
Q: 1
R: 1
partition:
  inputs:
    left: [pump1]
    right: [pump2]
  states:
    left: [h1, h3]
    right: [h2, h4]
gamma: 10
