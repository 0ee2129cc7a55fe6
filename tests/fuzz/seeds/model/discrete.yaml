{Ts: 0.1, A: [[1, 0.1], [0, 1]], B: [0, 1], Q: 1, C: [[2, 0]], D: 0, integrate: [y1, x2],
 allow_drift: true, links: {delay: [[0, 2]]}}
