format: sparselq-sweep/1
designs:
  - format: sparselq-design/1
    model: ""
    model_fingerprint: bc89921984127425
    law: u = -K x
    status: converged
    method: psgd-dr
    objective: bound
    partition:
      inputs: [[1]]
      states: [[1]]
    pattern:
      - [0]
    blocks: 0
    link_cost: 0
    K:
      - [0]
    h2_cost: 0.4999999999999999
    lqr_cost: 0.4142135623730951
    relaxation:
      bound: 0.5000000002037125
      K:
        - [0]
      W1:
        - [0.5000000002037126]
    stages:
      - {name: lqr, status: converged, iterations: 1, converged: true, h2_cost: 0.4142135623730951, seconds: 0.001732}
      - {name: full, status: converged, iterations: 7, converged: true, blocks: 1, bound: 0.41421356356705824, h2_cost: 0.41421356264422726, seconds: 0.000346}
      - {name: psgd, status: converged, iterations: 10, converged: true, blocks: 1, seconds: 7.6e-05}
      - {name: dr, status: converged, iterations: 2, converged: true, seconds: 0.000107}
      - {name: dft-lq, status: converged, iterations: 14, converged: true, seconds: 3.0e-06}
      - {name: polish, status: converged, iterations: 5, converged: true, seconds: 2.6e-05}
      - {name: sweep, status: converged, iterations: 2, converged: true, seconds: 0.000113}
      - {name: h2-search, status: converged, iterations: 8, converged: true, seconds: 0.000185}
  - format: sparselq-design/1
    model: ""
    model_fingerprint: bc89921984127425
    law: u = -K x
    status: converged
    method: psgd-dr
    objective: bound
    partition:
      inputs: [[1]]
      states: [[1]]
    pattern:
      - [1]
    blocks: 1
    link_cost: 1
    K:
      - [0.4141858700848525]
    h2_cost: 0.41421356264422726
    lqr_cost: 0.4142135623730951
    relaxation:
      bound: 0.41421356356705824
      K:
        - [0.4141858700848525]
      W1:
        - [0.35356031458860143]
    stages:
      - {name: lqr, status: converged, iterations: 1, converged: true, h2_cost: 0.4142135623730951, seconds: 0.001732}
      - {name: full, status: converged, iterations: 7, converged: true, blocks: 1, bound: 0.41421356356705824, h2_cost: 0.41421356264422726, seconds: 0.000346}
      - {name: psgd, status: converged, iterations: 10, converged: true, blocks: 1, seconds: 7.6e-05}
      - {name: dr, status: converged, iterations: 2, converged: true, seconds: 0.000107}
      - {name: dft-lq, status: converged, iterations: 14, converged: true, seconds: 3.0e-06}
      - {name: polish, status: converged, iterations: 5, converged: true, seconds: 2.6e-05}
      - {name: sweep, status: converged, iterations: 2, converged: true, seconds: 0.000113}
      - {name: h2-search, status: converged, iterations: 8, converged: true, seconds: 0.000185}
