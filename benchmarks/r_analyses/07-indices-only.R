# tsboot is used only to draw row numbers, which are applied to a panel afterwards.
panel <- matrix(as.numeric(co2)[1:240], 60, 4)
set.seed(3)
rows <- boot::tsboot(1:nrow(panel), function(x) x, R = 15, sim = "fixed", l = 6, n.sim = 48, endcorr = FALSE)$t
print(sd(apply(rows, 1, function(i) mean(panel[i, ]))))
