title: Answers, controllers and requirements
steps:
  - title: Crossed wires
    model: example1
    pattern: 01/10
    require: {max-sensitivity: 1.3}
    text: Is the margin kept?
    answer: Yes, the peak is 1.3.
    claims: [sensitivity = 1.3, phase-margin > 45]
  - title: Lifted
    require: {max-sensitivity: none}
    text: Now it is lost.
    claims: [sensitivity > 1.9]
  - title: Sampled
    model: pendula
    pattern: full
    controller: {period: 0.1, delay: 1, feedback: state, order: 0}
    text: Late links cost more.
    claims: [lqr = 122, loss > 10]
