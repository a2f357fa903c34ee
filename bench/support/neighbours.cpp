// The native baseline: index the points with nanoflann and find everyone's K nearest, on one thread, in input order.
// Clustering libraries in C do at least this much. Usage: neighbours COUNT DIMS K, with doubles on standard input.
#include <chrono>
#include <iostream>
#include <nanoflann.hpp>
#include <string>
#include <vector>

class Rows {
 public:
  Rows(size_t count, size_t width) : count_(count), width_(width), values_(count * width) {
    std::cin.read(reinterpret_cast<char*>(values_.data()), values_.size() * sizeof(double));
  }
  const double* row(size_t index) const { return values_.data() + index * width_; }
  size_t kdtree_get_point_count() const { return count_; }
  double kdtree_get_pt(size_t index, size_t column) const { return row(index)[column]; }
  template <typename Unused>
  bool kdtree_get_bbox(Unused&) const { return false; }

 private:
  size_t count_, width_;
  std::vector<double> values_;
};

int main(int, char** words) {
  const size_t count = std::stoul(words[1]), width = std::stoul(words[2]), wanted = std::stoul(words[3]);
  const Rows rows(count, width);
  using Clock = std::chrono::steady_clock;
  const Clock::time_point began = Clock::now();
  const nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Rows>, Rows> index(width, rows);
  std::vector<unsigned> nearest(wanted);
  std::vector<double> powers(wanted);
  double widest = 0;
  for (size_t query = 0; query < count; query++) {
    index.knnSearch(rows.row(query), wanted, nearest.data(), powers.data());
    widest = std::max(widest, powers.back());
  }
  std::cout << std::chrono::duration<double>(Clock::now() - began).count() << ' ' << widest << '\n';
}
