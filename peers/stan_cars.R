# Stan's NUTS on the factor Y for the target energy: the cars covariance at p = 3, beta = 9.456.
# Prints effective draws of D a CPU second of sampling. Compilation is left out, and so is
# the warm-up, by its share of the gradients.
suppressMessages({library(rstan); library(posterior)})
model <- stan_model(model_code = "
data { int n; int p; real beta; int bw; matrix[n, n] A; }
parameters { matrix[n, p] Y; }
model {
  matrix[p, p] G = crossprod(Y);
  target += -0.5 * beta * dot_self(to_vector(tcrossprod(Y) - A));
  if (bw) target += -0.5 * log_determinant(diag_matrix(rep_vector(trace(G), p)) - G);
  else target += 0.5 * (n - p + 1) * log_determinant(G);
}
generated quantities { real D = sqrt(dot_self(to_vector(tcrossprod(Y) - A))); }", boost_lib = "/usr/include")
A <- cov(mtcars)
top <- eigen(A)
best <- top$vectors[, 1:3] %*% diag(sqrt(top$values[1:3]))
for (bw in 0:1) {
  time <- system.time(fit <- sampling(model, list(n = 11, p = 3, beta = 9.456, bw = bw, A = A), pars = "D", chains = 1,
    iter = 3000, warmup = 1000, init = list(list(Y = best)), refresh = 0, seed = 1))
  d <- as.matrix(fit)[, "D"]
  gradients <- get_sampler_params(fit)[[1]][, "n_leapfrog__"]
  kept <- sum(gradients[-(1:1000)])
  cpu <- (time[["user.self"]] + time[["sys.self"]]) * kept / sum(gradients)
  cat(c("e", "bw")[bw + 1], "mean D", mean(d), "ESS", ess_bulk(d), "ESS/gradient", ess_bulk(d) / kept, "ESS/s", ess_bulk(d) / cpu, "\n")
}
