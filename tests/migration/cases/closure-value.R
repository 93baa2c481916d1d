# One source, three values of a variable outside the function.
suppressMessages(library(boot))
for (p in c(0.1, 0.5, 0.9)) {
  set.seed(1)
  b <- tsboot(Nile, function(v) quantile(v, p), R = 20, l = 5, sim = "fixed")
  print(b$t0)
}
print(b$t0, digits = 12); print(head(b$t[, 1], 3), digits = 12)
# R 4.2.2 prints:
#     10%
#   725.2
#     50%
#   893.5
#    90%
#   1160
#    90%
#   1160
#   [1] 1211 1102 1120
