// Writes seeded RNTuples with every column encoding and kind of field, and prints what ROOT reads back from them.
#include <ROOT/RNTupleModel.hxx>
#include <ROOT/RNTupleReader.hxx>
#include <ROOT/RNTupleWriter.hxx>

struct Point { float x; std::int16_t y; };
struct Base { std::int32_t id; };
struct Track : Base { Point origin; std::vector<double> hits; };

namespace fixture {
using namespace std;
using Column = ROOT::ENTupleColumnType;
mt19937_64 bits;
ostringstream out;

// For each type, how to draw a value and how to print it as JSON.
template <class T> struct As {
  static void draw(T &v) {
    if constexpr (is_same_v<T, bool>) v = bits() & 1;
    else if constexpr (is_floating_point_v<T>) v = int64_t(bits()) / 1e17;
    else v = T(bits());
  }
  static void print(const T &v) {
    if constexpr (is_floating_point_v<T>) out << double(v);
    else if constexpr (sizeof(T) == 8) out << '"' << v << '"';
    else out << int64_t(v);
  }
};
template <class T> void draw(T &v) { As<T>::draw(v); }
template <class T> void print(const T &v) { As<T>::print(v); }
template <class T> void member(const char *name, const T &v) { out << '"' << name << "\":"; print(v); out << ','; }
template <class List> void printList(const List &list) { out << '['; for (const auto &v : list) { print(v); out << ','; } out << ']'; }

template <> struct As<string> {
  static void draw(string &v) { v.clear(); for (int n = bits() % 4; n--;) v += bits() & 1 ? "e" : "μ"; }
  static void print(const string &v) { out << '"' << v << '"'; }
};
template <class T> struct As<vector<T>> {
  static void draw(vector<T> &v) { v.clear(); for (int n = bits() % 4; n--;) { T item; fixture::draw(item); v.push_back(item); } }
  static void print(const vector<T> &v) { printList(v); }
};
template <class T, size_t N> struct As<array<T, N>> {
  static void draw(array<T, N> &v) { for (auto &item : v) fixture::draw(item); }
  static void print(const array<T, N> &v) { printList(v); }
};
template <> struct As<bitset<11>> {
  static void draw(bitset<11> &v) { v = bits(); }
  static void print(const bitset<11> &v) { out << '['; for (int i = 0; i < 11; i++) out << v[i] << ','; out << ']'; }
};
template <> struct As<optional<float>> {
  static void draw(optional<float> &v) { v.reset(); if (bits() & 1) fixture::draw(v.emplace()); }
  static void print(const optional<float> &v) { out << '['; if (v) fixture::print(*v); out << ']'; }
};
using Either = variant<float, string>;
template <> struct As<Either> {
  static void draw(Either &v) { if (bits() & 1) fixture::draw(v.emplace<0>()); else fixture::draw(v.emplace<1>()); }
  static void print(const Either &v) {
    out << "{\"_0\":["; if (v.index() == 0) fixture::print(get<0>(v));
    out << "],\"_1\":["; if (v.index() == 1) fixture::print(get<1>(v));
    out << "]}";
  }
};
template <> struct As<Track> {
  static void draw(Track &v) { fixture::draw(v.id); fixture::draw(v.origin.x); fixture::draw(v.origin.y); fixture::draw(v.hits); }
  static void print(const Track &v) {
    out << '{'; member("id", v.id); member("hits", v.hits);
    out << "\"origin\":{"; member("x", v.origin.x); member("y", v.origin.y); out << "}}";
  }
};

struct Content { string name; void (*draw)(void *); void (*print)(void *); };
vector<Content> contents;

ROOT::RFieldBase *create(Content content, string type, vector<Column> representations = {}) {
  contents.push_back(content);
  auto field = ROOT::RFieldBase::Create(content.name, type).Unwrap().release();
  ROOT::RFieldBase::RColumnRepresentations::Selection_t selection;
  for (auto column : representations) selection.push_back({column});
  if (!selection.empty()) field->SetColumnRepresentatives(selection);
  return field;
}
template <class T> void drawAt(void *value) { draw(*static_cast<T *>(value)); }
template <class T> void printAt(void *value) { print(*static_cast<T *>(value)); }
#define OF(name, ...) {name, drawAt<__VA_ARGS__>, printAt<__VA_ARGS__>}, #__VA_ARGS__
using Owned = unique_ptr<ROOT::RFieldBase>;

// The clusters end after 1, 40, 41, 130 and 200 entries, in three groups. Some fields begin in mid-cluster.
string write(string path, int seed, int compression, bool checksums) {
  bits.seed(seed);
  contents.clear();
  auto model = ROOT::RNTupleModel::CreateBare();
#define ADD(...) model->AddField(Owned(create(OF(__VA_ARGS__))))
  ADD("bool", bool); ADD("char", char); ADD("int8", int8_t); ADD("uint8", uint8_t);
  ADD("int16", int16_t); ADD("uint16", uint16_t); ADD("int32", int32_t); ADD("uint32", uint32_t);
  ADD("int64", int64_t); ADD("uint64", uint64_t); ADD("float", float); ADD("double", double);
  ADD("string", string); ADD("strings", vector<string>); ADD("floats", vector<float>); ADD("bools", vector<bool>);
  ADD("nested", vector<vector<float>>); ADD("array", array<float, 3>); ADD("arrays", vector<array<float, 3>>);
  ADD("bitset", bitset<11>); ADD("optional", std::optional<float>); ADD("variant", std::variant<float, string>);
  ADD("track", Track); ADD("tracks", vector<Track>);
  model->AddField(Owned(create(OF("half", float), {Column::kReal16})));
  model->AddField(Owned(create(OF("narrow", double), {Column::kSplitReal32})));
  model->AddField(Owned(create(OF("index32", vector<float>), {Column::kIndex32})));
  model->AddField(Owned(create(OF("splitIndex32", vector<float>), {Column::kSplitIndex32})));
  auto twoWays = create(OF("twoWays", float), {Column::kReal32, Column::kReal16});
  model->AddField(Owned(twoWays));
  for (int width : {10, 17, 31}) {
    auto field = create(OF("truncated" + to_string(width), float));
    static_cast<ROOT::RField<float> *>(field)->SetTruncated(width);
    model->AddField(Owned(field));
  }
  for (int width : {1, 13, 32}) {
    auto single = create(OF("quantised" + to_string(width), float));
    static_cast<ROOT::RField<float> *>(single)->SetQuantized(width, {-100, 150});
    model->AddField(Owned(single));
    auto wide = create(OF("quantisedDouble" + to_string(width), double));
    static_cast<ROOT::RField<double> *>(wide)->SetQuantized(width, {-100, 150});
    model->AddField(Owned(wide));
  }
  model->AddField(ROOT::RFieldBase::Create("tooDeep", "std::vector<std::vector<std::vector<float>>>").Unwrap());
  model->AddProjectedField(ROOT::RFieldBase::Create("nTrack", "ROOT::RNTupleCardinality<std::uint32_t>").Unwrap(),
                           [](const string &) { return "tracks"; });
  model->AddProjectedField(ROOT::RFieldBase::Create("Track_x", "ROOT::RVec<float>").Unwrap(),
                           [](const string &name) { return name == "Track_x" ? "tracks" : "tracks._0.origin.x"; });

  ROOT::RNTupleWriteOptions options;
  options.SetCompression(compression);
  options.SetEnablePageChecksums(checksums);
  options.SetInitialUnzippedPageSize(64);
  options.SetMaxUnzippedPageSize(256);
  auto writer = ROOT::RNTupleWriter::Recreate(std::move(model), "Events", path, options);
  auto entry = writer->CreateEntry();
  for (int filled = 1; filled <= 200; filled++) {
    for (auto &content : contents) content.draw(entry->GetPtr<void>(content.name).get());
    writer->Fill(*entry);
    if (filled == 1 || filled == 40 || filled == 41 || filled == 130) writer->CommitCluster(filled % 10 == 0);
    if (filled == 40 || filled == 130) {
      ROOT::Internal::RFieldRepresentationModifier::SetPrimaryColumnRepresentation(*twoWays, filled == 40);
    }
    if (filled != 77) continue;
    auto updater = writer->CreateModelUpdater();
    updater->BeginUpdate();
    updater->AddField(Owned(create(OF("lateNumber", int64_t))));
    updater->AddField(Owned(create(OF("lateFloats", vector<float>))));
    updater->AddField(Owned(create(OF("lateArray", array<float, 3>))));
    updater->AddField(Owned(create(OF("lateString", string))));
    updater->CommitUpdate();
    entry = writer->CreateEntry();
  }
  writer.reset();

  auto reader = ROOT::RNTupleReader::Open("Events", path);
  out.str("");
  out.precision(17);
  out << '{';
  for (auto &content : contents) {
    auto view = reader->GetView<void>(content.name);
    out << '"' << content.name << "\":[";
    for (int i = 0; i < 200; i++) { view(i); content.print(view.GetValue().GetPtr<void>().get()); out << ','; }
    out << "],";
  }
  out << '}';
  return out.str();
}
}
