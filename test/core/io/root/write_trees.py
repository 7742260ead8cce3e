"""Writes seeded trees with ROOT and uproot into a folder, and prints uproot's digests of those that are random."""
import gc, glob, json, os, sys, warnings
warnings.simplefilter('ignore')
gc.disable()
import awkward as ak, numpy as np, uproot, ROOT
from uproot_digests import digests_of_files

os.chdir(sys.argv[1])
assert ROOT.gInterpreter.Declare(r'''
#include <TClonesArray.h>
#include <TFree.h>
#include <TLorentzVector.h>
#include <Math/Vector4D.h>

void writeRandom(const char *path, int seed, int compression, int basketBytes, const std::string &how) {
  TFile file(path, "RECREATE", "", compression);
  TRandom3 random(seed);
  TTree tree("Events", "");
  if (how == "embedded") tree.SetDirectory(nullptr);
  if (how == "clusters") tree.SetAutoFlush(100);
  if (how == "sizes") {
    ROOT::TIOFeatures features;
    features.Set(ROOT::Experimental::EIOFeatures::kGenerateOffsetMap);
    tree.SetIOFeatures(features);
  }
  if (how == "far") {
    // Leaves a hole of 5 GB, which takes no room on the disk.
    auto gap = (TFree *)file.GetListOfFree()->Last();
    gap->SetFirst(5000000000), gap->SetLast(6000000000), file.SetEND(5000000000);
  }
  // Every numeric leaf reads the same memory, which has no byte that would make a NaN.
  alignas(8) unsigned char noise[256], flags[32];
  int n;
  unsigned char small;
  Long64_t wide;
  char text[400];
  tree.Branch("n", &n, "n/I", basketBytes);
  tree.Branch("small", &small, "small/b", basketBytes);
  tree.Branch("wide", &wide, "wide/L", basketBytes);
  for (char type : std::string("BbSsIiLlGgFDO")) {
    for (auto [kind, size] : {std::pair{"one", ""}, {"fixed", "[3]"}, {"counted", "[n]"}, {"grid", "[2][3]"}, {"rows", "[small][3]"}}) {
      TString name = Form("%s_%c", kind, type);
      tree.Branch(name, type == 'O' ? flags : noise, name + size + "/" + type, basketBytes);
    }
  }
  tree.Branch("widely", noise, "widely[wide]/F", basketBytes);
  tree.Branch("leaves", noise, "a/D:b/I:c[2]/S:d/B", basketBytes);
  tree.Branch("text", text, "text/C", basketBytes);
  std::vector<float> floats;
  std::vector<short> shorts;
  std::vector<bool> bools;
  std::vector<ULong64_t> longs;
  std::vector<std::string> strings;
  std::vector<std::vector<float>> nested;
  tree.Branch("floats", &floats, basketBytes), tree.Branch("shorts", &shorts, basketBytes);
  tree.Branch("bools", &bools, basketBytes), tree.Branch("longs", &longs, basketBytes);
  tree.Branch("strings", &strings, basketBytes), tree.Branch("nested", &nested, basketBytes);
  for (int entry = 0; entry < 250; entry++) {
    for (auto &byte : noise) byte = random.Integer(256) & ~0x20;
    for (auto &flag : flags) flag = random.Integer(2);
    n = random.Integer(5), small = random.Integer(4), wide = random.Integer(3);
    strcpy(text, std::string(1 + random.Integer(300), 'a' + n).c_str());
    floats.assign((float *)noise, (float *)noise + (entry % 50 ? n : 60));
    shorts.assign(noise, noise + small), bools.assign(flags, flags + n);
    longs.assign((ULong64_t *)noise, (ULong64_t *)noise + wide);
    strings.assign(small, text), nested.assign(small, floats);
    tree.Fill();
  }
  if (how == "embedded") file.WriteTObject(&tree);
  else tree.Write();
}

struct Base { int id; };
struct Hit : Base {
  Double32_t ranged; //[0,128,12]
  Float16_t rounded; //[0,0,8]
  Double32_t single;
  int n;
  float *counted; //[n]
  short pair[2];
  std::vector<int> cells;
  std::string label;
  TLorentzVector p4;
  TNamed *pointer = new TNamed("a", "b");
  int last;
};

void writeObjects() {
  TFile file("objects.root", "RECREATE", "", 0);
  for (int split : {0, 1, 99}) {
    TTree tree(Form("split%d", split), "");
    float counted[] = {7, 8};
    Hit hit;
    TLorentzVector p4;
    ROOT::Math::PtEtaPhiMVector polar;
    TClonesArray clones("TLorentzVector");
    ROOT::RVecF rvec;
    struct { int n; float x[2]; } list{0, {7, 8}};
    Float16_t half;
    Double32_t angle;
    tree.Branch("hit", &hit, 32000, split), tree.Branch("p4", &p4, 32000, split);
    tree.Branch("polar", &polar, 32000, split), tree.Branch("clones", &clones, 32000, split);
    tree.Branch("rvec", &rvec), tree.Branch("list", &list, "n/I:x[n]/F");
    tree.Branch("half", &half, "half/f"), tree.Branch("angle", &angle, "angle/d[-pi,pi,2]");
    for (int i = 0; i < 3; i++) {
      p4.SetXYZT(i, 2, 3, 4), polar.SetCoordinates(i, 1, 2, 3);
      hit.id = i, hit.ranged = i + 0.51, hit.rounded = -i - 1.001, hit.single = i + 0.1, hit.n = list.n = i;
      hit.counted = counted, hit.pair[0] = i, hit.pair[1] = -1, hit.cells.assign(i, 5), hit.p4 = p4, hit.last = 10 + i;
      hit.label = std::string(i, 'x'), rvec.assign(i, 1.5), half = i + 1.00001, angle = (i - 1) * 1.5;
      if (i > 0) *(TLorentzVector *)clones.ConstructedAt(i - 1) = p4;
      tree.Fill();
    }
    tree.Write();
  }
  // Branches of this early kind are of a class that only the file's streamers describe.
  TTree old("old", "");
  auto *vector = new TLorentzVector;
  int count;
  float values[] = {7, 8};
  old.BranchOld("p4", "TLorentzVector", &vector, 32000, 0);
  old.Branch("n", &count, "n/I"), old.Branch("x", values, "x[n]/F");
  for (count = 0; count < 3; count++) vector->SetXYZT(count, 2, 3, 4), old.Fill();
  old.Write();
  TNtuple ntuple("ntuple", "", "x:y");
  ntuple.Fill(1, 2), ntuple.Write();
  TTree uneven("uneven", "");
  int x = 1;
  uneven.Branch("early", &x), uneven.Fill(), uneven.Write();
  uneven.Branch("late", &x), uneven.Fill(), uneven.Write();
}''')

