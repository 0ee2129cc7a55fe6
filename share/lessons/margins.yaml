title: "Margins: lost, and won back"
summary: A sparse gain does not inherit LQR's margins. A requirement restores them, at a price.
steps:
  - title: What LQR promises
    model: example1
    objective: h2
    pattern: full
    panel: margins
    text: >
      Two inputs steer a chain of three integrators. How wrong may an actuator be before the loop is
      lost? Break the loop at one input, and call its transfer function L. The sensitivity is
      S = 1/(1 + L), and a high peak of |S| means that the loop is close to instability.

      Under LQR, |S| never exceeds 1. The phase margin here is 77°.
    claims: [cost = lqr, sensitivity = 1, phase-margin = 77]

  - title: Take two blocks away
    pattern: 01/10
    text: >
      Suppose that the wiring lets the first input read only the last state, and the second input
      only the other two. The gain is tuned again for the least cost. Do the margins survive?
    answer: >
      No. The peak is now 1.98, and the phase margin 31.5°. LQR's promise needs the whole of its gain,
      and the cost never asked for a margin. Press k to keep this design, which costs 8.05.
    claims: [sensitivity = 1.98, phase-margin = 31.5, cost = 8.05]

  - title: Ask for the margin
    require: {max-sensitivity: 1.3}
    text: >
      A peak of at most M guarantees a phase margin of 2·asin(1/(2·M)). For 45°, require M = 1.3, as
      --max-sensitivity does. With the same blocks, what will that cost?
    answer: >
      Little: the cost rises from 8.05 to 8.24, and the phase margin is 51°. The cost is flat near
      its minimum, so the gain can move a long way for a small price.
    claims: [quoted = 2, quoted = 45, sensitivity = 1.3, phase-margin = 51, cost = 8.24]

  - title: When the topology is at fault
    model: pendula
    objective: h2
    pattern: 1000/1000/0001/0001
    text: >
      Four inverted pendula are joined by springs, and only the outer two have sensors. The tuned
      gain is stable, but its phase margin is under 15°. Tuning cannot mend that cheaply: the inner
      rods fall unseen until the springs pass their motion on.
    claims: [blocks = 4, phase-margin < 15]

  - title: As many blocks, better placed
    pattern: diagonal
    text: >
      Let each rod read itself. There are still 4 blocks, and the phase margin is 69°. If a margin
      is expensive, question the topology before the numbers.
    claims: [blocks = 4, phase-margin = 69]

  - title: Let the search choose
    model: platoon
    objective: h2
    blocks: 4
    text: >
      Five cars in a line hold their speeds and gaps, with a budget of 4 blocks. The best design
      that the search finds has a peak of 1.33, and costs 60 % more than LQR.
    claims: [blocks = 4, sensitivity = 1.33, loss = 60]

  - title: A requirement moves a block
    require: {max-sensitivity: 1.1}
    panel: gain
    text: >
      Now require a peak of at most 1.1, with the same budget. Will the search only retune the gain?
    answer: >
      It moves a block. The leader's link goes, and the second car reads itself instead. The peak is
      back at 1.0, and the loss is 68 %. So state requirements before the search, not after it.
    claims: [pattern = 00000/01000/00100/00010/00001, sensitivity = 1.0, loss = 68]
