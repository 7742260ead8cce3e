# EDM4hep as the FCC's Delphes samples have it. Old files number their references (Particle#0), and current ones name
# them (_Particle_parents).
treeList: events

# Spring2021 has an empty branch of each of these names, and Winter2023 has none.
optionalRedefineConfig:
  Electron: stored("ReconstructedParticles")[_toElectron]
  Muon: stored("ReconstructedParticles")[_toMuon]
  Photon: stored("ReconstructedParticles")[_toPhoton]

optionalDefineConfig:
  _toElectron: 'has("Electron#0.index") ? col("Electron#0.index") : col("Electron_objIdx.index")'
  _toMuon: 'has("Muon#0.index") ? col("Muon#0.index") : col("Muon_objIdx.index")'
  _toPhoton: 'has("Photon#0.index") ? col("Photon#0.index") : col("Photon_objIdx.index")'
  _toParent: 'has("Particle#0.index") ? col("Particle#0.index") : col("_Particle_parents.index")'
  _toDaughter: 'has("Particle#1.index") ? col("Particle#1.index") : col("_Particle_daughters.index")'
  _toConstituent: 'has("Jet#2.index") ? col("Jet#2.index") : col("_Jet_particles.index")'

  # The links between reconstructed and true particles have been renamed twice.
  _linkToReco: >-
    has("MCRecoAssociations#0.index") ? col("MCRecoAssociations#0.index")
    : has("_MCRecoAssociations_rec.index") ? col("_MCRecoAssociations_rec.index")
    : has("_RecoMCLink_from.index") ? col("_RecoMCLink_from.index")
    : col("_MCRecoAssociations_from.index")
  _linkToTruth: >-
    has("MCRecoAssociations#1.index") ? col("MCRecoAssociations#1.index")
    : has("_MCRecoAssociations_sim.index") ? col("_MCRecoAssociations_sim.index")
    : has("_RecoMCLink_to.index") ? col("_RecoMCLink_to.index")
    : col("_MCRecoAssociations_to.index")

  ReconstructedParticles.truths: stored("ReconstructedParticles").map(r => stored("Particle")[_linkToTruth[_linkToReco == r.idx]])
  ReconstructedParticles.truth: stored("ReconstructedParticles").map(r => r.truths.maxBy(p => p.p4.energy))
  Particle.reco: stored("Particle").map(p => stored("ReconstructedParticles")[_linkToReco[_linkToTruth == p.idx][0]])

  Particle.parents: stored("Particle").map(p => stored("Particle")[_toParent.slice(p.parents_begin, p.parents_end)])
  Particle.daughters: stored("Particle").map(p => stored("Particle")[_toDaughter.slice(p.daughters_begin, p.daughters_end)])
  Particle.parentIdx: stored("Particle").map(p => p.parent.idx ?? -1)
  Particle.parent: stored("Particle").map(p => p.parents[0])
  Particle.ancestors: stored("Particle").map(p => ancestors(stored("Particle"), p, "parentIdx"))

  Jet.constituents: stored("Jet").map(j => stored("ReconstructedParticles")[_toConstituent.slice(j.particles_begin, j.particles_end)])
