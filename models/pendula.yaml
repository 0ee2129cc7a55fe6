# angle_i' = rate_i
# rate_i' = (g / l_i) angle_i + sum over neighbours j of k_ij (angle_j - angle_i) + torque_i
# g = 9.81, l = 1, 1.5, 2, 1.5, k = 4, 1, 4; torques and springs are per unit of inertia
name: pendula
description: >-
  Four inverted pendula of unequal lengths. A stiff spring joins each outer pair, and a soft one the
  two pairs.
source: >-
  The spring-coupled inverted pendula of Siljak, Decentralized Control of Complex Systems, 1991,
  extended to four; the parameters and weights are chosen here
state_names: [angle1, rate1, angle2, rate2, angle3, rate3, angle4, rate4]
input_names: [torque1, torque2, torque3, torque4]
A:
  - [0, 1, 0, 0, 0, 0, 0, 0]
  - [5.81, 0, 4, 0, 0, 0, 0, 0]
  - [0, 0, 0, 1, 0, 0, 0, 0]
  - [4, 0, 1.54, 0, 1, 0, 0, 0]
  - [0, 0, 0, 0, 0, 1, 0, 0]
  - [0, 0, 1, 0, -0.095, 0, 4, 0]
  - [0, 0, 0, 0, 0, 0, 0, 1]
  - [0, 0, 0, 0, 4, 0, 2.54, 0]
B2:
  - [0, 0, 0, 0]
  - [1, 0, 0, 0]
  - [0, 0, 0, 0]
  - [0, 1, 0, 0]
  - [0, 0, 0, 0]
  - [0, 0, 1, 0]
  - [0, 0, 0, 0]
  - [0, 0, 0, 1]
Q: 1
R: 1
partition:
  inputs:
    rod1: [torque1]
    rod2: [torque2]
    rod3: [torque3]
    rod4: [torque4]
  states:
    rod1: [angle1, rate1]
    rod2: [angle2, rate2]
    rod3: [angle3, rate3]
    rod4: [angle4, rate4]
gamma: 10
