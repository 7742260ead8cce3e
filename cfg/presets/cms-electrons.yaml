# Scale factors of electrons in 2022 and 2023, with the variations electronReco and electronId.
#
#   electronFile      EGM's electron.json.gz, or a list of run periods
#   electronObjects   the selected electrons
#   electronId        a working point such as Tight or wp90iso
electronCorrection: Electron-ID-SF
electronRecoRange: 'e.pt < 20 ? "RecoBelow20" : e.pt < 75 ? "Reco20to75" : "RecoAbove75"'

defineConfig:
  _electronObjects: ${electronObjects}

scaleFactorConfig:
  - name: electronReco
    file: ${electronFile}
    correctionName: ${electronCorrection}
    inputs:
      WorkingPoint: _electronObjects.map(e => ${electronRecoRange})
      pt: &pt _electronObjects.pt
      eta: &superclusterEta _electronObjects.map(e => e.eta + e.deltaEtaSC)
      phi: &phi _electronObjects.phi
    nominal: sf
    up: sfup
    down: sfdown
  - name: electronId
    file: ${electronFile}
    correctionName: ${electronCorrection}
    inputs: { pt: *pt, eta: *superclusterEta, phi: *phi }
    strings:
      WorkingPoint: ${electronId}
    nominal: sf
    up: sfup
    down: sfdown
