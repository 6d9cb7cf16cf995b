// The stress of a map and its gradient over all pairs, written for the compiler to vectorize.
//   g++ -O3 -march=haswell -ffast-math -DRANK=2 map_peer.cpp -o map_peer && ./map_peer POINTS EVALUATIONS
// Haswell holds it to AVX2, which is what conewalk uses.
#include <cmath>
#include <cstdlib>
#include <vector>

constexpr int most = 2048 + 8;  // the padding keeps the axes from sharing cache sets
static double place[RANK][most], force[RANK][most];

__attribute__((noinline)) static double stress(int n, const double *__restrict wanted) {
  double squares = 0;
  for (auto &axis : force)
    for (int i = 0; i < n; i++) axis[i] = 0;
  for (int i = 1; i < n; wanted += i, i++) {
    double mine[RANK], pull[RANK] = {};
    for (int k = 0; k < RANK; k++) mine[k] = place[k][i];
    for (int j = 0; j < i; j++) {
      double gap[RANK], squared = 0;
      for (int k = 0; k < RANK; k++) gap[k] = mine[k] - place[k][j], squared += gap[k] * gap[k];
      double length = std::sqrt(squared), residual = length - wanted[j], tension = residual / length;
      squares += residual * residual;
      for (int k = 0; k < RANK; k++) pull[k] += tension * gap[k], force[k][j] -= tension * gap[k];
    }
    for (int k = 0; k < RANK; k++) force[k][i] += pull[k];
  }
  return squares / 2;
}

int main(int argc, char **argv) {
  int n = argc == 3 ? std::atoi(argv[1]) : 0;
  if (n < 2 || n > most) return 2;
  std::vector<double> wanted(n * (n - 1) / 2);
  for (double &d : wanted) d = drand48();
  for (auto &axis : place)
    for (double &x : axis) x = drand48();
  double total = 0;
  for (long left = std::atol(argv[2]); left > 0; left--) {
    total += stress(n, wanted.data());
    place[0][left % n] -= 1e-6 * force[0][left % n];
  }
  return !(total > 0);
}
