// Writes seeded NanoAOD-like events with ROOT: a mixture of W + jets, Drell-Yan and top pairs.
//   generate tree OUTPUT EVENTS SEED COMPRESSION EXTRA_BRANCHES
//   generate rntuple OUTPUT INPUT
#include <Math/Boost.h>
#include <Math/Vector4D.h>
#include <ROOT/RNTupleImporter.hxx>
#include <TFile.h>
#include <TRandom3.h>
#include <TTree.h>

#include <algorithm>
#include <cstring>
#include <deque>
#include <string>
#include <vector>

constexpr int kMaxObjects = 32;
constexpr int kClusterEvents = 10000;
TRandom3 rng;

// NanoAOD rounds most floats to a few bits of mantissa, which decides how well and how fast they compress.
float rounded(double value, int bits) {
  float single = value;
  uint32_t word;
  std::memcpy(&word, &single, 4);
  const int dropped = 23 - bits;
  word = (word + (1u << (dropped - 1))) >> dropped << dropped;
  std::memcpy(&single, &word, 4);
  return single;
}

double anyPhi() { return rng.Uniform(-M_PI, M_PI); }

double etaWithin(double limit, double width) {
  double eta;
  do eta = rng.Gaus(0, width);
  while (std::abs(eta) > limit);
  return eta;
}

struct Collection {
  TTree &tree;
  std::string name;
  int size = 0;
  float pt[kMaxObjects], eta[kMaxObjects], phi[kMaxObjects], mass[kMaxObjects];

  Collection(TTree &tree, const std::string &name) : tree(tree), name(name) {
    tree.Branch(("n" + name).c_str(), &size, ("n" + name + "/I").c_str());
    field("pt", pt, "F"), field("eta", eta, "F"), field("phi", phi, "F"), field("mass", mass, "F");
  }

  void field(const std::string &field, void *values, const char *type) {
    const auto branch = name + "_" + field;
    tree.Branch(branch.c_str(), values, (branch + "[n" + name + "]/" + type).c_str());
  }
};

struct Lepton {
  double pt, eta, phi;
  int charge;
  bool prompt;
};

struct Leptons : Collection {
  int flavour, charge[kMaxObjects], pdgId[kMaxObjects];
  float isolation[kMaxObjects];
  bool tightId[kMaxObjects];
  std::vector<Lepton> drawn;

  Leptons(TTree &tree, const std::string &name, int flavour) : Collection(tree, name), flavour(flavour) {
    field("charge", charge, "I"), field("pdgId", pdgId, "I");
    field("pfRelIso03_all", isolation, "F"), field("tightId", tightId, "O");
  }

  void draw(double pt, bool prompt) {
    drawn.push_back({pt, etaWithin(2.5, 1.4), anyPhi(), rng.Rndm() < 0.5 ? 1 : -1, prompt});
  }

  void drawZ() {
    const double mass = std::clamp(rng.BreitWigner(91.19, 4), 20., 400.);
    const ROOT::Math::PtEtaPhiMVector z{rng.Exp(20), rng.Gaus(0, 1.8), anyPhi(), mass};
    const ROOT::Math::Boost toLab(-z.BoostToCM());
    double x, y, along;
    rng.Sphere(x, y, along, mass / 2);
    for (int sign : {1, -1}) {
      const auto p = toLab(ROOT::Math::PxPyPzEVector(sign * x, sign * y, sign * along, mass / 2));
      if (p.Pt() > 5 && std::abs(p.Eta()) < 2.5) drawn.push_back({p.Pt(), p.Eta(), p.Phi(), sign, true});
    }
  }

  void store() {
    std::sort(drawn.begin(), drawn.end(), [](auto &a, auto &b) { return a.pt > b.pt; });
    size = drawn.size();
    for (int i = 0; i < size; i++) {
      const auto &lepton = drawn[i];
      pt[i] = lepton.pt, eta[i] = rounded(lepton.eta, 12), phi[i] = rounded(lepton.phi, 12);
      mass[i] = rounded(flavour == 13 ? 0.10566 : 0.000511, 10);
      charge[i] = lepton.charge, pdgId[i] = -flavour * lepton.charge;
      isolation[i] = rng.Rndm() < (lepton.prompt ? 0.3 : 0.02) ? 0 : rng.Exp(lepton.prompt ? 0.04 : 1);
      tightId[i] = rng.Rndm() < (lepton.prompt ? 0.93 : 0.3);
    }
    drawn.clear();
  }
};

