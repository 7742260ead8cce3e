// The ADL tasks and the skim. Every node is typed and compiled ahead, so nothing is left to ROOT's interpreter.
#include <Math/Vector4D.h>

#include "job.h"

using namespace ROOT::VecOps;
using ROOT::Math::PtEtaPhiMVector;
using ROOT::Math::XYZTVector;
using ROOT::RDF::RNode;
using Vectors = RVec<XYZTVector>;
using Triplet = std::array<int, 3>;

Vectors cartesian(Floats pt, Floats eta, Floats phi, Floats mass) {
  Vectors vectors(pt.size());
  for (size_t i = 0; i < pt.size(); i++) vectors[i] = PtEtaPhiMVector(pt[i], eta[i], phi[i], mass[i]);
  return vectors;
}

bool hasZ(Floats pt, Floats eta, Floats phi, Floats mass, Ints charge) {
  const auto muons = cartesian(pt, eta, phi, mass);
  for (size_t i = 0; i < muons.size(); i++)
    for (size_t j = i + 1; j < muons.size(); j++) {
      if (charge[i] == charge[j]) continue;
      if (const double pair = (muons[i] + muons[j]).M(); pair > 60 && pair < 120) return true;
    }
  return false;
}

Triplet nearestTop(const Vectors &jets) {
  Triplet best{};
  double nearest = INFINITY;
  const int count = jets.size();
  for (int i = 0; i < count; i++)
    for (int j = i + 1; j < count; j++) {
      const auto pair = jets[i] + jets[j];
      for (int k = j + 1; k < count; k++)
        if (const double distance = std::abs((pair + jets[k]).M() - 172.5); distance < nearest)
          nearest = distance, best = {i, j, k};
    }
  return best;
}

double cleanHt(Floats pt, Floats eta, Floats phi, Floats electronPt, Floats electronEta, Floats electronPhi,
               Floats muonPt, Floats muonEta, Floats muonPhi) {
  double sum = 0;
  for (size_t j = 0; j < pt.size(); j++) {
    const auto near = [&](Floats leptonPt, Floats leptonEta, Floats leptonPhi) {
      for (size_t l = 0; l < leptonPt.size(); l++)
        if (leptonPt[l] > 10 && deltaR2(eta[j], phi[j], leptonEta[l], leptonPhi[l]) < 0.16) return true;
      return false;
    };
    if (pt[j] > 30 && !near(electronPt, electronEta, electronPhi) && !near(muonPt, muonEta, muonPhi)) sum += pt[j];
  }
  return sum;
}

// The hardest lepton outside the best Z pair, or -1 without a pair.
int leptonOutsideZ(Floats pt, Floats eta, Floats phi, Floats mass, Ints pdgId) {
  const auto leptons = cartesian(pt, eta, phi, mass);
  const int count = leptons.size();
  int first = -1, second = -1, hardest = -1;
  double nearest = INFINITY;
  for (int i = 0; i < count; i++)
    for (int j = i + 1; j < count; j++) {
      if (pdgId[i] != -pdgId[j]) continue;
      if (const double distance = std::abs((leptons[i] + leptons[j]).M() - 91.2); distance < nearest)
        nearest = distance, first = i, second = j;
    }
  for (int i = 0; first >= 0 && i < count; i++)
    if (i != first && i != second && (hardest < 0 || pt[i] > pt[hardest])) hardest = i;
  return hardest;
}

template <typename T>
RNode joinLeptons(RNode node, const std::string &field) {
  return node.Define(field, [](const RVec<T> &a, const RVec<T> &b) { return Concatenate(a, b); },
                     {"Electron_" + field, "Muon_" + field});
}

template <typename T>
ROOT::RDF::RResultPtr<TH1D> book(RNode node, const char *name, const char *column, double upper = 256) {
  return node.Histo1D<T>({name, "", 128, 0, upper}, column);
}

