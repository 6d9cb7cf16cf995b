# Stan's NUTS on the preset cars, in the coordinates of conewalk's HMC: X = QLL'Q', with Q the eigenvectors
# of A and L lower triangular. Like conewalk, it never forms an n×n matrix. It prints effective draws of D
# a second of sampling, without compilation or warm-up, for the better of a diagonal and a dense mass.
suppressMessages({library(rstan); library(posterior)})
model <- stan_model(boost_lib = "/usr/include", model_code = "
functions {
  // The diagonal of L'L, and then its entries 12, 13 and 23, from the columns of L without their leading zeros.
  real[] gram(vector u, vector v, vector w) {
    return {dot_self(u), dot_self(v), dot_self(w), dot_product(u[2:], v), dot_product(u[3:], w), dot_product(v[2:], w)};
  }
  real squared_misfit(vector a, vector u, vector v, vector w, real[] g) {
    return dot_self(a) + square(g[1]) + square(g[2]) + square(g[3]) + 2 * (square(g[4]) + square(g[5]) + square(g[6]))
      - 2 * (dot_product(a, square(u)) + dot_product(a[2:], square(v)) + dot_product(a[3:], square(w)));
  }
}
data { int n; real beta; int bw; vector[n] a; }
transformed data { vector[3] spread = inv_sqrt(beta * a[1:3]); }  // so that the warm-up starts at the right scales
parameters {
  vector<multiplier = spread[1]>[n] u;
  vector<multiplier = spread[2]>[n - 1] v;
  vector<multiplier = spread[3]>[n - 2] w;
}
model {
  real g[6] = gram(u, v, w);
  real d[3] = g[1:3];
  real cross = 2 * g[4] * g[5] * g[6];
  if (bw) {  // S is half the log determinant of tr(G) I - G, for p = 3
    d = {g[2] + g[3], g[1] + g[3], g[1] + g[2]};
    cross = -cross;
  }
  target += (bw ? -0.5 : (n - 2) / 2.0) * log(d[1] * d[2] * d[3] + cross - d[1] * square(g[6]) - d[2] * square(g[5]) - d[3] * square(g[4]));
  target += -beta / 2 * squared_misfit(a, u, v, w, g) + 2 * log(fabs(u[1])) + log(fabs(v[1]));
}
generated quantities { real D = sqrt(squared_misfit(a, u, v, w, gram(u, v, w))); }")

a <- eigen(cov(mtcars))$values
column <- function(j) c(sqrt(a[j]), rep(0, 11 - j))
for (bw in 0:1) {
  runs <- sapply(c("diag_e", "dense_e"), function(mass) {
    fit <- sampling(model, list(n = 11, beta = 9.456, bw = bw, a = a), pars = "D", chains = 1, iter = 42000, warmup = 2000,
                    init = list(list(u = column(1), v = column(2), w = column(3))), refresh = 0, seed = 1, control = list(metric = mass))
    d <- as.matrix(fit)[, "D"]
    c(mean(d), ess_bulk(d) / get_elapsed_time(fit)[, "sample"])
  })
  cat(c("e", "bw")[bw + 1], "mean D", runs[1, 1], "ESS/s", max(runs[2, ]), "\n")
}
