title: When only positions are measured
summary: A gain on positions is only a spring. One state in each controller brings the damping back.
steps:
  - title: With every state
    model: position_sensors
    controller: {feedback: state, order: 0}
    objective: h2
    pattern: diagonal
    panel: poles
    text: >
      Three masses hang on springs between two walls, and hardly lose energy. Each has a motor, whose
      controller runs every 0.1 s and is to calm it under random pushes.

      If each controller reads its own position and speed, the cost is 3.80, only 1.7 % above LQR's.
      The least damped pole has a damping ratio of 0.32: focus Poles and press Enter to see it.
    claims: [cost = 3.80, loss = 1.7, damping = 0.32]

  - title: Take the speeds away
    controller: {feedback: output}
    text: >
      Now the sensors give only the positions, with a little noise. Call them y, so that the forces
      are u = −Ky. Can a well-tuned K still calm the masses?
    answer: >
      Hardly. A force in proportion to a position is one more spring, and a spring takes no energy
      out. The damping is 0.03, and the cost 27.
    claims: [damping = 0.03, cost = 27]

  - title: More links?
    pattern: full
    text: >
      Let every controller read every position. Does that help?
    answer: >
      The cost is still above 20. Links add springs between the masses, but what is missing is a
      speed.
    claims: [blocks = 9, cost > 20, damping < 0.1]

  - title: Give each controller a memory
    controller: {order: 1}
    pattern: diagonal
    text: >
      A speed is a change of position, so a controller that remembers can estimate it. Give each a
      state of its own, as --order does, and no links. The tuning makes a lead filter of it.

      The damping is back at 0.27, and the cost is 4.70.
    claims: [blocks = 3, damping = 0.27, cost = 4.70, loss = 26]

  - title: What is left
    pattern: full
    panel: gain
    text: >
      The loss to LQR was 26 %. How much of it do all the links remove now?
    answer: >
      A small part: 20 % remains. LQR reads every state without noise, so most of the loss is the
      sensors' and not the topology's. Add memory first, then better sensors, and links last.
    claims: [loss = 20]