std::vector<ROOT::RDF::RResultPtr<TH1D>> bookTask(const std::string &task, RNode events) {
  if (task == "task1") return {book<float>(events, "met", "MET_pt")};
  if (task == "task2") return {book<ROOT::RVecF>(events, "jetPt", "Jet_pt")};
  if (task == "task3") {
    auto node = events.Define("central", [](Floats pt, Floats eta) { return pt[abs(eta) < 1.f]; }, {"Jet_pt", "Jet_eta"});
    return {book<ROOT::RVecF>(node, "centralJetPt", "central")};
  }
  if (task == "task4")
    return {book<float>(events.Filter([](Floats pt) { return Sum(pt > 40.f) >= 2; }, {"Jet_pt"}), "met", "MET_pt")};
  if (task == "task5") {
    auto node = events.Filter([](int muons) { return muons >= 2; }, {"nMuon"})
                    .Filter(hasZ, {"Muon_pt", "Muon_eta", "Muon_phi", "Muon_mass", "Muon_charge"});
    return {book<float>(node, "met", "MET_pt")};
  }
  if (task == "task6") {
    const auto summedPt = [](const Vectors &p, const Triplet &t) { return (p[t[0]] + p[t[1]] + p[t[2]]).Pt(); };
    const auto bestTag = [](Floats tag, const Triplet &t) { return std::max({tag[t[0]], tag[t[1]], tag[t[2]]}); };
    auto node = events.Filter([](int jets) { return jets >= 3; }, {"nJet"})
                    .Define("jets", cartesian, {"Jet_pt", "Jet_eta", "Jet_phi", "Jet_mass"})
                    .Define("top", nearestTop, {"jets"})
                    .Define("pt", summedPt, {"jets", "top"})
                    .Define("tag", bestTag, {"Jet_btagDeepFlavB", "top"});
    return {book<double>(node, "topPt", "pt"), book<float>(node, "topTag", "tag", 1)};
  }
  if (task == "task7") {
    auto node = events.Define("ht", cleanHt, {"Jet_pt", "Jet_eta", "Jet_phi", "Electron_pt", "Electron_eta",
                                              "Electron_phi", "Muon_pt", "Muon_eta", "Muon_phi"});
    return {book<double>(node, "ht", "ht", 512)};
  }
  RNode node = events.Filter([](int electrons, int muons) { return electrons + muons >= 3; }, {"nElectron", "nMuon"});
  for (const char *field : {"pt", "eta", "phi", "mass"}) node = joinLeptons<float>(node, field);
  const auto transverseMass = [](int l, Floats pt, Floats phi, float met, float metPhi) {
    return std::sqrt(2. * pt[l] * met * (1 - std::cos(double(phi[l]) - metPhi)));
  };
  node = joinLeptons<int>(node, "pdgId")
             .Define("lepton", leptonOutsideZ, {"pt", "eta", "phi", "mass", "pdgId"})
             .Filter([](int lepton) { return lepton >= 0; }, {"lepton"})
             .Define("mt", transverseMass, {"lepton", "pt", "phi", "MET_pt", "MET_phi"});
  return {book<double>(node, "transverseMass", "mt")};
}

void skim(RNode events, const std::string &output) {
  ROOT::RDF::RSnapshotOptions options;
  options.fCompressionAlgorithm = ROOT::RCompressionSetting::EAlgorithm::kZLIB;
  options.fCompressionLevel = 1;
  events.Filter([](Floats pt) { return Any(pt > 25.f); }, {"Muon_pt"})
      .Filter([](Floats pt) { return Sum(pt > 30.f) >= 2; }, {"Jet_pt"})
      .Snapshot("Events", output, "^(run|event|genWeight|nJet|nMuon|(MET|Jet|Muon)_.*)$", options);
}

int main(int argc, char **argv) {
  Job job(argc, argv);
  ROOT::RDataFrame events("Events", job.inputs);
  if (job.task == "skim") return skim(events, job.output), 0;
  for (auto &histogram : bookTask(job.task, events)) job.keep(histogram->GetName(), *histogram);
  job.write();
}
