format: sparselq-design/1
model: two tanks
model_fingerprint: ad523985947eab5f
state_names: ["θ1", "no", "level: 2"]
input_names: [pump, valve]
law: u = -K x
status: converged
method: psgd-dr
objective: bound
gamma: 0.01
partition:
  inputs: [[1], [2]]
  states: [[1, 3], [2]]
input_group_names: [first, second]
state_group_names: [outer, inner]
links:
  cost:
    - [1, 2]
    - [3, 0.5]
  pin: [[1, 1]]
  forbid: [[2, 1]]
pattern:
  - [1, 1]
  - [0, 1]
blocks: 3
link_cost: 3.5
K:
  - [2.4401446550773778, 1.0714001108779494, 0.29257470608158465]
  - [0, 0.5268303010783447, 0]
h2_cost: 2.3682774185874784
lqr_cost: 2.343655806504185
guarantee:
  cost: 2.3984722717943607
  X:
    - [0.25789280449440427, -0.08423925105765948, -0.06319593799762725]
    - [-0.08423925105765948, 0.648595368816578, -0.01558615142797734]
    - [-0.06319593799762725, -0.01558615142797734, 0.18469581365722798]
relaxation:
  bound: 2.446412065303286
  K:
    - [2.412521549366588, 0.6897991803231398, 0.24153333533575275]
    - [0, 0.5924506528288954, 0]
  W1:
    - [0.2408850351848945, 0, -0.06253450102734069]
    - [0, 0.6309645336263664, 0]
    - [-0.06253450102734069, 0, 0.18391195829772766]
certificate:
  lower_bound: 2.481412038600922
  gap: 1.0760955122672155e-08
stages:
  - {name: lqr, status: converged, iterations: 1, converged: true, h2_cost: 2.343655806504185, seconds: 0.001388}
  - {name: full, status: converged, iterations: 10, converged: true, blocks: 3, bound: 2.446412065303286, h2_cost: 2.414503055393337, seconds: 0.000407}
  - {name: psgd, status: iteration_limit, iterations: 10, converged: false, blocks: 3, seconds: 0.013266}
  - {name: dr, status: converged, iterations: 3, converged: true, blocks: 3, bound: 2.446412065303286, h2_cost: 2.414503055393337, seconds: 0.000237}
  - {name: dft-lq, status: converged, iterations: 10, converged: true, blocks: 3, bound: 2.446412065303286, h2_cost: 2.414503055393337, seconds: 2.0e-06}
  - {name: refine, status: converged, iterations: 2, converged: true, blocks: 3, bound: 2.446412065303286, h2_cost: 2.414503055393337, seconds: 0.000918}
  - {name: certify, status: converged, iterations: 2, converged: true, blocks: 3, bound: 2.446412065303286, h2_cost: 2.414503055393337, seconds: 0.00994}
  - {name: polish, status: converged, iterations: 6, converged: true, blocks: 3, h2_cost: 2.3682774185874758, seconds: 0.001185}
