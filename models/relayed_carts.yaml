# p_i' = v_i
# v_i' = sum over neighbours j of 4 (p_j - p_i) + f_i
# every 0.2 s, cart i reads cart j as it was |i - j| samples ago
name: relayed carts
description: >-
  Four carts joined by stiff springs, under sampled control. Messages are relayed from cart to cart,
  so a link is a sample later for each hop.
source: >-
  Newton's and Hooke's laws for a chain of masses; the parameters, delays and weights are chosen
  here
state_names: [p1, v1, p2, v2, p3, v3, p4, v4]
input_names: [f1, f2, f3, f4]
A:
  - [0, 1, 0, 0, 0, 0, 0, 0]
  - [-4, 0, 4, 0, 0, 0, 0, 0]
  - [0, 0, 0, 1, 0, 0, 0, 0]
  - [4, 0, -8, 0, 4, 0, 0, 0]
  - [0, 0, 0, 0, 0, 1, 0, 0]
  - [0, 0, 4, 0, -8, 0, 4, 0]
  - [0, 0, 0, 0, 0, 0, 0, 1]
  - [0, 0, 0, 0, 4, 0, -4, 0]
B2:
  - [0, 0, 0, 0]
  - [1, 0, 0, 0]
  - [0, 0, 0, 0]
  - [0, 1, 0, 0]
  - [0, 0, 0, 0]
  - [0, 0, 1, 0]
  - [0, 0, 0, 0]
  - [0, 0, 0, 1]
Q: [10, 1, 10, 1, 10, 1, 10, 1]
R: 1
period: 0.2
partition:
  inputs:
    cart1: [f1]
    cart2: [f2]
    cart3: [f3]
    cart4: [f4]
  states:
    cart1: [p1, v1]
    cart2: [p2, v2]
    cart3: [p3, v3]
    cart4: [p4, v4]
links:
  delay:
    - [0, 1, 2, 3]
    - [1, 0, 1, 2]
    - [2, 1, 0, 1]
    - [3, 2, 1, 0]
gamma: 0.5
