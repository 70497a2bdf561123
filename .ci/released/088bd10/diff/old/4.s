load r4, x
jump .L4
ret
