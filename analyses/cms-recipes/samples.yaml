# Made-up events, written by `eventloom toy output/toy`. The luminosity, in 1/pb, is that of the certified blocks.
lumi: 4.57
datasets:
  - { name: dy, year: 2018, files: output/toy/dy.root, xsec: 4000, label: 'Z/#gamma* #rightarrow #ell#ell' }
  - { name: ttbar, year: 2018, files: output/toy/ttbar.root, xsec: 830, label: 't#bar{t}' }
  - { name: signal, year: 2018, files: output/toy/signal.root, xsec: 30, label: X (150 GeV), signal: true }

  # Real primary datasets share some events. These two share all, and the triggers still count each once.
  - { name: SingleMuon, year: 2018, files: output/toy/data.root, dtype: data, group: data, label: Toy data }
  - { name: EGamma, year: 2018, files: output/toy/data.root, dtype: data, group: data }
