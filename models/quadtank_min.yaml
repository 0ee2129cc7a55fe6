# h1' = -h1/T1 + S3/(S1 T3) h3 + c1 k1/S1 pump1     h3' = -h3/T3 + (1 - c2) k2/S3 pump2
# h2' = -h2/T2 + S4/(S2 T4) h4 + c2 k2/S2 pump2     h4' = -h4/T4 + (1 - c1) k1/S4 pump1
# T_i = S_i/a_i sqrt(2 level_i / 981), S = [28, 32, 28, 32], a = [0.071, 0.057, 0.071, 0.057]
# level = [12.4, 12.7, 1.8, 1.4], k = [3.33, 3.35], c = [0.7, 0.6]; centimetres, seconds and volts
name: quadruple tank, minimum phase
description: >-
  Two pumps feed four tanks, and tanks 3 and 4 drain into tanks 1 and 2. Most of each pump's flow
  goes to the lower tank on its own side.
source: >-
  The model and operating point of Johansson, The quadruple-tank process, IEEE Trans. Control
  Systems Technology 8(3), 2000; the weights are chosen here
state_names: [h1, h2, h3, h4]
input_names: [pump1, pump2]
A:
  - [-0.0159481, 0, 0.0418585, 0]
  - [0, -0.0110699, 0, 0.0333411]
  - [0, 0, -0.0418585, 0]
  - [0, 0, 0, -0.0333411]
B2:
  - [0.08325, 0]
  - [0, 0.0628125]
  - [0, 0.0478571]
  - [0.0312188, 0]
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
