# Scale factors of muons, with the variations muonId and muonIso.
#
#   muonFile      MUO's muon_Z.json.gz, or a list of run periods
#   muonObjects   the selected muons
#   muonId        a correction such as NUM_TightID_DEN_TrackerMuons, or none
#   muonIso       one such as NUM_TightRelIso_DEN_TightIDandIPCut, or none
defineConfig:
  _muonObjects: ${muonObjects}

scaleFactorConfig:
  - name: muonId
    file: ${muonFile}
    correctionName: ${muonId}
    inputs: &inputs
      pt: _muonObjects.pt
      eta: _muonObjects.eta
      abseta: abs(_muonObjects.eta)
    nominal: [nominal, sf]
    up: systup
    down: systdown
  - name: muonIso
    file: ${muonFile}
    correctionName: ${muonIso}
    inputs: *inputs
    nominal: [nominal, sf]
    up: systup
    down: systdown