struct Jets : Collection {
  float btag[kMaxObjects], rawFactor[kMaxObjects], area[kMaxObjects];
  unsigned char jetId[kMaxObjects], flavour[kMaxObjects];

  explicit Jets(TTree &tree) : Collection(tree, "Jet") {
    field("btagDeepFlavB", btag, "F"), field("rawFactor", rawFactor, "F"), field("area", area, "F");
    field("jetId", jetId, "b"), field("hadronFlavour", flavour, "b");
  }

  void draw(bool top) {
    size = std::min<int>(top ? 3 + rng.Poisson(3.5) : rng.Poisson(0.9 + rng.Exp(1.8)), 20);
    for (int i = 0; i < size; i++) pt[i] = rounded(15 + rng.Exp(top && i < 4 ? 55 : rng.Rndm() < 0.2 ? 35 : 9), 10);
    std::sort(pt, pt + size, std::greater<>());
    for (int i = 0; i < size; i++) {
      eta[i] = rounded(etaWithin(4.7, pt[i] > 40 ? 1.4 : 2.2), 12), phi[i] = rounded(anyPhi(), 12);
      mass[i] = rounded(1 + pt[i] * rng.Uniform(0.06, 0.2), 10);
      flavour[i] = rng.Rndm() < (top && i < 4 ? 0.45 : 0.03) ? 5 : rng.Rndm() < 0.1 ? 4 : 0;
      btag[i] = rounded(flavour[i] == 5 ? 1 - std::pow(rng.Rndm(), 4) : std::min(1., rng.Exp(0.08)), 10);
      rawFactor[i] = rounded(rng.Gaus(0.1, 0.05), 6), area[i] = rounded(0.01 * std::round(rng.Gaus(50, 3)), 10);
      jetId[i] = rng.Rndm() < 0.97 ? 6 : 0;
    }
  }

  // A lepton is also clustered as a jet, which is why analyses clean one collection against the other.
  void overlap(const Leptons &leptons) {
    if (size == 0 || leptons.size == 0 || leptons.pt[0] < 15 || rng.Rndm() < 0.3) return;
    const int jet = rng.Integer(size);
    eta[jet] = rounded(leptons.eta[0] + rng.Gaus(0, 0.03), 12), phi[jet] = leptons.phi[0];
  }
};

