# Top pairs from an ATLAS-style ntuple, in MeV. Every variation is in the file already, and one line takes them all.
fileList: output/toy/atlas-ttbar.root
sample: ttbar
storedVariations: NOSYS
metaFile: output/atlas-top/meta.root
reportFile: output/atlas-top/report.html

defineConfig:
  jets: jet.filter(j => j.pt > 25e3 && abs(j.eta) < 2.5)
  hadronicTop: combinations(jets, 3).filter(t => t.count(j => j.isTagged) == 1).maxBy(t => t.p4.sum().pt)

weightConfig:
  - { name: generator, value: sign(weight_mc) }
  - { name: pileup, value: weight_pileup }

cutflowConfig:
  - { name: preselection, cut: pass_mujets }
  - { name: oneMuon, cut: mu.count(m => m.select_tight && m.pt > 27e3) == 1 }
  - { name: met, cut: met_met > 20e3 }

regionConfig:
  - { for: { n: [1, 2] }, name: 'tags${n}', cut: 'jets.count(j => j.isTagged) == ${n}' }

histogramConfig:
  - {
      name: topMass,
      variable: hadronicTop.p4.sum().mass / 1e3,
      bins: 20,
      lowerBound: 50,
      upperBound: 450,
      label: 'm_{jjj} [GeV]',
    }
  - {
      name: lastJetPt,
      variable: jets.at(-1).pt / 1e3,
      bins: 15,
      lowerBound: 25,
      upperBound: 100,
      label: 'Softest jet p_{T} [GeV]',
    }
  - name: tagEfficiency
    variable: jets.pt / 1e3
    edges: [25, 40, 60, 100, 200]
    label: 'Jet p_{T} [GeV]'
    axes: [{ variable: abs(jets.eta), edges: [0, 1, 1.8, 2.5], label: '|#eta|' }]
    cut: jets.truthFlavour == 5
    passed: jets.isTagged
    after: preselection
