load r2, x
jump .L2
ret
