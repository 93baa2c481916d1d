# Simple statistics, with a shortened name, a further argument and a package's prefix.
suppressMessages(library(boot))
for (f in list(function(v) quantile(v, prob = 0.05), function(v) max(v, na.rm = TRUE), function(v) stats::sd(v))) {
  set.seed(1)
  b <- tsboot(Nile, f, R = 20, l = 5, sim = "geom")
  print(b$t[1], digits = 12)
}
print(b$t0, digits = 12); print(head(b$t[, 1], 3), digits = 12)
# R 4.2.2 prints:
#   [1] 693.9
#   [1] 1370
#   [1] 157.824788095
#   [1] 169.227500631
#   [1] 157.824788095 161.898466748 159.103146456
