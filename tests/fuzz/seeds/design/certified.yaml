format: sparselq-design/1
model: ""
model_fingerprint: "0c9ee6020ba3d009"
state_names: [p, v]
law: u = -K x
status: converged
method: psgd-dr
objective: bound
gamma: 0.01
partition:
  inputs: [[1], [2]]
  states: [[1], [2]]
state_group_names: [a, b]
links:
  cost:
    - [0, 1]
    - [2, 1]
  pin: [[1, 1]]
pattern:
  - [1, 1]
  - [1, 1]
blocks: 4
link_cost: 4
K:
  - [0.4098506414801541, 0.11100075377280866]
  - [0.11100075329284044, 0.28247241741692897]
h2_cost: 0.6923230601764525
lqr_cost: 0.692323060176452
relaxation:
  bound: 0.7320508170548955
  K:
    - [0.3660449110064312, 0.36591770184501493]
    - [0.365952530388755, 0.3659968524489068]
  W1:
    - [0.36603955757743906, 0]
    - [0, 0.21133861855215427]
certificate:
  lower_bound: 0.7720508001381226
  gap: 2.1911476043721263e-08
stages:
  - {name: lqr, status: converged, iterations: 1, converged: true, h2_cost: 0.692323060176452, seconds: 0.010155}
  - {name: full, status: converged, iterations: 13, converged: true, blocks: 4, bound: 0.7320508170548955, h2_cost: 0.7320243304593271, seconds: 0.000519}
  - {name: psgd, status: iteration_limit, iterations: 10, converged: false, blocks: 4, seconds: 0.000262}
  - {name: dr, status: converged, iterations: 6, converged: true, blocks: 4, bound: 0.7320508170548955, h2_cost: 0.7320243304593271, seconds: 0.000189}
  - {name: dft-lq, status: converged, iterations: 13, converged: true, blocks: 4, bound: 0.7320508170548955, h2_cost: 0.7320243304593271, seconds: 2.0e-06}
  - {name: refine, status: converged, iterations: 13, converged: true, blocks: 4, bound: 0.7320508170548955, h2_cost: 0.7320243304593271, seconds: 0.012177}
  - {name: certify, status: converged, iterations: 2, converged: true, blocks: 4, bound: 0.7320508170548955, h2_cost: 0.7320243304593271, seconds: 0.000441}
  - {name: polish, status: converged, iterations: 6, converged: true, blocks: 4, h2_cost: 0.6923230601764525, seconds: 4.9e-05}
