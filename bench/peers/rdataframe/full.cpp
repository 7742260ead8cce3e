// analyses/full.yaml with Vary, typed and compiled ahead.
#include <Math/Vector4D.h>
#include <ROOT/RDFHelpers.hxx>
#include <correction.h>

#include "forest.h"
#include "job.h"

using namespace ROOT::VecOps;
using correction::CorrectionSet;
using ROOT::RVecD;
using ROOT::RDF::RNode;
using Bytes = const RVec<unsigned char> &;
using Flags = const ROOT::RVecB &;

struct Lepton {
  double pt, eta, phi;
};
struct Jet {
  double pt, eta, phi, mass, tag;
  bool heavy;
};
struct Met {
  double pt, phi;
};
using Leptons = RVec<Lepton>;
using Jets = RVec<Jet>;

std::vector<std::string> upAndDown(const std::vector<std::string> &names) {
  std::vector<std::string> tags;
  for (const auto &name : names) tags.insert(tags.end(), {name + "Up", name + "Down"});
  return tags;
}

RNode selectLepton(RNode events) {
  for (const std::string flavour : {"Electron", "Muon"}) {
    const auto good = [](Floats pt, Floats eta, Floats phi, Flags tight, Floats isolation) {
      Leptons leptons;
      for (size_t i = 0; i < pt.size(); i++)
        if (pt[i] > 28 && std::abs(eta[i]) < 2.4 && tight[i] && isolation[i] < 0.15)
          leptons.push_back({pt[i], eta[i], phi[i]});
      return leptons;
    };
    events = events.Define("good" + flavour, good, {flavour + "_pt", flavour + "_eta", flavour + "_phi",
                                                    flavour + "_tightId", flavour + "_pfRelIso03_all"});
  }
  const ROOT::RDF::ColumnNames_t both{"goodElectron", "goodMuon"};
  return events.Filter([](bool muon, bool electron) { return muon || electron; }, {"HLT_IsoMu24", "HLT_Ele27_WPTight_Gsf"})
      .Filter([](const Leptons &a, const Leptons &b) { return a.size() + b.size() == 1; }, both)
      .Define("lepton", [](const Leptons &a, const Leptons &b) { return a.empty() ? b[0] : a[0]; }, both);
}

RNode selectJets(RNode events, const CorrectionSet &set) {
  std::vector<std::string> names;
  std::vector<correction::Correction::Ref> sources;
  for (int i = 0; i < 10; i++) {
    names.push_back("jesSource" + std::to_string(i));
    sources.push_back(set.at("Source" + std::to_string(i)));
  }
  const auto correct = [jec = set.compound().at("L1L2")](Floats pt, Floats eta, Floats area, Floats raw, float rho) {
    RVecD corrected(pt.size());
    for (size_t i = 0; i < pt.size(); i++) {
      const double rawPt = pt[i] * (1. - raw[i]);
      corrected[i] = rawPt * jec->evaluate({double(area[i]), double(eta[i]), rawPt, double(rho)});
    }
    return corrected;
  };
  const auto shift = [sources](Doubles pt, Floats eta) {
    RVec<RVecD> varied(2 * sources.size(), pt);
    for (size_t i = 0; i < pt.size(); i++) {
      const std::vector<correction::Variable::Type> inputs{double(eta[i]), pt[i]};
      for (size_t s = 0; s < sources.size(); s++) {
        const double delta = sources[s]->evaluate(inputs);
        varied[2 * s][i] *= 1 + delta, varied[2 * s + 1][i] *= 1 - delta;
      }
    }
    return varied;
  };
  const auto clean = [](Floats eta, Floats phi, Bytes id, const Lepton &lepton) {
    ROOT::RVecI indices;
    for (size_t i = 0; i < eta.size(); i++)
      if (std::abs(eta[i]) < 2.4 && id[i] >= 2 && deltaR2(eta[i], phi[i], lepton.eta, lepton.phi) > 0.16)
        indices.push_back(i);
    return indices;
  };
  const auto select = [](Ints clean, Doubles pt, Floats storedPt, Floats eta, Floats phi, Floats mass, Floats tag,
                         Bytes flavour) {
    Jets jets;
    for (int i : clean)
      if (pt[i] > 30) jets.push_back({pt[i], eta[i], phi[i], mass[i] * pt[i] / storedPt[i], tag[i], flavour[i] > 0});
    std::sort(jets.begin(), jets.end(), [](const Jet &a, const Jet &b) { return a.pt > b.pt; });
    return jets;
  };
  const auto shiftMet = [](Doubles pt, Doubles nominal, Floats stored, Doubles cos, Doubles sin, float met, float phi) {
    double x = met * std::cos(double(phi)), y = met * std::sin(double(phi));
    for (size_t i = 0; i < pt.size(); i++)
      if (nominal[i] > 15) x -= (pt[i] - stored[i]) * cos[i], y -= (pt[i] - stored[i]) * sin[i];
    return Met{std::sqrt(x * x + y * y), std::atan2(y, x)};
  };
  return events.Define("clean", clean, {"Jet_eta", "Jet_phi", "Jet_jetId", "lepton"})
      .Filter([](Ints clean) { return clean.size() >= 3; }, {"clean"})
      .Define("nominalPt", correct, {"Jet_pt", "Jet_eta", "Jet_area", "Jet_rawFactor", "Rho_fixedGridRhoFastjetAll"})
      .Define("pt", [](Doubles pt) { return pt; }, {"nominalPt"})
      .Vary("pt", shift, {"nominalPt", "Jet_eta"}, upAndDown(names), "shape")
      .Define("jets", select,
              {"clean", "pt", "Jet_pt", "Jet_eta", "Jet_phi", "Jet_mass", "Jet_btagDeepFlavB", "Jet_hadronFlavour"})
      .Filter([](const Jets &jets) { return jets.size() >= 3; }, {"jets"})
      .Define("cosPhi", [](Floats phi) { return cos(RVecD(phi)); }, {"Jet_phi"})
      .Define("sinPhi", [](Floats phi) { return sin(RVecD(phi)); }, {"Jet_phi"})
      .Define("shiftedMet", shiftMet, {"pt", "nominalPt", "Jet_pt", "cosPhi", "sinPhi", "MET_pt", "MET_phi"})
      .Filter([](const Met &met) { return met.pt > 20; }, {"shiftedMet"});
}