void writeTree(const char *path, long events, int seed, int compression, int extraBranches) {
  rng.SetSeed(seed);
  TFile file(path, "RECREATE", "", compression);
  TTree tree("Events", "Events");
  tree.SetAutoFlush(kClusterEvents);
  tree.SetAutoSave(0);
  tree.SetBit(TTree::kOnlyFlushAtCluster);

  unsigned run = 1, block;
  ULong64_t event;
  bool muonTrigger, electronTrigger;
  int showerCount = 4, scaleCount = 9;
  float metPt, metPhi, rho, pileup, generator, prefiring[3], shower[4], scale[9];
  tree.Branch("run", &run), tree.Branch("luminosityBlock", &block), tree.Branch("event", &event);
  Jets jets(tree);
  Leptons muons(tree, "Muon", 13), electrons(tree, "Electron", 11);
  tree.Branch("MET_pt", &metPt), tree.Branch("MET_phi", &metPhi), tree.Branch("genWeight", &generator);
  tree.Branch("Rho_fixedGridRhoFastjetAll", &rho), tree.Branch("Pileup_nTrueInt", &pileup);
  tree.Branch("HLT_IsoMu24", &muonTrigger), tree.Branch("HLT_Ele27_WPTight_Gsf", &electronTrigger);
  tree.Branch("L1PreFiringWeight_Nom", prefiring, "L1PreFiringWeight_Nom/F");
  tree.Branch("L1PreFiringWeight_Up", prefiring + 1), tree.Branch("L1PreFiringWeight_Dn", prefiring + 2);
  tree.Branch("nPSWeight", &showerCount), tree.Branch("PSWeight", shower, "PSWeight[nPSWeight]/F");
  tree.Branch("nLHEScaleWeight", &scaleCount);
  tree.Branch("LHEScaleWeight", scale, "LHEScaleWeight[nLHEScaleWeight]/F");

  // Most of a NanoAOD file's branches are trigger bits, and most of the others are fields of objects.
  std::deque<bool> bits(extraBranches * 3 / 4);
  std::vector<std::array<float, kMaxObjects>> fields(extraBranches - bits.size());
  Collection *owners[] = {&jets, &muons, &electrons};
  for (size_t i = 0; i < bits.size(); i++) tree.Branch(("HLT_Path" + std::to_string(i)).c_str(), &bits[i]);
  for (size_t i = 0; i < fields.size(); i++) owners[i % 3]->field("extra" + std::to_string(i), fields[i].data(), "F");

  for (long entry = 0; entry < events; entry++) {
    event = seed * 100'000'000ull + entry, block = 1 + entry / 1000;
    const double process = rng.Rndm();
    const bool top = process < 0.3, drellYan = process > 0.85;
    auto flavour = [&]() -> Leptons & { return rng.Rndm() < 0.55 ? muons : electrons; };
    if (drellYan) flavour().drawZ();
    else if (rng.Rndm() < 0.8) flavour().draw(10 + rng.Exp(top ? 25 : 14) + rng.Exp(top ? 25 : 14), true);
    if (top && rng.Rndm() < 0.1) flavour().draw(10 + rng.Exp(40), true);
    for (int soft = std::min<int>(rng.Poisson(top ? 0.9 : 0.35), 8); soft > 0; soft--)
      flavour().draw(4 + rng.Exp(7), false);
    muons.store(), electrons.store();
    jets.draw(top), jets.overlap(muons), jets.overlap(electrons);

    const double metWidth = top ? 30 : drellYan ? 10 : 18;
    metPt = rng.Exp(metWidth) + rng.Exp(metWidth), metPhi = rounded(anyPhi(), 12);
    pileup = rounded(std::clamp(rng.Gaus(34, 11), 1., 79.), 10), rho = pileup * rng.Uniform(0.5, 0.8);
    generator = rng.Rndm() < 0.05 ? -1 : 1;
    muonTrigger = muons.size > 0 && muons.pt[0] > 24 && rng.Rndm() < 0.9;
    electronTrigger = electrons.size > 0 && electrons.pt[0] > 27 && rng.Rndm() < 0.8;
    const double loss = rng.Rndm() < 0.6 ? 0 : std::min(rng.Exp(0.05), 0.5);
    prefiring[0] = rounded(1 - loss, 8), prefiring[1] = rounded(1 - 1.3 * loss, 8);
    prefiring[2] = rounded(1 - 0.7 * loss, 8);
    const double radiation[] = {rng.Gaus(0.02, 0.1), rng.Gaus(0.02, 0.2)}, renormalisation = rng.Gaus(0.1, 0.02);
    const double factorisation = rng.Gaus(0.03, 0.02);
    for (int i = 0; i < 4; i++) shower[i] = rounded(std::exp(radiation[i % 2] * (i < 2 ? 1 : -1)), 10);
    for (int i = 0; i < 9; i++)
      scale[i] = rounded(std::exp(renormalisation * (1 - i / 3) + factorisation * (1 - i % 3)), 14);
    for (auto &bit : bits) bit = rng.Rndm() < 0.03;
    for (size_t i = 0; i < fields.size(); i++)
      for (int k = 0; k < owners[i % 3]->size; k++) fields[i][k] = rounded(rng.Rndm(), 8);
    tree.Fill();
  }
  file.Write();
}

int main(int, char **argv) {
  if (std::string(argv[1]) == "tree") {
    writeTree(argv[2], std::stol(argv[3]), std::stoi(argv[4]), std::stoi(argv[5]), std::stoi(argv[6]));
    return 0;
  }
  auto importer = ROOT::Experimental::RNTupleImporter::Create(argv[3], "Events", argv[2]);
  importer->SetIsQuiet(true);
  importer->Import();
}
