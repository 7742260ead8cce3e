# Two leptons and b jets in toy events, with the everyday recipes of CMS. docs/cms-recipes.md explains each.
#
#   eventloom toy output/toy
#   eventloom run analyses/cms-recipes/analysis.yaml
#
# After a change to the jets or the working points, measure the tagging efficiencies again:
#
#   eventloom run analyses/cms-recipes/analysis.yaml measureBTagMaps=analyses/cms-recipes/payloads/btag-maps.json
preset: [cms-pileup, cms-muons, cms-electrons-run2]
datasetManifest: samples.yaml
counterWeightBranch: genWeight

metaFile: output/cms-recipes/meta.root
reportFile: output/cms-recipes/report.html

goldenJsonConfig: payloads/golden.json
runRange: 300001-300004
processedLumiFile: output/cms-recipes/processed-lumis.json

triggerConfig:
  - name: muon
    primaryDataset: SingleMuon
    triggers: [HLT_IsoMu24, HLT_IsoTkMu24]
    optionalTriggers: HLT_IsoTkMu24
  - name: electron
    primaryDataset: EGamma
    triggers: [HLT_Ele32_WPTight_Gsf, HLT_Ele23_Ele12_CaloIdL_TrackIdL_IsoVL]

pileupFile: payloads/pileup.json

muonObjects: muons
muonId: NUM_MediumID_DEN_TrackerMuons
muonIso: NUM_TightRelIso_DEN_MediumID
muonFile:
  - { file: payloads/muon-early.json, lumi: 2.22 }
  - { file: payloads/muon-late.json, lumi: 2.35 }

electronObjects: electrons
electronId: Medium
electronFile: payloads/electron.json

correctionConfig:
  - { file: payloads/electron.json, correctionName: Scale, name: scaleOf }
  - { file: payloads/electron.json, correctionName: Smearing, name: smearingOf }

momentumConfig:
  # The toy files have no generator muons, so all are smeared at random. NanoAOD needs no genPt.
  - { collection: Muon, rochester: payloads/rochester.txt, genPt: 0 * Muon_pt, met: MET, metOutput: CorrMET }
  - collection: Electron
    dataScale: scaleOf(Electron_pt)
    scaleUp: 1.002
    scaleDown: 0.998
    smear: smearingOf(abs(Electron_eta))
    met: MET
    metOutput: CorrMET

jetEnergyScaleConfig:
  file: payloads/jets.json
  uncertainty: Toy_{source}_AK4PFchs
  sources: Total
  met: MET
  metOutput: CorrMET

bTagConfig:
  jets: jets
  score: btagDeepFlavB
  workingPoints: [L, M]
  method: 1a
  file: payloads/btagging.json
  tagger: deepJet
  decorrelateYears: true
  mapFile: payloads/btag-maps.json
  measureAfter: twoLeptons
  ptEdges: [30, 50, 100, 1000]

defineConfig:
  # NanoAOD has these two branches, and the toy files do not.
  Muon_nTrackerLayers: 0 * Muon_charge + 12
  Electron_deltaEtaSC: 0 * Electron_eta

  muons: CorrMuon.filter(m => m.pt > 20 && abs(m.eta) < 2.4 && m.mediumId && m.pfRelIso04_all < 0.15)
  electrons: CorrElectron.filter(e => e.pt > 15 && abs(e.eta) < 2.5 && e.cutBased >= 3)
  leptons: concat(muons, electrons)
  jets: CorrJet.filter(j => j.pt > 30 && abs(j.eta) < 2.4 && leptons.every(l => deltaR(j, l) > 0.4))
  bJets: jets[btag_M]
  mass: (leptons[0].p4 + leptons[1].p4).mass

cutflowConfig:
  - { name: twoLeptons, cut: leptons.length == 2 }
  - { name: oppositeCharge, cut: leptons.sum(l => l.charge) == 0 }

regionConfig:
  - { name: dimuon, cut: muons.length == 2 }
  - { name: dielectron, cut: electrons.length == 2 }
  - { name: top, cut: muons.length == 1 && bJets.length > 0 }

weightConfig:
  - { name: generator, value: genWeight, sample: mc }

histogramConfig:
  - { name: mass, variable: mass, bins: 30, lowerBound: 60, upperBound: 120, label: 'm_{#ell#ell} [GeV]' }
  - { name: nBJets, variable: bJets.length, bins: 4, lowerBound: -0.5, upperBound: 3.5, label: Number of b jets }
  - { name: met, variable: CorrMET.pt, bins: 15, lowerBound: 0, upperBound: 150, label: 'p_{T}^{miss} [GeV]' }

plotStyleConfig: { experiment: Eventloom, status: Toy events }
