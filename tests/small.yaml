# Every kind of job, in a few seconds.
only: [fig06, fig07, fig16]
sweeps: {high: [1, 100], points_per_decade: 1}
cases:
  shaw49: {n: 64}
figures:
  fig06: {gammas: [1, 1.0e+5]}
  fig16: {sizes: [50]}
