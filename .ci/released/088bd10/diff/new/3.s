ld r3, x
jump .L3
ret
