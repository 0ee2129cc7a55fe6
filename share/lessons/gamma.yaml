title: "What γ buys: from LQR to a decentralised platoon"
summary: Put a price on each link between five cars, and see which links are worth it.
steps:
  - title: Everyone listens to everyone
    model: platoon
    objective: h2
    gamma: 0
    panel: gain
    text: >
      Five cars in a line must hold their speeds and gaps. Their forces are u = −Kx, and the cost is
      the mean square of errors and forces. The gain K has a block for each car that a car reads:
      itself, or another by a radio link.

      Each block has a price γ. At γ = 0 the best gain is LQR's, with all 25 blocks and a cost of
      12.36. The blocks fade with distance.
    claims: [blocks = 25, cost = lqr, cost = 12.36]

  - title: A small price
    gamma: 0.03
    text: >
      Now we minimise the cost plus γ for each block. A block stays only if it lowers the cost by
      more than γ, so γ is in the units of the cost.

      Even 0.03 is more than the long links are worth. Only 15 blocks are left, and the cost is
      less than 1 % above LQR's.
    claims: [blocks = 15, loss < 1]

  - title: Neighbours only
    gamma: 0.3
    panel: topology
    text: >
      Raise the price until a car can afford to listen to only one other. Will that be the one ahead,
      or the one behind?
    answer: >
      At γ = 0.3 it is the one behind. A car measures its own gap ahead, but its speed also changes
      the gap behind, and only the follower knows that. These 9 blocks lose 6.1 % to LQR.
    claims: [blocks = 9, pattern = 11000/01100/00110/00011/00001, loss = 6.1]

  - title: One block for each car
    gamma: 2
    text: >
      At γ = 2 each car keeps one block, and the loss is 33 %. Four cars use their own sensors
      alone. Those cost γ too, so the leader, which has no gap of its own, gives up its speedometer
      and keeps the link to the car behind it.
    claims: [blocks = 5, pattern = 01000/01000/00100/00010/00001, loss = 33]

  - title: No radio at all
    pattern: diagonal
    panel: response
    text: >
      Here the topology is given, not searched for: each car reads itself. This is the fully
      decentralised controller, and it is stable.

      It has 5 blocks like the last one, but loses 49 %. Which blocks you keep matters as well as
      how many. Compare its response with LQR's.
    claims: [blocks = 5, loss = 49]

  - title: The whole menu
    gamma: 0.3
    sweep: true
    panel: trade-off
    text: >
      Each point is the best design found for one block count. The curve is steep, then flat: 6
      blocks lose 20 %, 10 lose 4.0 %, and 20 lose 0.1 %. A γ picks the point where the cost falls
      by γ per block.
    claims: [blocks@6 = 6, loss@6 = 20, blocks@10 = 10, loss@10 = 4.0, blocks@20 = 20, loss@20 = 0.1]

  - title: Fewer blocks than cars
    blocks: 4
    sweep: false
    panel: gain
    text: >
      With 4 blocks, one car has no controller at all. Can the platoon still be stable?
    answer: >
      Yes, at a loss of 60 %. Drag settles the second car's speed, and its neighbours close the gaps
      on both sides of it.
    claims: [pattern = 01000/00000/00100/00010/00001, loss = 60]
