load r6, x
jump .L6
ret
