// regtest: todo it forgets that a century is a leap year only every 400 years
#include <stdio.h>

static int is_leap(int year) { return year % 4 == 0; }

int main(void) {
  const int years[] = {1900, 1996, 2000};
  for (int n = 0; n < 3; n++) printf("%d: %s\n", years[n], is_leap(years[n]) ? "leap" : "common");
  return 0;
}
