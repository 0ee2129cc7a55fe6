format: sparselq-sweep/2
designs:
  - format: sparselq-design/2
    model: two tanks
    model_fingerprint: fa231348069d197b
    state_names: [h1, q1, h2, q2, int_level1]
    output_names: [level1, level2, int_level1]
    law: u = -K y
    period: 0.2
    feedback: output
    status: converged
    method: psgd-dr
    found_by: dr
    objective: h2
    partition:
      inputs: [[1], [2]]
      states: [[1, 2, 5], [3, 4]]
      outputs: [[1, 3], [2]]
    output_group_names: [left, right]
    delay:
      - [0, 1]
      - [1, 0]
    pattern:
      - [1, 0]
      - [0, 0]
    blocks: 1
    link_cost: 1
    K:
      - [1.5811586670017308, 0, 0.7091572844590377]
      - [0, 0, 0]
    integrands:
      - [1, 0]
    h2_cost: 4.7818649306969405
    lqr_cost: 4.027423883179569
    robustness:
      decay_rate: 0.456440940696479
      damping: 0.5108331746438173
      peak_sensitivity: 1.5665473930256253
      gain_margin: [0, 7.356205393604439]
      phase_margin: 50.79433798536631
      delay_margin: 0.7226636099531439
      largest_gain: 1.5811586670017308
      rounded_decay_rate: 0.45644094726019474
      input_rms: [1.2941292301003962, 0]
    lqr_robustness:
      decay_rate: 0.8896461263545492
      damping: 0.830413874650826
      peak_sensitivity: 1.262922672947489
      gain_margin: [0, 4.803399641383216]
      phase_margin: 74.46174932645104
      delay_margin: 0.6604938670367563
      largest_gain: 2.1892678133290397
      rounded_decay_rate: 0.8896461334476337
      input_rms: [1.2633952675949491, 0.4260565363227766]
    stages:
      - {name: lqr, status: converged, iterations: 1, converged: true, h2_cost: 4.027423883179569, seconds: 0.000817}
      - {name: psgd, status: iteration_limit, iterations: 10, converged: false, objective: h2, blocks: 1, seconds: 0.000327}
      - {name: dr, status: converged, iterations: 59, converged: true, objective: h2, blocks: 1, h2_cost: 4.781864932598299, seconds: 0.004271}
      - {name: h2-search, status: converged, iterations: 31, converged: true, objective: h2, seconds: 0.100443}
      - {name: polish, status: converged, iterations: 2, converged: true, objective: h2, seconds: 0.004445}
  - format: sparselq-design/2
    model: two tanks
    model_fingerprint: fa231348069d197b
    state_names: [h1, q1, h2, q2, int_level1]
    output_names: [level1, level2, int_level1]
    law: u = -K y
    period: 0.2
    feedback: output
    status: converged
    method: h2-search
    found_by: h2-search
    objective: h2
    partition:
      inputs: [[1], [2]]
      states: [[1, 2, 5], [3, 4]]
      outputs: [[1, 3], [2]]
    output_group_names: [left, right]
    delay:
      - [0, 1]
      - [1, 0]
    pattern:
      - [1, 0]
      - [0, 1]
    blocks: 2
    link_cost: 2
    K:
      - [1.5324469553728954, 0, 0.6372336362282649]
      - [0, 0.48706699407766224, 0]
    integrands:
      - [1, 0]
    h2_cost: 4.362223808563777
    lqr_cost: 4.027423883179569
    robustness:
      decay_rate: 0.4523157166214033
      damping: 0.5376402002288126
      peak_sensitivity: 1.5337069927201887
      gain_margin: [0, 7.702959292237625]
      phase_margin: 52.1892517478677
      delay_margin: 0.7580555046635404
      largest_gain: 1.5324469553728954
      rounded_decay_rate: 0.4523156857282569
      input_rms: [1.2342722434282594, 0.40380901893698795]
    lqr_robustness:
      decay_rate: 0.8896461263545492
      damping: 0.830413874650826
      peak_sensitivity: 1.262922672947489
      gain_margin: [0, 4.803399641383216]
      phase_margin: 74.46174932645104
      delay_margin: 0.6604938670367563
      largest_gain: 2.1892678133290397
      rounded_decay_rate: 0.8896461334476337
      input_rms: [1.2633952675949491, 0.4260565363227766]
    stages:
      - {name: lqr, status: converged, iterations: 1, converged: true, h2_cost: 4.027423883179569, seconds: 0.000817}
      - {name: psgd, status: iteration_limit, iterations: 10, converged: false, objective: h2, blocks: 1, seconds: 0.000327}
      - {name: dr, status: converged, iterations: 59, converged: true, objective: h2, blocks: 1, h2_cost: 4.781864932598299, seconds: 0.004271}
      - {name: h2-search, status: converged, iterations: 31, converged: true, objective: h2, seconds: 0.100443}
      - {name: polish, status: converged, iterations: 2, converged: true, objective: h2, seconds: 0.004445}
  - format: sparselq-design/2
    model: two tanks
    model_fingerprint: fa231348069d197b
    state_names: [h1, q1, h2, q2, int_level1]
    output_names: [level1, level2, int_level1]
    law: u = -K y
    period: 0.2
    feedback: output
    status: converged
    method: h2-search
    found_by: h2-search
    objective: h2
    partition:
      inputs: [[1], [2]]
      states: [[1, 2, 5], [3, 4]]
      outputs: [[1, 3], [2]]
    output_group_names: [left, right]
    delay:
      - [0, 1]
      - [1, 0]
    pattern:
      - [1, 1]
      - [0, 1]
    blocks: 3
    link_cost: 3
    K:
      - [1.4977739058078317, 0.13667677526145666, 0.6138692454633441]
      - [0, 0.4306961633395486, 0]
    integrands:
      - [1, 0]
    h2_cost: 4.331977282968519
    lqr_cost: 4.027423883179569
    robustness:
      decay_rate: 0.4206591373388625
      damping: 0.5320796504877522
      peak_sensitivity: 1.5365261774054577
      gain_margin: [0, 7.8403197052206055]
      phase_margin: 51.907814706707036
      delay_margin: 0.7603632764621063
      outage_cost: 4.369123966980993
      largest_gain: 1.4977739058078317
      rounded_decay_rate: 0.4206591491139568
      input_rms: [1.2311701106333512, 0.3622091136194484]
    lqr_robustness:
      decay_rate: 0.8896461263545492
      damping: 0.830413874650826
      peak_sensitivity: 1.262922672947489
      gain_margin: [0, 4.803399641383216]
      phase_margin: 74.46174932645104
      delay_margin: 0.6604938670367563
      largest_gain: 2.1892678133290397
      rounded_decay_rate: 0.8896461334476337
      input_rms: [1.2633952675949491, 0.4260565363227766]
    stages:
      - {name: lqr, status: converged, iterations: 1, converged: true, h2_cost: 4.027423883179569, seconds: 0.000817}
      - {name: psgd, status: iteration_limit, iterations: 10, converged: false, objective: h2, blocks: 1, seconds: 0.000327}
      - {name: dr, status: converged, iterations: 59, converged: true, objective: h2, blocks: 1, h2_cost: 4.781864932598299, seconds: 0.004271}
      - {name: h2-search, status: converged, iterations: 31, converged: true, objective: h2, seconds: 0.100443}
      - {name: polish, status: converged, iterations: 2, converged: true, objective: h2, seconds: 0.004445}
  - format: sparselq-design/2
    model: two tanks
    model_fingerprint: fa231348069d197b
    state_names: [h1, q1, h2, q2, int_level1]
    output_names: [level1, level2, int_level1]
    law: u = -K y
    period: 0.2
    feedback: output
    status: converged
    method: h2-search
    found_by: stabilise
    objective: h2
    partition:
      inputs: [[1], [2]]
      states: [[1, 2, 5], [3, 4]]
      outputs: [[1, 3], [2]]
    output_group_names: [left, right]
    delay:
      - [0, 1]
      - [1, 0]
    pattern:
      - [1, 1]
      - [1, 1]
    blocks: 4
    link_cost: 4
    K:
      - [1.479985041745646, 0.1478939534907305, 0.6203111809959241]
      - [0.07334203842379948, 0.4226260633414963, -0.05120832232169023]
    integrands:
      - [1, 0]
    h2_cost: 4.324192297454984
    lqr_cost: 4.027423883179569
    robustness:
      decay_rate: 0.4201929336439646
      damping: 0.516256348535904
      peak_sensitivity: 1.5407332955457245
      gain_margin: [0.0264921486566273, 7.873672147343583]
      phase_margin: 52.20419023625569
      delay_margin: 0.7648329318709356
      outage_cost: 4.367783340866419
      largest_gain: 1.479985041745646
      rounded_decay_rate: 0.42019296775048903
      input_rms: [1.2255533003453367, 0.367020246691633]
    lqr_robustness:
      decay_rate: 0.8896461263545492
      damping: 0.830413874650826
      peak_sensitivity: 1.262922672947489
      gain_margin: [0, 4.803399641383216]
      phase_margin: 74.46174932645104
      delay_margin: 0.6604938670367563
      largest_gain: 2.1892678133290397
      rounded_decay_rate: 0.8896461334476337
      input_rms: [1.2633952675949491, 0.4260565363227766]
    stages:
      - {name: lqr, status: converged, iterations: 1, converged: true, h2_cost: 4.027423883179569, seconds: 0.000817}
      - {name: psgd, status: iteration_limit, iterations: 10, converged: false, objective: h2, blocks: 1, seconds: 0.000327}
      - {name: dr, status: converged, iterations: 59, converged: true, objective: h2, blocks: 1, h2_cost: 4.781864932598299, seconds: 0.004271}
      - {name: h2-search, status: converged, iterations: 31, converged: true, objective: h2, seconds: 0.100443}
      - {name: polish, status: converged, iterations: 2, converged: true, objective: h2, seconds: 0.004445}
