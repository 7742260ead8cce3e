# Top pairs in lepton plus jets: 4 regions, 20 histograms, 20 shape variations and 30 weight variations.
# The harness sets fileList, metaFile and calibrations, the folder that inputs/calibrations.py fills.
# The peers make no cutflows, so the two that apply cuts to rejected events are left out here.
nMinusOne: false
regionCutflows: false

jetEnergyScaleConfig:
  file: ${calibrations}/jets.json
  output: CorrJet
  rho: Rho_fixedGridRhoFastjetAll
  jec: L1L2
  uncertainty: '{source}'
  sources: [Source0, Source1, Source2, Source3, Source4, Source5, Source6, Source7, Source8, Source9]
  met: MET
  metOutput: CorrMET
  metMethod: shift

defineConfig:
  leptons: concat(Electron, Muon).filter(l => l.pt > 28 && abs(l.eta) < 2.4 && l.tightId && l.pfRelIso03_all < 0.15)
  lepton: leptons[0]
  jets: >
    CorrJet.filter(j => j.pt > 30 && abs(j.eta) < 2.4 && j.jetId >= 2 && deltaR(j, lepton) > 0.4).sortBy(j => -j.pt)
  heavyJets: jets.filter(j => j.hadronFlavour > 0)
  lightJets: jets.filter(j => j.hadronFlavour == 0)
  tags: Sum(jets.btagDeepFlavB > 0.5)
  ht: jets.sum(j => j.pt)
  transverseMass: sqrt(2 * lepton.pt * CorrMET.pt * (1 - cos(lepton.phi - CorrMET.phi)))
  dijetDeltaR: deltaR(jets[0], jets[1])
  top: combinations(jets, 3).map(([a, b, c]) => a.p4 + b.p4 + c.p4).maxBy(p => p.pt)

cutflowConfig:
  - { name: trigger, cut: HLT_IsoMu24 || HLT_Ele27_WPTight_Gsf }
  - { name: oneLepton, cut: leptons.length == 1 }
  - { name: threeJets, cut: jets.length >= 3 }
  - { name: met, cut: CorrMET.pt > 20 }

regionConfig:
  - { name: threeJetsOneTag, cut: jets.length == 3 && tags == 1 }
  - { name: threeJetsTwoTags, cut: jets.length == 3 && tags >= 2 }
  - { name: fourJetsOneTag, cut: jets.length >= 4 && tags == 1 }
  - { name: fourJetsTwoTags, cut: jets.length >= 4 && tags >= 2 }

bdtConfig:
  - name: bdt
    file: ${calibrations}/bdt.json
    inputVariables: lepton.pt, CorrMET.pt, transverseMass, ht, jets[0].pt, jets[1].pt, dijetDeltaR, top.mass

correctionConfig:
  - { name: pileupFactor, correctionName: pileup, file: '${calibrations}/scale-factors.json' }
  - { name: leptonRecoFactor, correctionName: leptonReco, file: '${calibrations}/scale-factors.json' }
  - { name: leptonIdFactor, correctionName: leptonId, file: '${calibrations}/scale-factors.json' }
  - { name: leptonIsoFactor, correctionName: leptonIso, file: '${calibrations}/scale-factors.json' }
  - { name: leptonTriggerFactor, correctionName: leptonTrigger, file: '${calibrations}/scale-factors.json' }
  - { name: jetIdFactor, correctionName: jetId, file: '${calibrations}/scale-factors.json' }
  - { name: heavyTagFactor, correctionName: heavyTag, file: '${calibrations}/scale-factors.json' }
  - { name: lightTagFactor, correctionName: lightTag, file: '${calibrations}/scale-factors.json' }

