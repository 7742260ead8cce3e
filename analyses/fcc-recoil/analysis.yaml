# e+e- -> ZH with Z -> mu mu: the mass that recoils against the muons is the Higgs boson's, however that decays.
# Give it any Delphes sample of the FCC in EDM4hep, such as wzp6_ee_mumuH_ecm240:
#   eventloom run analyses/fcc-recoil/analysis.yaml 'fileList=events_*.root'
preset: edm4hep
metaFile: output/fcc-recoil.root
sqrtS: 240

defineConfig:
  muons: Muon.filter(m => m.p4.pt > 10)
  pairs: combinations(muons, 2).filter(([a, b]) => a.charge != b.charge)
  z: pairs.map(([a, b]) => a.p4 + b.p4).minBy(pair => abs(pair.mass - 91.19))
  beams: "({ px: 0, py: 0, pz: 0, energy: ${sqrtS} }).p4"
  recoil: beams - z

cutflowConfig:
  - { name: twoMuons, cut: pairs.length > 0 }

regionConfig:
  - { name: signal, cut: abs(z.mass - 91.19) < 5 && z.p > 20 && z.p < 70 }

histogramConfig:
  - { name: zMass, variable: z.mass, bins: 125, lowerBound: 0, upperBound: 250, label: "m_{#mu#mu} [GeV]" }
  - { name: zMomentum, variable: z.p, bins: 60, lowerBound: 0, upperBound: 120, label: "p_{#mu#mu} [GeV]" }
  - { name: recoilMass, variable: recoil.mass, bins: 400, lowerBound: 0, upperBound: 200, label: "Recoil mass [GeV]" }
  - name: muonResponse
    variable: muons.map(m => m.p4.p / m.truth.p4.p)
    bins: 100
    lowerBound: 0.98
    upperBound: 1.02
    label: Reconstructed over true muon momentum
