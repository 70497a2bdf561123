#include <stdio.h>

int main(void) {
  char crossed[30] = {0};
  for (int n = 2; n < 30; n++) {
    if (crossed[n]) continue;
    printf("%d\n", n);
    for (int multiple = n * n; multiple < 30; multiple += n) crossed[multiple] = 1;
  }
  return 0;
}
