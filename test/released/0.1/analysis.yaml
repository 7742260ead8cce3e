datasetManifest:
  lumi: 10
  datasets:
    - { name: top, xsec: 6, files: [top0.root, top1.root] }
    - { name: obs, dtype: data, files: obs.root }
threads: 1
counterWeightBranch: genWeight
weightConfig:
  - { name: generator, value: genWeight, sample: mc }
  - { name: id, value: 1, up: 1.5, down: 0.5, sample: mc }
cutflowConfig:
  - { name: hard, cut: met > 15 }
regionConfig:
  - { name: low, cut: met < 25 }
histogramConfig:
  - { name: met, variable: met, edges: [0, 50, 100] }
