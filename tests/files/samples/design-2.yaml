format: sparselq-design/2
model: two tanks
model_fingerprint: fa231348069d197b
state_names: [h1, q1, h2, q2, int_level1]
output_names: [level1, level2, int_level1]
law: u = -(K y + Cc z)
period: 0.2
feedback: output
order: 1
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
  - [2.1229410624486627, 0.3327194353612113, 0.5301277306353936]
  - [0.22203640132590222, 0.649663563953027, -0.20077304211284136]
Ac:
  - [0.3760788089696866, 0]
  - [0, 0.43615624572077505]
Bc:
  - [0.9132706981707218, 0.21533539622671588, -0.2799867946079453]
  - [0.161497569377869, 0.7614545026511954, -0.5141977236347716]
Cc:
  - [-0.51516023490025, 0]
  - [0, -0.20610359709152765]
integrands:
  - [1, 0]
h2_cost: 4.110496614260441
lqr_cost: 4.027423883179569
robustness:
  decay_rate: 0.8380520895321575
  damping: 0.7829846386846399
  peak_sensitivity: 1.3040163101071225
  gain_margin: [0.005779081038194356, 10.076230161846516]
  phase_margin: 59.22622255389527
  delay_margin: 0.9497989903002939
  outage_cost: 4.171260580191765
  largest_gain: 2.1229410624486627
  rounded_decay_rate: 0.8380518457435827
  input_rms: [1.2805333210275267, 0.4190036152459581]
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
  - {name: lqr, status: converged, iterations: 1, converged: true, h2_cost: 4.027423883179569, seconds: 0.001016}
  - {name: stabilise, status: converged, iterations: 35, converged: true, objective: h2, seconds: 0.139643}
  - {name: polish, status: converged, iterations: 4, converged: true, objective: h2, blocks: 4, h2_cost: 4.110496614260441, seconds: 0.000388}
