format: 2
seed: 7
replicates: 2
objective: tardiness
tightness: 1.2
sizes:
  - {machines: 3, jobs: 4, processing: [10, 99], setup_ratio: 0.5, families: 2}
  - {machines: 3, jobs: 2, processing: [10, 99], objective: flow-time}
pror: 0.25
solvers:
  - msbh
  - {name: "examples.own_solver:genetic", label: genetic, iterations: 40, options: {population: 8}}
baselines: [genetic]
