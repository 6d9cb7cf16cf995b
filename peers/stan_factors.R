# Stan's NUTS on the preset factors, in the coordinates of conewalk's HMC: X = QLL'Q', with Q the
# axes of the best fit and L lower triangular. The likelihood uses the Woodbury identity.
# Run it from the repository's root. It prints effective draws of D a second of sampling, without
# compilation or warm-up, for the better of a diagonal and a dense mass.
suppressMessages({library(rstan); library(posterior)})
S <- as.matrix(read.csv("internal/input/setting/data/factors-S.csv", row.names = 1))
u <- scan("internal/input/setting/data/factors-u.csv", quiet = TRUE)
whitened <- eigen(S / sqrt(u %o% u))
best <- eigen(tcrossprod(sqrt(u) * whitened$vectors[, 1:2] %*% diag(sqrt(whitened$values[1:2] - 1))))

model <- stan_model(boost_lib = "/usr/include", model_code = "
functions {
  matrix triangle(vector first, vector second) { return append_col(first, append_row(0, second)); }
}
data { int n; real beta; int bw; matrix[n, n] Q; matrix[n, n] S; vector[n] u; }
transformed data {
  matrix[n, n] precision = quad_form_sym(diag_matrix(inv(u)), Q);
  matrix[n, n] scatter = quad_form_sym(quad_form_diag(S, inv(u)), Q);
}
parameters { vector[n] first; vector[n - 1] second; }
model {
  matrix[n, 2] L = triangle(first, second);
  matrix[2, 2] K = L' * (precision * L);
  matrix[2, 2] W = L' * (scatter * L);
  real det = (1 + K[1, 1]) * (1 + K[2, 2]) - square(K[1, 2]);
  real explained = ((1 + K[2, 2]) * W[1, 1] + (1 + K[1, 1]) * W[2, 2] - 2 * K[1, 2] * W[1, 2]) / det;
  target += -beta / 2 * (log(det) - explained) + log(fabs(first[1]));
  if (bw) target += -0.5 * log(dot_self(first) + dot_self(second));
  else target += (n - 1) / 2.0 * log(dot_self(first) * dot_self(second) - square(dot_product(first[2:n], second)));
}
generated quantities { real D = sqrt(dot_self(to_vector(crossprod(triangle(first, second))))); }")

start <- list(list(first = c(sqrt(best$values[1]), rep(0, 7)), second = c(sqrt(best$values[2]), rep(0, 6))))
for (bw in 0:1) {
  runs <- sapply(c("diag_e", "dense_e"), function(mass) {
    fit <- sampling(model, list(n = 8, beta = 305, bw = bw, Q = best$vectors, S = S, u = u), pars = "D", chains = 1,
                    iter = 31000, warmup = 1000, init = start, refresh = 0, seed = 1, control = list(metric = mass))
    d <- as.matrix(fit)[, "D"]
    c(mean(d), ess_bulk(d) / get_elapsed_time(fit)[, "sample"])
  })
  cat(c("e", "bw")[bw + 1], "mean D", runs[1, 1], "ESS/s", max(runs[2, ]), "\n")
}
