# plotStyleConfig: [eventloom:styles/atlas.yaml, { status: Preliminary }]
experiment: '#it{ATLAS}'
status: '#rm{Internal}'
energy: '#sqrt{s} = 13 TeV'
# Okabe and Ito's colours, which are safe for colour-blind readers.
palette: ['#56b4e9', '#e69f00', '#d55e00', '#009e73', '#cc79a7', '#0072b2', '#f0e442']
