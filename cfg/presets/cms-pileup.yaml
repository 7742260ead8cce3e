# The pileup weight of simulation, with the variations pileupUp and pileupDown.
#
#   pileupFile   LUM's puWeights.json.gz, or a list of run periods
scaleFactorConfig:
  - name: pileup
    file: ${pileupFile}
    inputs: { NumTrueInteractions: Pileup_nTrueInt }
    nominal: nominal
    up: up
    down: down
