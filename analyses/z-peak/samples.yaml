# Made-up events, written by `eventloom toy output/toy`. Cross-sections are in pb, and the luminosity in 1/pb.
lumi: 5
datasets:
  - { name: dy, files: output/toy/dy.root, xsec: 4000, label: 'Z/#gamma* #rightarrow #ell#ell' }
  - { name: ttbar, files: output/toy/ttbar.root, xsec: 830, label: 't#bar{t}' }
  - { name: signal, files: output/toy/signal.root, xsec: 30, label: X (150 GeV), signal: true }
  - { name: data, files: output/toy/data.root, dtype: data, label: Toy data }
