format: sparselq-sweep/1
designs:
  - format: sparselq-design/1
    model: two tanks
    model_fingerprint: ad523985947eab5f
    state_names: ["θ1", "no", "level: 2"]
    input_names: [pump, valve]
    law: u = -K x
    status: converged
    method: psgd-dr
    objective: bound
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
      - [1, 0]
      - [0, 0]
    blocks: 1
    link_cost: 1
    K:
      - [5.788183698843953, 0, 1.7663221429988032]
      - [0, 0, 0]
    h2_cost: 5.6066448900570265
    lqr_cost: 2.343655806504185
    guarantee:
      cost: 5.691305355355974
      X:
        - [0.1507479164312288, 0.3194344618033571, -0.07242982624723486]
        - [0.3194344618033571, 2.975343857614341, -0.006075023535849495]
        - [-0.07242982624723486, -0.006075023535849495, 0.17938045619938905]
    relaxation:
      bound: 24.054182187447516
      K:
        - [3.5672370394584845, 0, 1.0631408095618577]
        - [0, 0, 0]
      W1:
        - [2.1134743931361952, 0, 0.4564907878747793]
        - [0, 5.450314537697968, 0]
        - [0.4564907878747793, 0, 0.5133319091579902]
    stages:
      - {name: lqr, status: converged, iterations: 1, converged: true, h2_cost: 2.343655806504185, seconds: 0.009917}
      - {name: full, status: converged, iterations: 10, converged: true, blocks: 3, bound: 2.446412065303286, h2_cost: 2.414503055393337, seconds: 0.000409}
      - {name: psgd, status: iteration_limit, iterations: 10, converged: false, blocks: 2, seconds: 0.01147}
      - {name: dr, status: converged, iterations: 83, converged: true, seconds: 0.017581}
      - {name: dft-lq, status: converged, iterations: 39, converged: true, seconds: 9.0e-06}
      - {name: polish, status: converged, iterations: 26, converged: true, seconds: 0.012889}
      - {name: sweep, status: converged, iterations: 5, converged: true, seconds: 0.011715}
      - {name: h2-search, status: converged, iterations: 11, converged: true, seconds: 0.023749}
  - format: sparselq-design/1
    model: two tanks
    model_fingerprint: ad523985947eab5f
    state_names: ["θ1", "no", "level: 2"]
    input_names: [pump, valve]
    law: u = -K x
    status: converged
    method: psgd-dr
    objective: bound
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
      - [1, 0]
      - [0, 1]
    blocks: 2
    link_cost: 1.5
    K:
      - [2.9892912483797023, 0, 0.5684307984663182]
      - [0, 0.7400399905295723, 0]
    h2_cost: 2.67265979874206
    lqr_cost: 2.343655806504185
    guarantee:
      cost: 2.703816610944733
      X:
        - [0.22105558498309824, 0.10611090686023616, -0.0657752994536804]
        - [0.10611090686023616, 0.5695665549555997, 0.013763694028814766]
        - [-0.0657752994536804, 0.013763694028814766, 0.18162389844882773]
    relaxation:
      bound: 3.494237836711161
      K:
        - [2.7187640853003434, 0, 0.4438617276601753]
        - [0, 1.0477586748264531, 0]
      W1:
        - [0.3162676706375735, 0, -0.04227996877407581]
        - [0, 0.5307215261654523, 0]
        - [-0.04227996877407581, 0, 0.19672806578130628]
    stages:
      - {name: lqr, status: converged, iterations: 1, converged: true, h2_cost: 2.343655806504185, seconds: 0.009917}
      - {name: full, status: converged, iterations: 10, converged: true, blocks: 3, bound: 2.446412065303286, h2_cost: 2.414503055393337, seconds: 0.000409}
      - {name: psgd, status: iteration_limit, iterations: 10, converged: false, blocks: 2, seconds: 0.01147}
      - {name: dr, status: converged, iterations: 83, converged: true, seconds: 0.017581}
      - {name: dft-lq, status: converged, iterations: 39, converged: true, seconds: 9.0e-06}
      - {name: polish, status: converged, iterations: 26, converged: true, seconds: 0.012889}
      - {name: sweep, status: converged, iterations: 5, converged: true, seconds: 0.011715}
      - {name: h2-search, status: converged, iterations: 11, converged: true, seconds: 0.023749}
  - format: sparselq-design/1
    model: two tanks
    model_fingerprint: ad523985947eab5f
    state_names: ["θ1", "no", "level: 2"]
    input_names: [pump, valve]
    law: u = -K x
    status: converged
    method: h2-search
    objective: h2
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
      - [2.439806847046317, 1.0711292405893214, 0.29241470315807383]
      - [0, 0.5269269008403233, 0]
    h2_cost: 2.368277484205015
    lqr_cost: 2.343655806504185
    guarantee:
      cost: 2.3984722324494916
      X:
        - [0.2579040916470143, -0.08417552760461038, -0.06319566126262026]
        - [-0.08417552760461038, 0.6485371399078682, -0.015581182533537297]
        - [-0.06319566126262026, -0.015581182533537297, 0.1846962712304661]
    relaxation:
      bound: 2.446412065303286
      K:
        - [2.412521549366588, 0.6897991803231398, 0.24153333533575275]
        - [0, 0.5924506528288954, 0]
      W1:
        - [0.2408850351848945, 0, -0.06253450102734069]
        - [0, 0.6309645336263664, 0]
        - [-0.06253450102734069, 0, 0.18391195829772766]
    stages:
      - {name: lqr, status: converged, iterations: 1, converged: true, h2_cost: 2.343655806504185, seconds: 0.009917}
      - {name: full, status: converged, iterations: 10, converged: true, blocks: 3, bound: 2.446412065303286, h2_cost: 2.414503055393337, seconds: 0.000409}
      - {name: psgd, status: iteration_limit, iterations: 10, converged: false, blocks: 2, seconds: 0.01147}
      - {name: dr, status: converged, iterations: 83, converged: true, seconds: 0.017581}
      - {name: dft-lq, status: converged, iterations: 39, converged: true, seconds: 9.0e-06}
      - {name: polish, status: converged, iterations: 26, converged: true, seconds: 0.012889}
      - {name: sweep, status: converged, iterations: 5, converged: true, seconds: 0.011715}
      - {name: h2-search, status: converged, iterations: 11, converged: true, seconds: 0.023749}
