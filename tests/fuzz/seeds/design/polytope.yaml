format: sparselq-design/1
model: ""
model_fingerprint: "4027ac2554a373ec"
law: u = -K x
status: converged
method: psgd-dr
objective: bound
gamma: 1.2
partition:
  inputs: [[1]]
  states: [[1]]
pattern:
  - [1]
blocks: 1
link_cost: 1
K:
  - [2.414237053276817]
h2_cost: 2.4142135625681904
lqr_cost: 2.414213562373095
guarantee:
  cost: 2.414213562594999
  X:
    - [0.35354751796881695]
relaxation:
  bound: 2.41421356315092
  K:
    - [2.414237053276817]
  W1:
    - [0.3535475180502283]
stages:
  - {name: lqr, status: converged, iterations: 1, converged: true, h2_cost: 2.414213562373095, seconds: 0.010619}
  - {name: full, status: converged, iterations: 9, converged: true, blocks: 1, bound: 2.41421356315092, h2_cost: 2.41421356256819, seconds: 0.000381}
  - {name: psgd, status: converged, iterations: 10, converged: true, blocks: 1, seconds: 0.000144}
  - {name: dr, status: converged, iterations: 1, converged: true, blocks: 1, bound: 2.41421356315092, h2_cost: 2.41421356256819, seconds: 2.2e-05}
  - {name: dft-lq, status: converged, iterations: 9, converged: true, blocks: 1, bound: 2.41421356315092, h2_cost: 2.41421356256819, seconds: 2.0e-06}
  - {name: refine, status: converged, iterations: 2, converged: true, blocks: 1, bound: 2.41421356315092, h2_cost: 2.41421356256819, seconds: 6.2e-05}
  - {name: polish, status: converged, iterations: 2, converged: true, blocks: 1, h2_cost: 2.41421356256819, seconds: 0.000132}
