title: "The quadruple tank: when the pairing flips"
summary: Turn two valves, and each pump should listen to the other side's tanks.
steps:
  - title: Two pumps, four tanks
    model: quadtank_min
    pattern: full
    panel: gain
    text: >
      Each side has an upper tank that drains into a lower one. A valve splits each pump's flow
      between the lower tank on its own side and the upper tank on the other. Here 70 % and 60 % stay
      on the pump's own side.

      LQR costs 68.2. Its gain has a block for each side that a pump reads.
    claims: [quoted = 70, quoted = 60, cost = lqr, cost = 68.2]

  - title: The obvious pairing
    gamma: 10
    panel: topology
    text: >
      Charge a price γ for each block, until each pump can read only one side. Which will it be?
    answer: >
      At γ = 10 the search keeps 2 blocks: each pump reads its own side, where most of its water
      goes. That loses only 3.4 % to LQR.
    claims: [blocks = 2, pattern = 10/01, loss = 3.4]

  - title: The wrong pairing
    pattern: 01/10
    panel: response
    text: >
      Force the pumps to read the opposite sides, with the best gain that this allows. The cost is
      145, or 113 % above LQR. No tuning makes up for the wrong topology.
    claims: [cost = 145, loss = 113]

  - title: Turn the valves
    model: quadtank_nonmin
    pattern: 10/01
    panel: response
    text: >
      Now only 43 % and 34 % stay on the pump's own side. Once the two shares add up to less than
      the whole, the plant has a zero in the right half-plane: a pump first raises its own lower
      tank, but in the end does more to the other.

      Keep the old pairing, retuned as well as it can be, and it loses 59 % to LQR.
    claims: [quoted = 43, quoted = 34, loss = 59]

  - title: The pairing flips
    gamma: 10
    panel: topology
    text: >
      Give the search the same γ as before. What will it do?
    answer: >
      It crosses the wires: each pump reads the other side, and the loss is 9.4 %.

      Nobody told it about zeros or pairing rules. The pipes are the same, so the drawing of the
      plant could not have told you either. The topology follows from the numbers.
    claims: [pattern = 01/10, loss = 9.4]

  - title: What the zero costs
    objective: h2
    sweep: true
    panel: trade-off
    text: >
      Even with every link, this setting costs 99.1, against 68.2 before. That part is the plant's
      own, and no topology removes it.
    claims: [lqr = 99.1]

  - title: No controller at all
    gamma: 40
    text: >
      The tanks drain by themselves, so the plant is stable without feedback. Above what price of a
      block is it best to switch the controller off?
    answer: >
      Above about 37. The open loop costs 173 and the best single block 135, so that block is worth
      the difference.
    claims: [blocks = 0, cost = 173, cost@1 = 135, quoted = 37]
