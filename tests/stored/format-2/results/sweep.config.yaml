format: 2
seed: 7
solver_seeds: [0]
replicates: 2
sizes:
- machines: 3
  jobs: 4
  processing: [10, 99]
  vehicles: 1
  objective: tardiness
  tightness: 1.2
  setup_ratio: 0.5
  families: 2
- machines: 3
  jobs: 2
  processing: [10, 99]
  vehicles: 1
  objective: flow-time
  tightness: 1.2
pror: [0.25]
D: auto
solvers:
- {name: msbh, label: msbh}
- name: examples.own_solver:genetic
  label: genetic
  iterations: 40
  options: {population: 8}
baselines: [genetic]
