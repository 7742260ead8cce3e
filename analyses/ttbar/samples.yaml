# Made-up events, written by `eventloom toy output/toy`. Cross-sections are in pb, and the luminosity in 1/pb.
lumi: 5
datasets:
  - { name: ttbar, files: output/toy/ttbar.root, xsec: 830, label: 't#bar{t}' }
  - { name: data, files: output/toy/data.root, dtype: data, label: Toy data }
