// The command line that every peer takes, TASK THREADS OUTPUT CALIBRATIONS INPUT..., and the JSON that it writes.
#pragma once
#include <ROOT/RDataFrame.hxx>
#include <ROOT/RVec.hxx>
#include <TH1D.h>
#include <TROOT.h>
#include <nlohmann/json.hpp>

#include <fstream>

using Floats = const ROOT::RVecF &;
using Doubles = const ROOT::RVecD &;
using Ints = const ROOT::RVecI &;

struct Job {
  std::string task, output, calibrations;
  std::vector<std::string> inputs;
  nlohmann::json histograms;

  Job(int argc, char **argv) : task(argv[1]), output(argv[3]), calibrations(argv[4]), inputs(argv + 5, argv + argc) {
    if (const int threads = std::stoi(argv[2]); threads > 1) ROOT::EnableImplicitMT(threads);
    TH1::AddDirectory(false);
  }

  void keep(const std::string &name, const TH1D &histogram) {
    const std::vector<double> values(histogram.GetArray(), histogram.GetArray() + histogram.GetNcells());
    const double *squares = histogram.GetSumw2N() ? histogram.GetSumw2()->GetArray() : values.data();
    histograms[name] = {{"values", values}, {"variances", std::vector<double>(squares, squares + values.size())}};
  }

  void write() const { std::ofstream(output) << histograms; }
};

inline double deltaR2(double eta1, double phi1, double eta2, double phi2) {
  const double eta = eta1 - eta2, phi = ROOT::VecOps::DeltaPhi(phi1, phi2);
  return eta * eta + phi * phi;
}
