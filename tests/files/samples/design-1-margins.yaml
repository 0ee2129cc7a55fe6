format: sparselq-design/1
model: example 1
model_fingerprint: dfa219d361197aba
law: u = -K x
status: converged
method: dft-lq
objective: bound
partition:
  inputs: [[1], [2]]
  states: [[1, 2], [3]]
pattern:
  - [1, 1]
  - [1, 1]
blocks: 4
link_cost: 4
K:
  - [0.8783034097953107, 0.6894587521087292, 0.17065647418942909]
  - [0.4781031466347235, 0.31371023139766574, 0.2865396854682563]
h2_cost: 1.7226607389734223
lqr_cost: 1.7226607389733892
require:
  min_decay: 0.1
  max_input_rms: [3, 4]
robustness:
  decay_rate: 0.358878713475677
  damping: 0.4528255005665169
  peak_sensitivity: 1
  gain_margin: [0.16054007680014204, .inf]
  phase_margin: 77.44471012619962
  delay_margin: 0.7941220964314408
  max_period: 0.9716225310579956
  outage_cost: 1.9851742840267637
  largest_gain: 0.8783034097953107
  rounded_decay_rate: 0.3588787037086168
  input_rms: [0.9490395145531374, 0.5537693174479952]
lqr_robustness:
  decay_rate: 0.35887873504160944
  damping: 0.452825519100338
  peak_sensitivity: 1
  gain_margin: [0.16054003587134347, .inf]
  phase_margin: 77.44471602395015
  delay_margin: 0.7941220583729461
  max_period: 0.9716223343354415
  largest_gain: 0.8783035986086892
  rounded_decay_rate: 0.35887872432032697
  input_rms: [0.9490395226751074, 0.5537693859678561]
relaxation:
  bound: 2.386813613933497
  K:
    - [0.9529636025763165, 0.8221017783180617, 0.07333414511939322]
    - [0.30309304210702054, 0.4387990840426589, 0.36049819635105157]
  W1:
    - [0.9495131951942514, -1.156792415138703, 0]
    - [-1.156792415138703, 2.6705285247833777, 0]
    - [0, 0, 2.1350050024000673]
stages:
  - {name: lqr, status: converged, iterations: 1, converged: true, h2_cost: 1.7226607389733892, seconds: 0.000567}
  - {name: dft-lq, status: converged, iterations: 10, converged: true, blocks: 4, bound: 2.386813613933497, h2_cost: 1.8458363033856884, seconds: 0.00073}
  - {name: polish, status: converged, iterations: 7, converged: true, blocks: 4, h2_cost: 1.7226607389734223, seconds: 0.000113}