for how, seed, compression, basket_bytes in [
    ('plain', 1, 0, 1500), ('clusters', 2, 101, 32000), ('embedded', 3, 207, 32000), ('far', 4, 505, 32000),
]:
    ROOT.writeRandom(f'random-{how}.root', seed, compression, basket_bytes, how)
# uproot can't read this one, so it has the entries of random-plain.root.
ROOT.writeRandom('sizes.root', 1, 404, 4000, 'sizes')
ROOT.writeObjects()

random = np.random.default_rng(1)
for codec in uproot.ZLIB(9), uproot.LZMA(1), uproot.LZ4(1), uproot.ZSTD(3):
    with uproot.recreate(f'random-uproot-{codec.name}.root', compression=codec) as file:
        for size in 300, 1, 700:
            counts = random.poisson(2, size)
            jets = {'pt': random.exponential(30, counts.sum()).astype('f2').astype('f4'), 'id': random.integers(-9, 9, counts.sum(), 'i1')}
            data = {'Jet': ak.unflatten(ak.zip(jets), counts), 'event': random.integers(0, 2**64, size, 'u8'), 'ok': counts > 1}
            if 'Events' not in file: file.mktree('Events', {name: ak.type(ak.Array(array)).content for name, array in data.items()})
            file['Events'].extend(data)

# One basket of 20 MB, which takes two compression blocks.
with ROOT.TFile('blocks.root', 'RECREATE', '', 101):
    tree, values = ROOT.TTree('Events', ''), np.arange(5_000_000, dtype='i4') % 1000
    tree.Branch('x', values, 'x[5000000]/I')
    tree.Fill(), tree.Write()

print(json.dumps(digests_of_files(glob.glob('random-*.root'))))
