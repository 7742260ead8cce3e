// An XGBoost classifier in flat arrays. The ROOT wheel is built without TMVA, so its RBDT is not to be had.
#pragma once
#include <nlohmann/json.hpp>

#include <cmath>
#include <fstream>
#include <vector>

class Forest {
  struct Node {
    float value;
    int feature, left, right;
  };
  std::vector<Node> nodes;
  std::vector<int> roots;

 public:
  explicit Forest(const std::string &path) {
    const auto model = nlohmann::json::parse(std::ifstream(path));
    for (const auto &tree : model["learner"]["gradient_booster"]["model"]["trees"]) {
      const int root = roots.emplace_back(nodes.size());
      for (size_t i = 0; i < tree["left_children"].size(); i++) {
        const int left = tree["left_children"][i], right = tree["right_children"][i];
        nodes.push_back({tree["split_conditions"][i], left < 0 ? -1 : int(tree["split_indices"][i]), root + left,
                         root + right});
      }
    }
  }

  float score(const float *features) const {
    float margin = 0;
    for (int at : roots) {
      while (nodes[at].feature >= 0) at = features[nodes[at].feature] < nodes[at].value ? nodes[at].left : nodes[at].right;
      margin += nodes[at].value;
    }
    return 1 / (1 + std::exp(-margin));
  }
};
