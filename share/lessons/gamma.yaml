title: What γ buys
summary: From LQR to a decentralised controller on a platoon of cars.
steps:
  - title: Everyone listens to everyone
    model: platoon
    gamma: 0
    panel: gain
    text: >
      Five cars drive in a line, and each must hold its speed and the gap to the car ahead. Row i
      of K is car i's controller, and a block in column j means that it needs car j's measurements.

      With γ = 0 a link is free, and the best controller is LQR's: every car listens to every other.
  - title: Put a price on a link
    gamma: 0.3
    panel: topology
    sweep: true
    text: >
      Now each block costs γ, and a block stays only if it lowers the cost by more than that.