weightConfig:
  - { name: generator, value: genWeight }
  - name: pileup
    value: pileupFactor("nominal", Pileup_nTrueInt)
    up: pileupFactor("up", Pileup_nTrueInt)
    down: pileupFactor("down", Pileup_nTrueInt)
  - name: leptonReco
    value: leptonRecoFactor("nominal", lepton.eta, lepton.pt)
    up: leptonRecoFactor("up", lepton.eta, lepton.pt)
    down: leptonRecoFactor("down", lepton.eta, lepton.pt)
  - name: leptonId
    value: leptonIdFactor("nominal", lepton.eta, lepton.pt)
    up: leptonIdFactor("up", lepton.eta, lepton.pt)
    down: leptonIdFactor("down", lepton.eta, lepton.pt)
  - name: leptonIso
    value: leptonIsoFactor("nominal", lepton.eta, lepton.pt)
    up: leptonIsoFactor("up", lepton.eta, lepton.pt)
    down: leptonIsoFactor("down", lepton.eta, lepton.pt)
  - name: leptonTrigger
    value: leptonTriggerFactor("nominal", lepton.eta, lepton.pt)
    up: leptonTriggerFactor("up", lepton.eta, lepton.pt)
    down: leptonTriggerFactor("down", lepton.eta, lepton.pt)
  - name: jetId
    value: jets.product(j => jetIdFactor("nominal", j.eta, j.pt))
    up: jets.product(j => jetIdFactor("up", j.eta, j.pt))
    down: jets.product(j => jetIdFactor("down", j.eta, j.pt))
  - name: heavyTag
    value: heavyJets.product(j => heavyTagFactor("nominal", j.pt, j.btagDeepFlavB))
    up: heavyJets.product(j => heavyTagFactor("up", j.pt, j.btagDeepFlavB))
    down: heavyJets.product(j => heavyTagFactor("down", j.pt, j.btagDeepFlavB))
  - name: lightTag
    value: lightJets.product(j => lightTagFactor("nominal", j.pt, j.btagDeepFlavB))
    up: lightJets.product(j => lightTagFactor("up", j.pt, j.btagDeepFlavB))
    down: lightJets.product(j => lightTagFactor("down", j.pt, j.btagDeepFlavB))
  - { name: prefiring, value: L1PreFiringWeight_Nom, up: L1PreFiringWeight_Up, down: L1PreFiringWeight_Dn }
  - { name: isr, value: 1, up: 'PSWeight[0]', down: 'PSWeight[2]' }
  - { name: fsr, value: 1, up: 'PSWeight[1]', down: 'PSWeight[3]' }
  - { name: renormalisation, value: 1, up: 'LHEScaleWeight[7]', down: 'LHEScaleWeight[1]' }
  - { name: factorisation, value: 1, up: 'LHEScaleWeight[5]', down: 'LHEScaleWeight[3]' }
  - { name: luminosity, value: 1, up: 1.02, down: 0.98 }
  - { name: multiplicity, value: 1, up: 1 + 0.01 * jets.length, down: 1 - 0.01 * jets.length }

# Ranges are powers of two, so that every engine's formula for the bin gives the same one for a value on an edge.
signalRegions: threeJetsOneTag, threeJetsTwoTags, fourJetsOneTag, fourJetsTwoTags
histogramConfig:
  - { name: leptonPt, variable: lepton.pt, bins: 32, lowerBound: 0, upperBound: 256, regions: '${signalRegions}' }
  - { name: leptonEta, variable: lepton.eta, bins: 32, lowerBound: -4, upperBound: 4, regions: '${signalRegions}' }
  - { name: leptonPhi, variable: lepton.phi, bins: 32, lowerBound: -4, upperBound: 4, regions: '${signalRegions}' }
  - { name: met, variable: CorrMET.pt, bins: 32, lowerBound: 0, upperBound: 256, regions: '${signalRegions}' }
  - { name: metPhi, variable: CorrMET.phi, bins: 32, lowerBound: -4, upperBound: 4, regions: '${signalRegions}' }
  - {
      name: transverseMass,
      variable: transverseMass,
      bins: 32,
      lowerBound: 0,
      upperBound: 256,
      regions: '${signalRegions}',
    }
  - { name: ht, variable: ht, bins: 32, lowerBound: 0, upperBound: 1024, regions: '${signalRegions}' }
  - { name: jetCount, variable: jets.length, bins: 32, lowerBound: 0, upperBound: 32, regions: '${signalRegions}' }
  - { name: jetPt, variable: jets.pt, bins: 32, lowerBound: 0, upperBound: 256, regions: '${signalRegions}' }
  - { name: jetEta, variable: jets.eta, bins: 32, lowerBound: -4, upperBound: 4, regions: '${signalRegions}' }
  - { name: firstJetPt, variable: 'jets[0].pt', bins: 32, lowerBound: 0, upperBound: 512, regions: '${signalRegions}' }
  - { name: secondJetPt, variable: 'jets[1].pt', bins: 32, lowerBound: 0, upperBound: 256, regions: '${signalRegions}' }
  - { name: thirdJetPt, variable: 'jets[2].pt', bins: 32, lowerBound: 0, upperBound: 256, regions: '${signalRegions}' }
  - {
      name: firstJetTag,
      variable: 'jets[0].btagDeepFlavB',
      bins: 32,
      lowerBound: 0,
      upperBound: 1,
      regions: '${signalRegions}',
    }
  - {
      name: dijetMass,
      variable: '(jets[0].p4 + jets[1].p4).mass',
      bins: 32,
      lowerBound: 0,
      upperBound: 1024,
      regions: '${signalRegions}',
    }
  - { name: dijetDeltaR, variable: dijetDeltaR, bins: 32, lowerBound: 0, upperBound: 8, regions: '${signalRegions}' }
  - {
      name: leptonJetDeltaR,
      variable: 'deltaR(lepton, jets[0])',
      bins: 32,
      lowerBound: 0,
      upperBound: 8,
      regions: '${signalRegions}',
    }
  - { name: topMass, variable: top.mass, bins: 32, lowerBound: 0, upperBound: 1024, regions: '${signalRegions}' }
  - { name: topPt, variable: top.pt, bins: 32, lowerBound: 0, upperBound: 512, regions: '${signalRegions}' }
  - { name: bdt, variable: bdt, bins: 32, lowerBound: 0, upperBound: 1, regions: '${signalRegions}' }