RNode defineWeight(RNode events, const CorrectionSet &set) {
  const std::vector<std::string> names{"pileup", "leptonReco", "leptonId", "leptonIso", "leptonTrigger",
                                       "jetId", "heavyTag", "lightTag", "prefiring", "isr",
                                       "fsr", "renormalisation", "factorisation", "luminosity", "multiplicity"};
  std::vector<correction::Correction::Ref> tables;
  for (int i = 0; i < 8; i++) tables.push_back(set.at(names[i]));
  const auto eventFactors = [tables](const std::string &shift, double pileup, const Lepton &lepton) {
    RVecD factors{tables[0]->evaluate({shift, pileup})};
    for (int i = 1; i <= 4; i++) factors.push_back(tables[i]->evaluate({shift, lepton.eta, lepton.pt}));
    return factors;
  };
  const auto jetFactors = [tables](const std::string &shift, const Jets &jets) {
    RVecD factors(3, 1.);
    for (const auto &jet : jets) {
      factors[0] *= tables[5]->evaluate({shift, jet.eta, jet.pt});
      factors[jet.heavy ? 1 : 2] *= tables[jet.heavy ? 6 : 7]->evaluate({shift, jet.pt, jet.tag});
    }
    return factors;
  };
  const auto vary = [=](double weight, Doubles ofEvent, Doubles ofJets, float pileup, const Lepton &lepton,
                        const Jets &jets, float prefiring, float prefiringUp, float prefiringDown, Floats shower,
                        Floats scale) {
    const auto ratios = [&](const std::string &shift) {
      return Concatenate(eventFactors(shift, pileup, lepton) / ofEvent, jetFactors(shift, jets) / ofJets);
    };
    const RVecD up = ratios("up"), down = ratios("down");
    RVecD varied;
    for (size_t i = 0; i < up.size(); i++) varied.insert(varied.end(), {up[i], down[i]});
    varied.insert(varied.end(), {double(prefiringUp) / prefiring, double(prefiringDown) / prefiring, shower[0], shower[2],
                                 shower[1], shower[3], scale[7], scale[1], scale[5], scale[3], 1.02, 0.98,
                                 1 + 0.01 * jets.size(), 1 - 0.01 * jets.size()});
    return varied * weight;
  };
  const auto product = [](Doubles ofEvent, Doubles ofJets, float generator, float prefiring) {
    return Product(ofEvent) * Product(ofJets) * generator * prefiring;
  };
  return events
      .Define("ofEvent", [=](float pileup, const Lepton &l) { return eventFactors("nominal", pileup, l); },
              {"Pileup_nTrueInt", "lepton"})
      .Define("ofJets", [=](const Jets &jets) { return jetFactors("nominal", jets); }, {"jets"})
      .Define("weight", product, {"ofEvent", "ofJets", "genWeight", "L1PreFiringWeight_Nom"})
      .Vary("weight", vary,
            {"weight", "ofEvent", "ofJets", "Pileup_nTrueInt", "lepton", "jets", "L1PreFiringWeight_Nom",
             "L1PreFiringWeight_Up", "L1PreFiringWeight_Dn", "PSWeight", "LHEScaleWeight"},
            upAndDown(names), "factor");
}

struct Axis {
  std::string name;
  double lower, upper;
};

