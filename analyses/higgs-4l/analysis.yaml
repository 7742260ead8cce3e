# H → ZZ* → 4ℓ: chooses the best pairing of the leptons, and measures its mass and decay angles.
datasetManifest:
  lumi: 140000
  datasets:
    - { name: zz, files: output/toy/zz.root, xsec: 0.06, label: 'ZZ, Z#gamma*' }
    - { name: higgs, files: output/toy/h4l.root, xsec: 0.006, label: H(125), signal: true }
counterWeightBranch: genWeight
metaFile: output/higgs-4l/meta.root
reportFile: output/higgs-4l/report.html

defineConfig:
  leptons: concat(Electron, Muon).filter(l => l.pt > 7 && l.pfRelIso03_all < 0.35).sortBy(l => -l.pt)
  pairs: combinations(leptons, 2).filter(([a, b]) => a.pdgId == -b.pdgId)
  # Z1 is the pair nearer to the Z mass. Of several candidates, the one with the nearest Z1 is taken.
  best: |
    permutations(pairs, 2)
      .filter(([first, second]) => !Any(first.idx.includes(second.idx)))
      .map(([first, second]) => {
        const z1 = first.p4.sum(), z2 = second.p4.sum();
        return { z1, z2, higgs: z1 + z2, negative: first.find(l => l.charge < 0), flavours: [first[0].pdgId, second[0].pdgId] };
      })
      .filter(c => c.z1.mass > 40 && c.z2.mass > 12)
      .minBy(c => abs(c.z1.mass - 91.19))
  # The angle between the negative lepton and the other Z's opposite direction, in Z1's frame.
  cosTheta1: -cos(best.negative.p4.inRestFrameOf(best.z1).angle(best.z2.inRestFrameOf(best.z1)))

weightConfig:
  - { name: generator, value: genWeight }
systematicConfig:
  - {
      for: { flavour: [Muon, Electron] },
      name: 'scale${flavour}',
      column: '${flavour}_pt',
      up: '${flavour}_pt * 1.005',
      down: '${flavour}_pt * 0.995',
    }

cutflowConfig:
  - { name: fourLeptons, cut: leptons.length >= 4 }
  - { name: leadingPt, cut: 'leptons[0].pt > 20 && leptons[1].pt > 10' }
  - { name: candidate, cut: '!isMissing(best)' }

histogramConfig:
  - {
      name: leptonCount,
      variable: leptons.length,
      bins: 6,
      lowerBound: -0.5,
      upperBound: 5.5,
      after: total,
      label: Leptons,
    }
  - { name: mass, variable: best.higgs.mass, bins: 50, lowerBound: 100, upperBound: 300, label: 'm_{4l} [GeV]' }
  - { name: channel, variable: abs(best.flavours).count(13), binLabels: [4e, '2e2#mu', '4#mu'], label: Channel }
  - {
      name: cosTheta1,
      variable: cosTheta1,
      bins: 10,
      lowerBound: -1,
      upperBound: 1,
      cut: abs(best.higgs.mass - 125) < 7,
      label: 'cos #theta_{1}',
    }
  - for: { n: 1..2 }
    name: z${n}Mass
    variable: best.z${n}.mass
    bins: 30
    lowerBound: 0
    upperBound: 120
    label: 'm_{Z${n}} [GeV]'
