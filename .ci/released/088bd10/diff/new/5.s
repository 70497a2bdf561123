ld r5, x
jump .L5
ret
