# plotStyleConfig: [eventloom:styles/cms.yaml, { status: Work in progress, energy: 13.6 TeV }]
experiment: CMS
status: Preliminary
energy: 13 TeV
