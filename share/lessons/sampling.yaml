title: What a period and a delay cost
summary: A processor reads the plant now and then, and a network delivers late. Both have a price in the same cost.
steps:
  - title: No processor yet
    model: pendula
    objective: h2
    pattern: full
    panel: margins
    text: >
      Four inverted pendula are joined by springs, and each has a motor. The cost is the mean square
      of the states and torques under random pushes. LQR, acting at every instant, costs 93.9.

      A processor reads the plant once in each period, and holds the torques in between. Run like
      that, this gain loses the pendula at a period of 0.37 s. Focus Margins and press Enter for all
      its figures.
    claims: [cost = lqr, cost = 93.9, max-period = 0.37]

  - title: Design for the period
    controller: {period: 0.1}
    text: >
      Now the gain is designed for a period of 0.1 s. The cost still counts all that happens between
      the samples, so it can be compared: 122. The phase margin is 51°.

      The screen shows no loss to LQR, because LQR is now held to the same period.
    claims: [cost = 122, cost = lqr, phase-margin = 51]

  - title: A slower processor
    controller: {period: 0.3}
    text: >
      That period raised the cost from 93.9 to 122. Does a period of 0.3 s add three times as much?
    answer: >
      About five times: the cost is 233, and the phase margin 30°. A falling rod moves away
      exponentially while nobody looks. No state feedback does better at this period.
    claims: [cost = 233, cost = lqr, phase-margin = 30]

  - title: What prompt links buy
    controller: {period: 0.1}
    pattern: diagonal
    panel: gain
    text: >
      Back to 0.1 s, with no links: each motor reads only its own rod. That costs 167, against 122
      with every link. The difference is all that a network can buy.
    claims: [blocks = 4, cost = 167, lqr = 122]

  - title: One sample late
    controller: {delay: 1}
    pattern: full
    text: >
      Restore every link, but let each deliver one sample late. A motor still reads its own rod at
      once. How much of the links' worth is left?
    answer: >
      About half. The cost is 143, although the gain is tuned for the delay.
    claims: [cost = 143]

  - title: Old news
    controller: {delay: 4}
    text: >
      Four samples late, all the links together bring the cost only from 167 down to 162. A link is
      worth having if it is faster than the motion that it reports.

      So give the search the true period and delays. It can then weigh each link by what it
      really buys.
    claims: [cost = 162]
