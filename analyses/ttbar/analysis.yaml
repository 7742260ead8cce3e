# Top pairs with one lepton and four jets, after the Analysis Grand Challenge of IRIS-HEP.
datasetManifest: samples.yaml
counterWeightBranch: genWeight

metaFile: output/ttbar/meta.root
reportFile: output/ttbar/report.html
plotDirectory: output/ttbar/plots

defineConfig:
  # The toy samples have no impact parameter significance.
  promptElectrons: "has('Electron_sip3d') ? Electron[Electron_sip3d < 4] : Electron"
  promptMuons: "has('Muon_sip3d') ? Muon[Muon_sip3d < 4] : Muon"
  electrons: promptElectrons.filter(e => e.pt > 30 && abs(e.eta) < 2.1 && e.cutBased == 4)
  muons: promptMuons.filter(m => m.pt > 30 && abs(m.eta) < 2.1 && m.tightId && m.pfRelIso04_all < 0.15)
  jets: Jet.filter(j => j.pt > 30 && abs(j.eta) < 2.4 && (j.jetId & 4) != 0)
  tags: Sum(jets.btagCSVV2 > 0.5)
  top: >
    combinations(jets, 3)
      .filter(([a, b, c]) => max(a.btagCSVV2, b.btagCSVV2, c.btagCSVV2) > 0.5)
      .map(([a, b, c]) => a.p4 + b.p4 + c.p4)
      .maxBy(p => p.pt)

cutflowConfig:
  - { name: oneLepton, cut: electrons.length + muons.length == 1 }
  - { name: fourJets, cut: jets.length >= 4 }
  - { name: tagged, cut: tags >= 1 }

regionConfig:
  - { name: oneTag, cut: tags == 1 }
  - { name: twoTags, cut: tags >= 2 }

# The jets are selected again under each of these.
systematicConfig:
  - { name: jetScale, column: Jet_pt, up: Jet_pt * 1.03, down: Jet_pt * 0.97 }
  - name: jetResolution
    column: Jet_pt
    up: Jet_pt * (1 + 0.05 * gaussian('resolution', event, Jet_eta))

# Noise can't be taken away, so the down side of jetResolution is the mirror image of its up side.
familyConfig:
  - { name: jetResolution, method: hessian }

correctionConfig:
  - { file: corrections.json, correctionName: btag, name: btag }

weightConfig:
  - { name: generator, value: genWeight, sample: mc }
  - { name: btag0, value: 1, up: "btag('up', jets[0].pt)", down: "btag('down', jets[0].pt)" }
  - { name: btag1, value: 1, up: "btag('up', jets[1].pt)", down: "btag('down', jets[1].pt)" }
  - { name: btag2, value: 1, up: "btag('up', jets[2].pt)", down: "btag('down', jets[2].pt)" }
  - { name: btag3, value: 1, up: "btag('up', jets[3].pt)", down: "btag('down', jets[3].pt)" }

histogramConfig:
  - name: ht
    variable: Sum(jets.pt)
    regions: oneTag
    bins: 25
    lowerBound: 50
    upperBound: 550
    label: H_{T} [GeV]
  - name: topMass
    variable: top.mass
    regions: twoTags
    bins: 25
    lowerBound: 50
    upperBound: 550
    label: m_{bjj} [GeV]

plotStyleConfig: { experiment: Eventloom, status: Toy events }
