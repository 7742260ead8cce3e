# ATLAS DAOD_PHYSLITE: short names for the analysis objects. Momenta and masses stay in MeV, as ATLAS stores them.
treeList: CollectionTree

optionalDefineConfig:
  Electron: AnalysisElectronsAuxDyn
  Photon: AnalysisPhotonsAuxDyn
  Tau: AnalysisTauJetsAuxDyn
  LargeRJet: AnalysisLargeRJetsAuxDyn
  # The mass of a muon is not stored.
  Muon: 'AnalysisMuonsAuxDyn.map(muon => ({ ...muon, m: 105.6583755 }))'
  Jet: AnalysisJetsAuxDyn
  AnalysisJetsAuxDyn.btag: BTagging_AntiKt4EMPFlowAuxDyn[AnalysisJetsAuxDyn.btaggingLink.m_persIndex]

  TruthElectron: TruthElectronsAuxDyn
  TruthMuon: TruthMuonsAuxDyn
  TruthJet: AntiKt4TruthDressedWZJetsAux

  run: EventInfoAuxDyn.runNumber
  luminosityBlock: EventInfoAuxDyn.lumiBlock
  event: EventInfoAuxDyn.eventNumber
  genWeight: EventInfoAuxDyn.mcEventWeights[0]