// In the order of the values that observe returns.
const std::vector<Axis> kEventAxes{
    {"leptonPt", 0, 256},    {"leptonEta", -4, 4},       {"leptonPhi", -4, 4},   {"met", 0, 256},
    {"metPhi", -4, 4},       {"transverseMass", 0, 256}, {"ht", 0, 1024},        {"jetCount", 0, 32},
    {"firstJetPt", 0, 512},  {"secondJetPt", 0, 256},    {"thirdJetPt", 0, 256}, {"firstJetTag", 0, 1},
    {"dijetMass", 0, 1024},  {"dijetDeltaR", 0, 8},      {"leptonJetDeltaR", 0, 8},
    {"topMass", 0, 1024},    {"topPt", 0, 512},          {"bdt", 0, 1}};
using Observables = std::array<double, 18>;

Observables observe(const Forest &forest, const Lepton &lepton, const Jets &jets, const Met &met) {
  RVec<ROOT::Math::XYZTVector> p(jets.size());
  double ht = 0;
  for (size_t i = 0; i < jets.size(); i++) {
    p[i] = ROOT::Math::PtEtaPhiMVector(jets[i].pt, jets[i].eta, jets[i].phi, jets[i].mass);
    ht += jets[i].pt;
  }
  ROOT::Math::XYZTVector top;
  for (size_t i = 0; i < p.size(); i++)
    for (size_t j = i + 1; j < p.size(); j++)
      for (size_t k = j + 1; k < p.size(); k++)
        if (const auto sum = p[i] + p[j] + p[k]; sum.Perp2() > top.Perp2()) top = sum;
  const auto &first = jets[0], &second = jets[1];
  const double transverseMass = std::sqrt(2 * lepton.pt * met.pt * (1 - std::cos(lepton.phi - met.phi)));
  const double dijetDeltaR = DeltaR(first.eta, second.eta, first.phi, second.phi);
  const ROOT::RVecF features(RVecD{lepton.pt, met.pt, transverseMass, ht, first.pt, second.pt, dijetDeltaR, top.M()});
  return {lepton.pt, lepton.eta, lepton.phi, met.pt, met.phi, transverseMass, ht, double(jets.size()),
          first.pt, second.pt, jets[2].pt, first.tag, (p[0] + p[1]).M(), dijetDeltaR,
          DeltaR(lepton.eta, first.eta, lepton.phi, first.phi), top.M(), top.Pt(), forest.score(features.data())};
}

int regionOf(const Jets &jets) {
  const int tags = std::count_if(jets.begin(), jets.end(), [](const Jet &jet) { return jet.tag > 0.5; });
  return tags == 0 ? -1 : 2 * (jets.size() >= 4) + (tags >= 2);
}

int main(int argc, char **argv) {
  Job job(argc, argv);
  const auto jetCorrections = CorrectionSet::from_file(job.calibrations + "/jets.json");
  const auto scaleFactors = CorrectionSet::from_file(job.calibrations + "/scale-factors.json");
  const Forest forest(job.calibrations + "/bdt.json");

  ROOT::RDataFrame events("Events", job.inputs);
  RNode selected =
      defineWeight(selectJets(selectLepton(events), *jetCorrections), *scaleFactors)
          .Define("region", regionOf, {"jets"})
          .Define("jetPt", [](const Jets &jets) { return Map(jets, [](const Jet &j) { return j.pt; }); }, {"jets"})
          .Define("jetEta", [](const Jets &jets) { return Map(jets, [](const Jet &j) { return j.eta; }); }, {"jets"})
          .Define("observables", [&](const Lepton &l, const Jets &j, const Met &m) { return observe(forest, l, j, m); },
                  {"lepton", "jets", "shiftedMet"});
  for (size_t i = 0; i < kEventAxes.size(); i++)
    selected = selected.Define(kEventAxes[i].name, [i](const Observables &all) { return all[i]; }, {"observables"});

  const std::string regions[] = {"threeJetsOneTag", "threeJetsTwoTags", "fourJetsOneTag", "fourJetsTwoTags"};
  std::vector<std::pair<std::string, ROOT::RDF::Experimental::RResultMap<TH1D>>> results;
  for (int index = 0; index < 4; index++) {
    auto region = selected.Filter([index](int region) { return region == index; }, {"region"});
    const auto book = [&](const Axis &axis, auto type) {
      auto nominal = region.Histo1D<decltype(type), double>({"", "", 32, axis.lower, axis.upper}, axis.name, "weight");
      results.emplace_back(regions[index] + "/" + axis.name, ROOT::RDF::Experimental::VariationsFor(nominal));
    };
    for (const auto &axis : kEventAxes) book(axis, 0.);
    book({"jetPt", 0, 256}, RVecD()), book({"jetEta", -4, 4}, RVecD());
  }
  for (auto &[name, variations] : results)
    for (const auto &key : variations.GetKeys())
      job.keep(key == "nominal" ? name : name + "_" + key.substr(key.find(':') + 1), variations[key]);
  job.write();
}
